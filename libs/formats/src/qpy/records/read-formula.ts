import { damaged, deeper, fail } from '../fault.ts';
import type { Cursor } from './cursor.ts';
import { readValue } from './read-value.ts';
import {
  isKind,
  type Formula,
  type FormulaStep,
  type ParameterSymbol,
  type Setting,
  type Value,
} from './records.ts';

const NO_OPERATOR = 255;
const SUBSTITUTE = 15;

/** Subtraction, division and power, each with its form for swapped operands. */
const MIRRORS: Record<number, number | undefined> = { 1: 18, 3: 19, 4: 20, 18: 1, 19: 3, 20: 4 };

export function readSymbol(key: string, cursor: Cursor, setting: Setting): ParameterSymbol {
  if (key === 'p') {
    const [length, uuid] = [cursor.u16(), cursor.uuid()];
    const name = cursor.text(length);
    return { uuid, name, stem: name, index: -1 };
  }
  if (key !== 'v') fail('An expression in this form cannot be read. Save it with a newer Qiskit.');
  if (setting.version < 18) {
    const [length, , uuid, index] = [cursor.u16(), cursor.u64(), cursor.uuid(), cursor.u64()];
    const stem = cursor.text(length);
    return { uuid, name: `${stem}[${index}]`, stem, index };
  }
  const vector = setting.vectors[cursor.u16()] ?? damaged('a parameter vector is missing');
  const index = cursor.u64();
  const uuid = BigInt.asUintN(128, BigInt(`0x${vector.uuid}`) + BigInt(index));
  const stem = vector.name;
  return { uuid: uuid.toString(16).padStart(32, '0'), name: `${stem}[${index}]`, stem, index };
}

/** The parameters of a number, a parameter or an expression. */
export function symbolsOf(value: Value): readonly ParameterSymbol[] {
  if (isKind(value, 'symbol')) return [value.symbol];
  return isKind(value, 'formula') ? value.symbols : [];
}

type Symbols = ReadonlyMap<string, ParameterSymbol>;

function readOperand(key: string, field: Cursor, symbols: Symbols): Value | undefined {
  switch (key) {
    case 'p':
    case 'v':
      return {
        kind: 'symbol',
        symbol: symbols.get(field.uuid()) ?? damaged('an expression lacks one of its parameters'),
      };
    case 'f':
    case 'i':
      field.skip(8);
      return key === 'f' ? field.f64() : field.i64();
    case 'c':
      return { kind: 'complex', re: field.f64(), im: field.f64() };
    // Nothing, and the start and end of an inner expression, which leaves its value on the stack.
    case 'n':
    case 's':
    case 'e':
      return undefined;
    default:
      damaged('an expression has an unknown kind of operand');
  }
}

/** By UUID. Up to QPY 14 the file gives names. */
function readSubstitution(
  cursor: Cursor,
  uuidsByName: ReadonlyMap<string, string>,
  setting: Setting,
): Map<string, Value> {
  const inner = { ...setting, depth: deeper(setting.depth) };
  const entries = cursor.list(cursor.u64(), (): [string, Value] => {
    const [keyLength, kind, length] = [cursor.u16(), cursor.key(), cursor.u16()];
    const key = cursor.bytes(keyLength);
    const uuid = setting.version < 15 ? uuidsByName.get(key.toString()) : key.toString('hex');
    if (!uuid) damaged('an expression lacks one of its parameters');
    return [uuid, readValue(kind, cursor.part(length), inner, false)];
  });
  return new Map(entries);
}

/** The table of an expression with substitutions also lists what they have replaced. */
function symbolsLeft(steps: readonly FormulaStep[]): ParameterSymbol[] {
  const left = new Map<string, ParameterSymbol>();
  for (const step of steps) {
    if (step.kind === 'operator') continue;
    if (step.kind === 'substitution') step.values.forEach((_, uuid) => left.delete(uuid));
    const values = step.kind === 'operand' ? [step.value] : [...step.values.values()];
    for (const symbol of values.flatMap(symbolsOf)) left.set(symbol.uuid, symbol);
  }
  return [...left.values()];
}

/** A `ParameterExpression`: a program for a stack, then the table of its parameters. */
export function readFormula(cursor: Cursor, setting: Setting): Formula {
  const [count, length] = [cursor.u64(), cursor.u64()];
  const program = cursor.part(length);
  const listed = cursor.list(count, () => {
    const [key, , valueLength] = [cursor.key(), cursor.key(), cursor.u64()];
    const symbol = readSymbol(key, cursor, setting);
    cursor.skip(valueLength);
    return symbol;
  });
  const symbols = new Map(listed.map((symbol) => [symbol.uuid, symbol]));
  let uuidsByName: Map<string, string> | undefined;
  const steps: FormulaStep[] = [];
  let followsRight = false;
  while (program.remaining > 0) {
    const code = program.u8();
    const operands = [0, 1].map(() => ({ key: program.key(), field: program.part(16) }));
    if (code === SUBSTITUTE && operands[0].key === 'u') {
      uuidsByName ??= new Map(listed.map(({ name, uuid }) => [name, uuid]));
      const values = readSubstitution(program.part(operands[0].field.u64()), uuidsByName, setting);
      steps.push({ kind: 'substitution', values });
      continue;
    }
    for (const { key, field } of operands) {
      const value = readOperand(key, field, symbols);
      if (value !== undefined) steps.push({ kind: 'operand', value });
    }
    // Older Qiskit writes the inner expression of a - (b + 1) before a, which then lies on top.
    const isSwapped = followsRight && operands[0].key !== 'n';
    followsRight = operands[1].key === 'e';
    if (code === NO_OPERATOR) continue;
    steps.push({ kind: 'operator', code: isSwapped ? (MIRRORS[code] ?? code) : code });
  }
  return { kind: 'formula', symbols: uuidsByName ? symbolsLeft(steps) : listed, steps };
}
