import type { Assign, Circuit, GateCall, If, Measure, Operation } from '@shotyard/circuit';
import { applyClifford } from '../clifford/clifford.ts';
import { requireClifford } from '../clifford/refusals.ts';
import { asPauli, X, Z, type Letter } from '../clifford/turn.ts';
import type { FrameChannel } from './channel-table.ts';
import { ClassicalRows } from './classical-rows.ts';
import { digitAt, digitsOf, isNonZero } from './digits.ts';
import { ONES, ZEROS } from './instructions.ts';
import { NoiseWriter } from './noise-writer.ts';
import { QubitRows } from './qubit-rows.ts';

/** Logic on wide registers could otherwise grow far beyond the circuit. */
const LONGEST_CODE_WITH_LOGIC = 2 ** 26;

/** A circuit whose shots differ from one reference run by Paulis alone. */
export interface FrameProgram {
  readonly code: Int32Array;
  readonly sites: Int32Array;
  readonly channels: readonly FrameChannel[];
  /** As they stand at the end. */
  readonly qubits: QubitRows;
  readonly bits: ClassicalRows;
}

/**
 * A `mask` is the row of the shots that an operation applies to. The reference run leaves out all that
 * is conditional. Methods give false for what frames cannot do.
 */
class Compiler {
  readonly #noise: NoiseWriter;
  readonly #qubits: QubitRows;
  readonly #bits: ClassicalRows;
  readonly #values: ArrayLike<number>;
  readonly #keepsOrder: boolean;

  constructor(numQubits: number, values: ArrayLike<number>, keepsOrder: boolean) {
    this.#noise = new NoiseWriter(numQubits);
    this.#qubits = new QubitRows(this.#noise, numQubits);
    this.#bits = new ClassicalRows(this.#noise.code);
    this.#values = values;
    this.#keepsOrder = keepsOrder;
  }

  compile(operations: readonly Operation[]): FrameProgram | undefined {
    for (let i = 0; i < operations.length; i++) {
      if (!this.#add(operations[i], ONES)) return undefined;
      this.#bits.releaseScratch();
    }
    this.#noise.flush();
    const { code, sites, channels } = this.#noise;
    const [qubits, bits] = [this.#qubits, this.#bits];
    return { code: code.view(), sites: sites.view(), channels, qubits, bits };
  }

  #add(operation: Operation, mask: number): boolean {
    switch (operation.kind) {
      case 'gate':
        if (mask !== ONES) return this.#conditionalGate(operation, mask);
        applyClifford(requireClifford(operation, this.#values), operation.qubits, this.#qubits);
        return true;
      case 'noise':
        this.#noise.add(operation, this.#qubits, mask);
        if (this.#keepsOrder) this.#noise.flush();
        return true;
      case 'measure':
        if (mask === ONES) this.#measure(operation);
        return mask === ONES;
      case 'reset':
        if (mask === ONES) this.#reset(operation.qubit);
        return mask === ONES;
      case 'if':
        return this.#hasRoom() && this.#branch(operation, mask);
      case 'assign':
        return this.#hasRoom() && this.#assign(operation, mask);
      default:
        return operation.kind === 'barrier' || operation.kind === 'delay';
    }
  }

  #hasRoom(): boolean {
    return this.#noise.code.length < LONGEST_CODE_WITH_LOGIC;
  }

  #pauli(qubit: number, pauli: Letter, mask: number): void {
    const first = this.#qubits.numbers.of(qubit);
    const inverted = this.#qubits.rowsInverted(qubit, pauli);
    if (inverted & 1) this.#bits.invert(first, mask);
    if (inverted & 2) this.#bits.invert(first + 1, mask);
  }

  /** Angles must be numbers, so that all rows of a sweep take the path that was quoted. */
  #conditionalGate(call: GateCall, mask: number): boolean {
    const clifford = requireClifford(call, this.#values);
    if (!clifford.isPauli || call.params.some((angle) => typeof angle !== 'number')) return false;
    applyClifford(clifford, call.qubits, {
      turn: (qubit, turn) => this.#pauli(qubit, asPauli(turn)!, mask),
      cx: () => undefined,
    });
    return true;
  }

  #measure({ qubit, bit, flips }: Measure): void {
    const row = this.#bits.writing(bit);
    this.#qubits.measure(qubit, Z, row);
    if (!flips) return;
    if (flips[0] === flips[1]) return this.#noise.flip(row, flips[0], ONES);
    const ones = this.#bits.snapshot(row);
    this.#noise.flip(row, flips[0], this.#bits.not(ones));
    this.#noise.flip(row, flips[1], ones);
  }

  #reset(qubit: number): void {
    const outcome = this.#bits.scratch();
    this.#qubits.measure(qubit, Z, outcome);
    this.#pauli(qubit, X, outcome);
  }

  #branch({ condition, then, otherwise }: If, mask: number): boolean {
    const bits = this.#bits;
    const digits = digitsOf(bits, condition);
    if (!digits) return false;
    const taken = bits.snapshot(bits.and(mask, isNonZero(bits, digits)));
    const addAll = (block: readonly Operation[], shots: number): boolean =>
      shots === ZEROS || block.every((operation) => this.#add(operation, shots));
    if (!addAll(then, taken)) return false;
    return otherwise.length === 0 || addAll(otherwise, bits.xor(mask, taken));
  }

  #assign(assign: Assign, mask: number): boolean {
    const bits = this.#bits;
    const digits = digitsOf(bits, assign.value)?.map((row) => bits.snapshot(row));
    if (!digits) return false;
    assign.bits.forEach((bit, place) => {
      const changes = bits.and(mask, bits.xor(bits.reading(bit), digitAt(digits, place)));
      bits.invert(bits.writing(bit), changes);
    });
    return true;
  }
}

/**
 * Undefined if classical control does more than frames can follow, which never depends on `values`.
 * With `keepsOrder`, noise stays in the order of the circuit.
 */
export function compileFrames(
  { numQubits, operations }: Circuit,
  values: ArrayLike<number>,
  keepsOrder: boolean = false,
): FrameProgram | undefined {
  return new Compiler(numQubits, values, keepsOrder).compile(operations);
}

/** Gives `make(values)`, which is made only once if the circuit has no parameters. */
export function forEachValues<Made>(
  circuit: Circuit,
  make: (values: Float64Array) => Made,
): (values: Float64Array) => Made {
  if (circuit.parameters.length > 0) return make;
  let made: [Made] | undefined;
  return (values) => (made ??= [make(values)])[0];
}
