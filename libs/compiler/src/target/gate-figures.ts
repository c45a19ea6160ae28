import type { Calibration } from '@shotyard/contracts';

export interface Figures {
  readonly error?: number | undefined;
  readonly seconds?: number | undefined;
}

/** The figures of these on a pair hold in both directions, unless each has its own. */
const SYMMETRIC = new Set(['cz', 'rxx', 'ryy', 'rzz', 'cp', 'cu1', 'swap', 'iswap']);

/** A calibration, for looking up. A measurement goes by the name `measure`. */
export class GateFigures {
  readonly #byGate = new Map<string, Map<number, Figures>>();
  readonly #numQubits: number;

  constructor(numQubits: number, { qubits = [], gates = [] }: Calibration) {
    this.#numQubits = numQubits;
    qubits.forEach(({ flip0, flip1, readoutSeconds }, qubit) => {
      const flips = [flip0, flip1].filter((flip) => flip !== undefined);
      const error = flips.length > 0 ? (flips[0] + flips.at(-1)!) / 2 : undefined;
      this.#add('measure', [qubit], { error, seconds: readoutSeconds });
    });
    for (const entry of gates) this.#add(entry.gate, entry.qubits, entry);
  }

  of(gate: string, qubits: readonly number[]): Figures | undefined {
    const entries = this.#byGate.get(gate);
    if (!entries) return undefined;
    const own = entries.get(this.#key(qubits));
    return own ?? (SYMMETRIC.has(gate) ? entries.get(this.#key(qubits.toReversed())) : undefined);
  }

  #key([first, second = -1]: readonly number[]): number {
    return first + this.#numQubits * (second + 1);
  }

  #add(gate: string, qubits: readonly number[], { error, seconds }: Figures): void {
    const entries = this.#byGate.get(gate) ?? new Map<number, Figures>();
    const earlier = entries.get(this.#key(qubits));
    entries.set(this.#key(qubits), {
      error: error ?? earlier?.error,
      seconds: seconds ?? earlier?.seconds,
    });
    this.#byGate.set(gate, entries);
  }
}
