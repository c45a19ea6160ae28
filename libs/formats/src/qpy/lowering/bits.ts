import type { Assign, Register } from '@shotyard/circuit';
import { quoted } from '@shotyard/contracts';
import { damaged, fail } from '../fault.ts';
import type { CircuitRecord, RegisterRecord } from '../records/records.ts';
import type { Work } from './work.ts';

export interface BitLayout {
  readonly registers: Register[];
  /** Where each of the file's bits lies. */
  readonly bits: number[];
  /** To be run last, if a bit is in several registers. */
  readonly copies?: Assign;
}

export function clbitsOf({ size, indices }: RegisterRecord, numClbits: number): readonly number[] {
  const isRun = typeof indices === 'number';
  const fits = isRun ? indices + size <= numClbits : indices.every((index) => index < numClbits);
  if (size > 0 && !fits) damaged("a register's bits are not in the circuit");
  return isRun ? Array.from({ length: size }, (_, index) => indices + index) : indices;
}

/**
 * A register of Qiskit's is any list of bits, and ours is a run. So a bit lives in the first
 * register that has it and is copied to the others. Bits of no register come last.
 */
export function layOutBits(record: CircuitRecord, work: Work): BitLayout {
  const bits = new Array<number>(record.numClbits).fill(-1);
  const registers: Register[] = [];
  const [from, to]: number[][] = [[], []];
  for (const register of record.registers.values()) {
    const { name, size } = register;
    if (size === 0) continue;
    if (name.includes('\0')) fail(`The name ${quoted(name)} holds a NUL character.`);
    const run = work.addBits(size);
    registers.push({ name, start: run[0], size });
    clbitsOf(register, record.numClbits).forEach((clbit, index) => {
      if (bits[clbit] < 0) {
        bits[clbit] = run[index];
      } else {
        from.push(bits[clbit]);
        to.push(run[index]);
      }
    });
  }
  const loose = work.addBits(bits.filter((bit) => bit < 0).length).reverse();
  return {
    registers,
    bits: bits.map((bit) => (bit < 0 ? loose.pop()! : bit)),
    copies:
      to.length > 0 ? { kind: 'assign', bits: to, value: { kind: 'bits', bits: from } } : undefined,
  };
}
