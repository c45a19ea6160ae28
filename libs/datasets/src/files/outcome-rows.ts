import type { Span } from '../dataset.ts';

/** A row of bytes for each shot, setting after setting. */
export interface OutcomeRows {
  readonly bytes: Uint8Array;
  /** Qubit j is bit `j % 8` of byte `floor(j / 8)`. Otherwise it is the lowest bit of byte j. */
  readonly isPacked: boolean;
  readonly isInverted: boolean;
}

export function packedBytes(numQubits: number): number {
  return Math.ceil(numQubits / 8);
}

/** Fills the outcomes of a whole block. `before` counts the settings of the earlier points. */
export function fillOutcomes({ block, first }: Span, rows: OutcomeRows, before = 0): void {
  const { bytes, isPacked } = rows;
  const { numQubits, shotsPerSetting } = block.form;
  const width = isPacked ? packedBytes(numQubits) : numQubits;
  const start = (before + first) * shotsPerSetting * width;
  const shots = block.settings * shotsPerSetting;
  const flip = rows.isInverted ? 1 : 0;
  for (let qubit = 0; qubit < numQubits; qubit++) {
    const plane = block.outcomePlane(qubit);
    const shift = isPacked ? qubit & 7 : 0;
    let at = start + (isPacked ? qubit >>> 3 : qubit);
    for (let shot = 0; shot < shots; shot++, at += width) {
      plane[shot >>> 5] |= (((bytes[at] >>> shift) & 1) ^ flip) << (shot & 31);
    }
  }
}
