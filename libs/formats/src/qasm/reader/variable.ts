import { replaceLeaves, type Operation } from '@shotyard/circuit';
import { fail } from '../source-error.ts';
import { convert, widthOf, zeroOf } from '../values/conversions.ts';
import { heldIn, knownValue, ZERO } from '../values/integers.ts';
import type { Integer, IntegerType, Real, Type, Value } from '../values/value.ts';
import type { CircuitBuilder } from './circuit-builder.ts';

/**
 * A classical variable. While the text decides its value it costs the circuit nothing; it moves
 * into bits once a measurement does, or once it changes in a block that a shot may skip or repeat.
 */
export class Variable {
  readonly kind = 'variable';
  readonly type: Type;
  readonly #circuit: CircuitBuilder;
  /** The block that declares it. Whatever is nested in that has not joined it yet. */
  readonly #home: Operation[];
  /** Undefined while the bits hold the value. */
  #known: Value | undefined;
  #bits: readonly number[] | undefined;
  /** Results or an alias read the bits, so they always hold the value. */
  #isPinned: boolean;

  constructor(circuit: CircuitBuilder, type: Type, bits?: readonly number[]) {
    this.type = type;
    this.#circuit = circuit;
    this.#home = circuit.block;
    this.#bits = bits;
    this.#isPinned = bits !== undefined;
    this.#known = bits ? undefined : zeroOf(type);
  }

  read(): Value {
    return this.#known ?? heldIn(this.#bits!, this.type.name as IntegerType);
  }

  /** The bits that hold the value, unless the text decides it. */
  get heldBits(): readonly number[] | undefined {
    return this.#known === undefined ? this.#bits : undefined;
  }

  /** Whether a write here can be left out of the circuit. */
  isKnownHere(): boolean {
    return this.#known !== undefined && this.#circuit.block === this.#home;
  }

  write(given: Value): void {
    const circuit = this.#circuit;
    circuit.spend(widthOf(this.type) >> 5);
    const value = convert(given, this.type);
    const isCertain = !this.#isPinned && circuit.block === this.#home;
    if (value.kind === 'integer') {
      if (isCertain && knownValue(value) !== undefined) this.#known = value;
      else circuit.emitAssign(this.store(isCertain), value);
    } else if (!isCertain) {
      this.#refuseStoring();
    } else if (value.kind === 'duration') {
      this.#known = { ...value, length: this.#frozen(value.length) };
    } else if (value.kind === 'real') {
      this.#known = this.#frozen(value);
    }
  }

  /** Moves the value into bits, unless it is about to be replaced, and gives the bits. */
  store(isReplaced = false): readonly number[] {
    const known = this.#known;
    if (known === undefined) return this.#bits!;
    if (known.kind !== 'integer') return this.#refuseStoring();
    const circuit = this.#circuit;
    const isBlank = this.#bits === undefined && circuit.loopDepth === 0;
    const bits = (this.#bits ??= circuit.addBits(widthOf(this.type)));
    const isThere = isBlank && knownValue(known) === 0n;
    if (!isReplaced && !isThere) circuit.emitAssign(bits, known, this.#home);
    this.#known = undefined;
    return bits;
  }

  pin(): readonly number[] {
    this.#isPinned = true;
    return this.store();
  }

  #refuseStoring(): never {
    const what =
      this.type.name === 'angle' ? 'An angle that holds an input' : `A ${this.type.name}`;
    return fail(
      `${what} cannot be stored in bits, so it cannot change under a condition that depends on a measurement.`,
    );
  }

  /** Copies the integers that a real number reads, so that it does not change when they do. */
  #frozen(number: Real): Real {
    if (number.span === 0) return number;
    const circuit = this.#circuit;
    circuit.spend(number.weight);
    let { weight } = number;
    const value = replaceLeaves(number.value, (leaf) => {
      if (leaf.kind === 'parameter') return leaf;
      const bits = circuit.addBits(number.span + 2);
      const original: Integer = { ...ZERO, value: leaf.value };
      circuit.emitAssign(bits, original);
      weight += bits.length;
      return { kind: 'stored', value: heldIn(bits, 'int').value };
    });
    return { ...number, value, weight };
  }
}
