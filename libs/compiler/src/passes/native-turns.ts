import { combine, type GateCall, type Operation } from '@shotyard/circuit';
import { adjoint, multiply, zeros, type Matrix } from '@shotyard/linalg';
import { MatrixMemo } from '../matrix-memo.ts';
import { checkLength } from '../steps.ts';
import { oneQubitCalls } from '../synthesis/index.ts';
import type { Target } from '../target/target.ts';
import { followedBy, isIdentity, isPhase } from '../turns.ts';

interface Spelling {
  readonly calls: readonly GateCall[];
  /** The diagonal gate that must still follow the calls. */
  readonly rest?: Matrix | undefined;
}

function diagonalRest(matrix: Matrix, calls: readonly GateCall[]): Matrix | undefined {
  const { data } = calls.reduce(
    (left, { gate, params }) => multiply(left, adjoint(gate.matrix!(params as number[]))),
    matrix,
  );
  // Made anew from its angle, so that rounding does not grow as it is handed along.
  const angle = Math.atan2(data[7], data[6]) - Math.atan2(data[1], data[0]);
  const rest = zeros(2);
  [rest.data[0], rest.data[6], rest.data[7]] = [1, Math.cos(angle), Math.sin(angle)];
  return isIdentity(rest) ? undefined : rest;
}

/** Spells turns in a target's gates. */
export class Spellings {
  readonly whole: MatrixMemo<Spelling>;
  readonly upToDiagonal: MatrixMemo<Spelling>;

  constructor({ basisGates }: Target) {
    this.whole = new MatrixMemo((matrix) => ({ calls: oneQubitCalls(matrix, 0, basisGates) }));
    this.upToDiagonal = new MatrixMemo((matrix) => {
      const calls = oneQubitCalls(matrix, 0, basisGates, { upToDiagonal: true });
      return { calls, rest: diagonalRest(matrix, calls) };
    });
  }
}

/** A list of operations in the making. Turns are held back, and merged, until they are flushed. */
export class NativeTurns {
  readonly #operations: Operation[] = [];
  readonly #spellings: Spellings;
  readonly #pending: (Matrix | undefined)[] = [];
  /** By qubit: where its last operation is, if that is a symbolic rotation about Z. */
  readonly #lastPhase: (number | undefined)[] = [];
  readonly #alone: (readonly number[] | undefined)[] = [];

  constructor(spellings: Spellings) {
    this.#spellings = spellings;
  }

  pendingOn(qubit: number): Matrix | undefined {
    return this.#pending[qubit];
  }

  turn(qubit: number, matrix: Matrix | undefined): void {
    if (matrix) this.#pending[qubit] = followedBy(this.#pending[qubit], matrix);
  }

  /** With `upToDiagonal` a last rotation about Z stays pending, so a diagonal gate must be next. */
  flush(qubit: number, upToDiagonal = false): void {
    const matrix = this.#pending[qubit];
    const phaseAt = this.#lastPhase[qubit];
    this.#lastPhase[qubit] = undefined;
    if (!matrix) return;
    const { calls, rest } = this.#spellings[upToDiagonal ? 'upToDiagonal' : 'whole'].get(matrix);
    this.#pending[qubit] = rest;
    const qubits = (this.#alone[qubit] ??= [qubit]);
    for (const step of calls) {
      if (phaseAt !== undefined && step === calls[0] && isPhase(step)) {
        const phase = this.#operations[phaseAt] as GateCall;
        const params = [combine(phase.params[0], '+', step.params[0])];
        this.#operations[phaseAt] = { ...phase, params };
      } else this.#operations.push({ kind: 'gate', gate: step.gate, qubits, params: step.params });
    }
  }

  /** Forgets the diagonal gate that a flush has left. */
  discard(qubit: number): void {
    this.#pending[qubit] = undefined;
  }

  flushAll(): void {
    this.#pending.forEach((_, qubit) => this.flush(qubit));
  }

  /** A basis gate on one qubit, with a symbolic angle. */
  addSymbolic(step: GateCall): void {
    const [qubit] = step.qubits;
    this.flush(qubit, isPhase(step));
    const at = this.#operations.push(step) - 1;
    if (isPhase(step)) this.#lastPhase[qubit] = at;
  }

  /** Its qubits have been flushed. */
  add(operation: Operation): void {
    this.#operations.push(operation);
    checkLength(this.#operations);
  }

  finish(): Operation[] {
    this.flushAll();
    return this.#operations;
  }
}
