import { LIMITS } from '@shotyard/contracts';
import { damaged, deeper, fail, figure } from '../fault.ts';
import type { Cursor } from './cursor.ts';
import type { ClassicalNode, ClassicalType } from './records.ts';

const BOOL: ClassicalType = { name: 'bool', width: 1 };
const UNITS: Record<string, string | undefined> = { p: 'ps', n: 'ns', u: 'us', m: 'ms', s: 's' };

export function readType(cursor: Cursor): ClassicalType {
  const key = cursor.key();
  if (key === 'b') return BOOL;
  if (key === 'f' || key === 'd') return { name: key === 'f' ? 'float' : 'duration', width: 0 };
  if (key !== 'u') damaged('a classical value has an unknown type');
  const width = cursor.u32();
  if (width > LIMITS.bits) fail(`An integer may have at most ${figure(LIMITS.bits)} bits.`);
  return { name: 'uint', width };
}

function readVariable(cursor: Cursor, type: ClassicalType): ClassicalNode {
  const key = cursor.key();
  if (key === 'U') return { type, kind: 'variable', index: cursor.u16() };
  if (key === 'C') return { type, kind: 'clbit', index: cursor.u32() };
  if (key !== 'R') damaged('a classical variable is of an unknown kind');
  return { type, kind: 'register', name: cursor.text(cursor.u16()) };
}

function readLiteral(cursor: Cursor, type: ClassicalType): ClassicalNode {
  switch (cursor.key()) {
    case 'b':
      return { type, kind: 'integer', value: cursor.u8() ? 1n : 0n };
    case 'i': {
      // Never negative, and not every writer leaves room for a sign.
      const digits = cursor.bytes(cursor.u8()).toString('hex');
      return { type, kind: 'integer', value: BigInt(`0x0${digits}`) };
    }
    case 'f':
      cursor.skip(8);
      return { type, kind: 'float' };
    case 't': {
      const key = cursor.key();
      if (key === 't') return { type, kind: 'duration', length: cursor.u64(), unit: 'dt' };
      const unit = UNITS[key] ?? damaged('a duration has an unknown unit');
      return { type, kind: 'duration', length: cursor.f64(), unit };
    }
    default:
      damaged('a classical value is of an unknown kind');
  }
}

/** An expression of `qiskit.circuit.classical`. Each node comes before its operands. */
export function readClassical(cursor: Cursor, depth: number): ClassicalNode {
  const [key, type] = [cursor.key(), readType(cursor)];
  const operand = (): ClassicalNode => readClassical(cursor, deeper(depth));
  switch (key) {
    case 'x':
      return readVariable(cursor, type);
    case 'v':
      return readLiteral(cursor, type);
    case 's':
      cursor.skip(2);
      return { type, kind: 'stretch' };
    case 'c':
      cursor.skip(1);
      return { type, kind: 'cast', operand: operand() };
    case 'u':
      return { type, kind: 'unary', code: cursor.u8(), operand: operand() };
    case 'b':
      return { type, kind: 'binary', code: cursor.u8(), left: operand(), right: operand() };
    case 'i':
      return { type, kind: 'index', target: operand(), index: operand() };
    default:
      damaged('a classical expression has an unknown kind of node');
  }
}
