/** The circuit is sound, but OpenQASM cannot express it. */
export class UnwritableCircuit extends Error {
  override readonly name = 'UnwritableCircuit';
}

const LONGEST_TEXT = 2 ** 28;

/** Expressions share their parts and text does not, so a small circuit can need a vast text. */
export function checkLength(length: number): void {
  if (length <= LONGEST_TEXT) return;
  throw new UnwritableCircuit('Written as OpenQASM, the circuit would take more than 256 MiB.');
}
