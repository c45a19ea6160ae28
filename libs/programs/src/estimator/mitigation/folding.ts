import type { Circuit, Noise, Operation } from '@shotyard/circuit';
import type { RandomStream } from '@shotyard/linalg';
import { originOf } from '../../noise/gate-rule.ts';

/** An operation with the channels that rules for gates put after it. Those of a layer stand alone. */
export interface Step {
  readonly operation: Operation;
  readonly noise: Noise[];
}

export function stepsOf({ operations }: Circuit): Step[] {
  const steps: Step[] = [];
  for (const operation of operations) {
    if (operation.kind === 'noise' && originOf(operation.channel)) {
      steps.at(-1)!.noise.push(operation);
    } else {
      steps.push({ operation, noise: [] });
    }
  }
  return steps;
}

/** The gates that are folded. */
export function isEntangling(operation: Operation): boolean {
  return operation.kind === 'gate' && operation.qubits.length > 1;
}

/** The folds that take a circuit of so many gates nearest to a noise factor. */
export class Folding {
  readonly #gates: number;
  readonly #folds: number;

  constructor({ operations }: Circuit, factor: number) {
    this.#gates = operations.filter(isEntangling).length;
    this.#folds = Math.round((this.#gates * (factor - 1)) / 2);
  }

  /** How often a gate runs on average. */
  get noiseFactor(): number {
    return this.#gates > 0 ? (this.#gates + 2 * this.#folds) / this.#gates : 1;
  }

  /**
   * Folds that do not go round are spread evenly, from a random shift. Every gate then has the same
   * chance, so that a value which depends on only some of them still sees the whole factor.
   */
  drawShift(random: RandomStream): number {
    // Shifts that fold the same gates are made one, and so share a circuit.
    const step = greatestCommonDivisor(this.#gates, this.#folds);
    return step && step * random.integer(this.#gates / step);
  }

  foldsOf(gate: number, shift: number): number {
    const upTo = (count: number): number => Math.floor((count * this.#folds + shift) / this.#gates);
    return upTo(gate + 1) - upTo(gate);
  }
}

function greatestCommonDivisor(left: number, right: number): number {
  return right === 0 ? left : greatestCommonDivisor(right, left % right);
}
