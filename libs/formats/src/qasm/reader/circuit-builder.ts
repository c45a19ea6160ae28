import { sortParameters, type Angle, type Operation, type Register } from '@shotyard/circuit';
import { LIMITS } from '@shotyard/contracts';
import type { CircuitReading } from '../../circuit-reading.ts';
import { fail } from '../source-error.ts';
import type { Integer } from '../values/value.ts';

/** Loops and subroutines can work without adding operations, so work has a limit of its own. */
const STEPS = 10 * LIMITS.operations;
const STEPS_PER_DEFINED_CALL = 10;
const NESTED_VALUES = 3 * LIMITS.circuitDepth;

const figure = (limit: number): string => limit.toLocaleString('en');

function run(start: number, size: number): number[] {
  const indices = [];
  for (let index = start; index < start + size; index++) indices.push(index);
  return indices;
}

/** The circuit so far, and what it has used of each limit. */
export class CircuitBuilder {
  /** Where operations go. A nested block joins its parent only when it is complete. */
  block: Operation[] = [];
  /** How many of the open blocks are loops that a shot runs. */
  loopDepth = 0;
  isDefiningGate = false;
  numQubits = 0;
  #numBits = 0;
  #qubitKind: 'declared' | 'physical' | undefined;
  readonly #registers: Register[] = [];
  readonly #outputs: Register[] = [];
  readonly #reserves = new Map<string, () => readonly number[] | undefined>();
  readonly #inputs = new Map<string, { readonly kind: 'parameter'; index: number }>();
  #operations = 0;
  #steps = 0;
  #blockDepth = 0;
  #valueDepth = 0;

  spend(steps: number): void {
    if ((this.#steps += steps) <= STEPS) return;
    fail(`The program is too large: unrolling it takes more than ${figure(STEPS)} steps.`);
  }

  get steps(): number {
    return this.#steps;
  }

  /** Refuses work that is still to come, if even a tenth of it cannot fit. */
  foresee(steps: number): void {
    if (steps <= 10 * STEPS) return;
    fail(
      `At the pace of its first turns, this loop takes far more than the ${figure(STEPS)} steps that a program may.`,
    );
  }

  #checkRoom(operations: number): void {
    if (this.#operations + operations <= LIMITS.operations) return;
    fail(
      `With its gates and loops expanded, the circuit has more than ${figure(LIMITS.operations)} operations.`,
    );
  }

  emit(operation: Operation, block = this.block): void {
    if (this.isDefiningGate) {
      if (operation.kind === 'barrier') return;
      if (operation.kind !== 'gate')
        fail(`A gate's definition may hold only gates, not "${operation.kind}".`);
      this.spend(STEPS_PER_DEFINED_CALL);
    } else {
      const size = operation.kind === 'gate' ? operation.gate.size : 1;
      this.#checkRoom(size);
      this.#operations += size;
    }
    block.push(operation);
  }

  emitAssign(bits: readonly number[], { value, weight }: Integer, block = this.block): void {
    this.spend(bits.length + weight);
    if (bits.length > 0) this.emit({ kind: 'assign', bits, value }, block);
  }

  emitIf({ value, weight }: Integer, then: Operation[], otherwise: Operation[] = []): void {
    this.spend(weight);
    this.emit({ kind: 'if', condition: value, then, otherwise });
  }

  /** Runs `fill` with a new block open. */
  capture<Result>(fill: () => Result): [Operation[], Result] {
    const outer = this.block;
    const inner: Operation[] = [];
    this.block = inner;
    this.enterBlock();
    const result = fill();
    this.leaveBlock();
    this.block = outer;
    return [inner, result];
  }

  enterBlock(): void {
    this.spend(1);
    if (++this.#blockDepth <= LIMITS.circuitDepth) return;
    fail(`Blocks and subroutine calls may nest at most ${LIMITS.circuitDepth} deep.`);
  }

  leaveBlock(): void {
    this.#blockDepth--;
  }

  enterValue(): void {
    this.spend(1);
    if (++this.#valueDepth > NESTED_VALUES) fail('Expressions and subroutine calls nest too deep.');
  }

  leaveValue(): void {
    this.#valueDepth--;
  }

  #widenTo(numQubits: number, kind: 'declared' | 'physical'): void {
    if ((this.#qubitKind ??= kind) !== kind)
      fail('A program uses either declared qubits or physical ones such as $0, not both.');
    if (numQubits > LIMITS.qubits)
      fail(`A circuit may have at most ${figure(LIMITS.qubits)} qubits.`);
    this.numQubits = Math.max(this.numQubits, numQubits);
  }

  addQubits(size: number): number[] {
    const start = this.numQubits;
    this.#widenTo(start + size, 'declared');
    return run(start, size);
  }

  usePhysicalQubit(qubit: number): void {
    if (this.isDefiningGate) fail("A gate's definition cannot use physical qubits.");
    this.#widenTo(qubit + 1, 'physical');
  }

  allQubits(): number[] {
    return run(0, this.numQubits);
  }

  addBits(size: number): number[] {
    const start = this.#numBits;
    if ((this.#numBits += size) > LIMITS.bits) {
      fail(
        `A circuit may have at most ${figure(LIMITS.bits)} bits, counting those of its variables.`,
      );
    }
    return run(start, size);
  }

  /** If any register is marked as an output, results hold only those that are. */
  addRegister(name: string, size: number, isOutput: boolean): number[] {
    if (size > 0)
      (isOutput ? this.#outputs : this.#registers).push({ name, start: this.#numBits, size });
    return this.addBits(size);
  }

  /** A variable that results hold if there is no register, and if it ends up in bits. */
  addReserve(name: string, heldBits: () => readonly number[] | undefined): void {
    this.#reserves.set(name, heldBits);
  }

  #reported(): Register[] {
    if (this.#outputs.length > 0) return this.#outputs;
    if (this.#registers.length > 0) return this.#registers;
    return [...this.#reserves].flatMap(([name, heldBits]) => {
      const bits = heldBits();
      return bits?.length ? [{ name, start: bits[0], size: bits.length }] : [];
    });
  }

  /** The index is set by `finish`, since a later input may sort before this one. */
  addInput(name: string): Angle {
    const leaf = { kind: 'parameter' as const, index: 0 };
    this.#inputs.set(name, leaf);
    return leaf;
  }

  finish(): CircuitReading {
    const declaredParameters = [...this.#inputs.keys()];
    const parameters = sortParameters(declaredParameters);
    parameters.forEach((name, index) => (this.#inputs.get(name)!.index = index));
    const circuit = {
      numQubits: this.numQubits,
      numBits: this.#numBits,
      registers: this.#reported(),
      parameters,
      operations: this.block,
    };
    return { circuit, steps: this.#steps, declaredParameters };
  }
}
