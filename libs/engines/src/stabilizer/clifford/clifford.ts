import { asPauli, AXIS, compose, image, NO_TURN, Z, type Turn } from './turn.ts';

/** Qubits are those of the gate that the step belongs to. */
export type CliffordStep =
  | { readonly kind: 'turn'; readonly qubit: number; readonly turn: Turn }
  | { readonly kind: 'cx'; readonly control: number; readonly target: number }
  | { readonly kind: 'part'; readonly clifford: Clifford; readonly qubits: readonly number[] };

/** A Clifford gate, without its global phase. Counts include the steps of parts. */
export interface Clifford {
  readonly steps: readonly CliffordStep[];
  readonly size: number;
  readonly cxCount: number;
  /** Turns that move Z to another axis. Only they can make an outcome uncertain. */
  readonly tilts: number;
  /** Every step is a Pauli. */
  readonly isPauli: boolean;
}

export function cliffordOf(steps: readonly CliffordStep[]): Clifford {
  const total = { steps, size: steps.length, cxCount: 0, tilts: 0, isPauli: true };
  for (const step of steps) {
    if (step.kind === 'turn') {
      total.tilts += Number((image(step.turn, Z) & AXIS) !== Z);
      total.isPauli &&= asPauli(step.turn) !== undefined;
    } else if (step.kind === 'cx') {
      total.cxCount++;
      total.isPauli = false;
    } else {
      total.size += step.clifford.size;
      total.cxCount += step.clifford.cxCount;
      total.tilts += step.clifford.tilts;
      total.isPauli &&= step.clifford.isPauli;
    }
  }
  return total;
}

export interface CliffordTarget {
  turn(qubit: number, turn: Turn): void;
  cx(control: number, target: number): void;
}

export function applyClifford(
  { steps }: Clifford,
  qubits: readonly number[],
  target: CliffordTarget,
): void {
  for (let i = 0; i < steps.length; i++) {
    const step = steps[i];
    if (step.kind === 'turn') target.turn(qubits[step.qubit], step.turn);
    else if (step.kind === 'cx') target.cx(qubits[step.control], qubits[step.target]);
    else {
      const inner = step.qubits.map((qubit) => qubits[qubit]);
      applyClifford(step.clifford, inner, target);
    }
  }
}

/** Collects steps, and merges the turns of a qubit that no CX separates. */
export class CliffordBuilder implements CliffordTarget {
  readonly #steps: CliffordStep[] = [];
  readonly #waiting = new Map<number, Turn>();

  turn(qubit: number, turn: Turn): void {
    this.#waiting.set(qubit, compose(this.#waiting.get(qubit) ?? NO_TURN, turn));
  }

  cx(control: number, target: number): void {
    this.#settle(control);
    this.#settle(target);
    this.#steps.push({ kind: 'cx', control, target });
  }

  finish(): Clifford {
    for (const qubit of this.#waiting.keys()) this.#settle(qubit);
    return cliffordOf(this.#steps);
  }

  #settle(qubit: number): void {
    const turn = this.#waiting.get(qubit) ?? NO_TURN;
    if (turn !== NO_TURN) this.#steps.push({ kind: 'turn', qubit, turn });
    this.#waiting.delete(qubit);
  }
}
