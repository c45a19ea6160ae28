import type { Classical, Register } from '@shotyard/circuit';
import {
  didYouMean,
  InputError,
  LIMITS,
  quoted,
  type JsonCircuit,
  type Path,
} from '@shotyard/contracts';
import { counted } from '../counted.ts';
import { checkIndex } from './indices.ts';

type JsonCondition = NonNullable<JsonCircuit['operations'][number]['condition']>;

/** Wide enough for every measurement, within the limit; a bit past that is refused where it is named. */
function measuredWidth({ numQubits, operations }: JsonCircuit): number {
  let width = 0;
  for (const { gate, bits } of operations) {
    if (gate !== 'measure') continue;
    for (const bit of bits ?? [numQubits - 1]) width = Math.max(width, bit + 1);
  }
  return Math.min(width, LIMITS.bits);
}

function declaredRegisters(json: JsonCircuit): NonNullable<JsonCircuit['registers']> {
  if (json.registers) return json.registers;
  const size = json.numBits ?? measuredWidth(json);
  return size > 0 ? [{ name: 'c', size }] : [];
}

/** The registers of a JSON circuit, and the conditions on them. */
export class ClassicalBits {
  readonly numBits: number = 0;
  readonly registers: Register[] = [];
  /** Each register's bits, shared by all conditions on it. */
  readonly #bits = new Map<string, readonly number[]>();

  constructor(json: JsonCircuit, path: Path) {
    for (const [i, { name, size }] of declaredRegisters(json).entries()) {
      const at = [...path, 'registers', i];
      const start = this.numBits;
      if (this.#bits.has(name)) {
        throw InputError.at([...at, 'name'], `Two registers are named ${quoted(name)}.`);
      }
      if (start + size > LIMITS.bits) {
        throw InputError.at([...at, 'size'], `A circuit may have at most ${LIMITS.bits} bits.`);
      }
      this.registers.push({ name, start, size });
      this.#bits.set(
        name,
        Array.from({ length: size }, (_, bit) => start + bit),
      );
      this.numBits += size;
    }
    if (json.numBits !== undefined && json.numBits !== this.numBits) {
      const message = `The registers hold ${counted(this.numBits, 'bit')}, not ${json.numBits}. Leave "numBits" out.`;
      throw InputError.at([...path, 'numBits'], message);
    }
  }

  readCondition(json: JsonCondition, path: Path): Classical {
    const bits = this.#testedBits(json, path);
    if (json.equals >= 2 ** bits.length) {
      const message = `A value of ${counted(bits.length, 'bit')} never equals ${json.equals}.`;
      throw InputError.at([...path, 'equals'], message);
    }
    const right: Classical = { kind: 'constant', value: BigInt(json.equals) };
    return { kind: 'binary', operator: '==', left: { kind: 'bits', bits }, right };
  }

  #testedBits({ register, bit }: JsonCondition, path: Path): readonly number[] {
    if (bit !== undefined && register === undefined) {
      checkIndex('bit', bit, this.numBits, [...path, 'bit']);
      return [bit];
    }
    if (bit !== undefined || register === undefined) {
      throw InputError.at(path, 'A condition names either a "register" or a "bit".');
    }
    const bits = this.#bits.get(register);
    if (bits) return bits;
    const hint = didYouMean(register, this.#bits.keys());
    throw InputError.at([...path, 'register'], `There is no register ${quoted(register)}.${hint}`);
  }
}
