import { quoted } from '@shotyard/contracts';
import { damaged, deeper } from '../fault.ts';
import type { Cursor } from './cursor.ts';
import { readCircuitRecord } from './read-circuit-record.ts';
import { readClassical } from './read-classical.ts';
import { readFormula, readSymbol } from './read-formula.ts';
import type { BitReference, Modifier, Setting, Value } from './records.ts';

const NONE: Value = { kind: 'none' };
const DEFAULT: Value = { kind: 'default' };

export function readBitReference(cursor: Cursor, version: number): BitReference {
  if (version >= 18) {
    if (cursor.u8() === 0) return { kind: 'clbit', index: cursor.u32() };
    return { kind: 'register', name: cursor.text(cursor.remaining) };
  }
  const text = cursor.text(cursor.remaining);
  if (!text.startsWith('\0')) return { kind: 'register', name: text };
  if (!/^\d+$/.test(text.slice(1))) damaged("a bit's index is not a number");
  return { kind: 'clbit', index: Number(text.slice(1)) };
}

function readModifier(cursor: Cursor): Modifier {
  const [key, count, state, exponent] = [cursor.key(), cursor.u32(), cursor.u32(), cursor.f64()];
  if (key === 'i') return { kind: 'inverse' };
  if (key === 'c') return { kind: 'control', count, state };
  return key === 'p' ? { kind: 'power', exponent } : damaged('a modifier is of an unknown kind');
}

/** `cursor` holds the value and nothing else. Only ints and floats are ever little-endian. */
export function readValue(
  key: string,
  cursor: Cursor,
  setting: Setting,
  isLittleEndian: boolean,
): Value {
  switch (key) {
    case 'f':
      return cursor.f64(isLittleEndian);
    case 'i':
      return cursor.i64(isLittleEndian);
    // A bool, which only some releases write as such.
    case 'b':
      return BigInt(cursor.u8());
    case 'c':
      return { kind: 'complex', re: cursor.f64(), im: cursor.f64() };
    case 'z':
      return NONE;
    case 'd':
      return DEFAULT;
    case 's':
      return { kind: 'text', text: cursor.text(cursor.remaining) };
    case 'n':
      return { kind: 'array', content: cursor.bytes(cursor.remaining) };
    case 'p':
    case 'v':
      return { kind: 'symbol', symbol: readSymbol(key, cursor, setting) };
    case 'e':
      return readFormula(cursor, setting);
    case 'x':
      return { kind: 'classical', node: readClassical(cursor, 0) };
    case 'R':
      return readBitReference(cursor, setting.version);
    case 'm':
      return readModifier(cursor);
    case 'r':
      return { kind: 'range', start: cursor.i64(), stop: cursor.i64(), step: cursor.i64() };
    case 't': {
      const inner = { ...setting, depth: deeper(setting.depth) };
      return { kind: 'tuple', items: cursor.list(cursor.u64(), () => readArgument(cursor, inner)) };
    }
    case 'q':
      return {
        kind: 'block',
        circuit: readCircuitRecord(cursor, setting.version, deeper(setting.depth)),
      };
    default:
      damaged(`a value is of the unknown kind ${quoted(key)}`);
  }
}

/** An instruction's parameter, after its kind and length. */
export function readArgument(cursor: Cursor, setting: Setting): Value {
  const key = cursor.key();
  return readValue(key, cursor.part(cursor.u64()), setting, setting.version < 18);
}
