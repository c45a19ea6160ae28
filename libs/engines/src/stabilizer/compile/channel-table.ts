import type { PauliError } from '@shotyard/quantum';

/** A Pauli channel as frames draw from it. */
export interface FrameChannel {
  readonly numQubits: number;
  readonly paulis: readonly PauliError[];
}

export const CHANNEL_HEADER_SIZE = 3;
export const ALIAS_SIZE = 3;

export interface ChannelTable {
  /** For each channel: its qubits, its errors, and where their entries start in `aliases`. */
  readonly headers: Int32Array;
  /** For each channel: an exponential variate times this, rounded down, is a gap between errors. */
  readonly gapScales: Float64Array;
  /** Walker's tables. An entry is a threshold out of 2^32, the error below it and the one above. */
  readonly aliases: Int32Array;
}

export function errorRate(paulis: readonly PauliError[]): number {
  let rate = 0;
  for (const { probability } of paulis) rate += probability;
  return Math.min(rate, 1);
}

/** Two bits for each qubit, as in a `Letter`. */
export function packError({ x, z }: PauliError): number {
  let packed = 0;
  for (let qubit = 0; (x | z) >> qubit !== 0; qubit++) {
    packed |= (((x >> qubit) & 1) | (((z >> qubit) & 1) << 1)) << (2 * qubit);
  }
  return packed;
}

function aliasEntries(paulis: readonly PauliError[]): number[] {
  const rate = errorRate(paulis);
  const shares = paulis.map(({ probability }) => (probability / rate) * paulis.length);
  const entries = paulis.flatMap((error) => [0, packError(error), packError(error)]);
  const short = [...shares.keys()].filter((i) => shares[i] < 1);
  const ample = [...shares.keys()].filter((i) => shares[i] >= 1);
  while (short.length > 0 && ample.length > 0) {
    const [taker, giver] = [short.pop()!, ample.pop()!];
    entries[ALIAS_SIZE * taker] = Math.floor(shares[taker] * 2 ** 32);
    entries[ALIAS_SIZE * taker + 2] = packError(paulis[giver]);
    shares[giver] -= 1 - shares[taker];
    (shares[giver] < 1 ? short : ample).push(giver);
  }
  return entries;
}

export function channelTable(channels: readonly FrameChannel[]): ChannelTable {
  const headers = new Int32Array(CHANNEL_HEADER_SIZE * channels.length);
  const gapScales = new Float64Array(channels.length);
  const aliases: number[] = [];
  channels.forEach(({ numQubits, paulis }, i) => {
    headers.set([numQubits, paulis.length, aliases.length], CHANNEL_HEADER_SIZE * i);
    // Infinity would make NaN of a variate of 0.
    gapScales[i] = Math.min(-1 / Math.log1p(-errorRate(paulis)), 1e300);
    aliases.push(...aliasEntries(paulis));
  });
  return { headers, gapScales, aliases: Int32Array.from(aliases) };
}
