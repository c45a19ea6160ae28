import { damaged } from '../fault.ts';
import type { Cursor } from './cursor.ts';
import { readArgument, readBitReference } from './read-value.ts';
import type { Instruction, Setting } from './records.ts';

const CONDITION_MASK = 0b11;
const COMPARISON = 1;
const EXPRESSION = 2;
const HAS_ANNOTATIONS = 0x80;
const NOTHING: readonly never[] = [];

function readOperands(cursor: Cursor, key: string, count: number, size: number): readonly number[] {
  if (count === 0) return NOTHING;
  const indices = cursor.list(count, () => (cursor.key() === key ? cursor.u32() : Infinity));
  if (indices.some((index) => index >= size)) damaged('an operand is not in the circuit');
  if (count > 1 && new Set(indices).size < count) damaged('an operand is repeated');
  return indices;
}

/** Passes over a list of annotations, or of their serializers' states if `areNamed`. */
export function skipAnnotations(cursor: Cursor, areNamed: boolean): void {
  for (let left = cursor.u32(); left > 0; left--) {
    const [namespace, length] = [cursor.u32(), cursor.u64()];
    cursor.skip(areNamed ? namespace + length : length);
  }
}

/** `sizes` are the circuit's. The base of an annotated operation has no circuit, and no operands. */
export function readInstruction(
  cursor: Cursor,
  setting: Setting,
  sizes?: { readonly numQubits: number; readonly numClbits: number },
): Instruction {
  const [nameLength, labelLength, numParams] = [cursor.u16(), cursor.u16(), cursor.u16()];
  const [numQubits, numClbits, extras] = [cursor.u32(), cursor.u32(), cursor.u8()];
  const [subjectLength, equals] = [cursor.u16(), cursor.i64()];
  const [numControls, controlState] = [cursor.u32(), cursor.u32()];
  const [name, label] = [cursor.text(nameLength), cursor.text(labelLength)];
  const subject = cursor.part(subjectLength);

  let condition: Instruction['condition'];
  if ((extras & CONDITION_MASK) === COMPARISON) {
    const bits = readBitReference(subject, setting.version);
    condition = { subject: bits, equals: BigInt.asUintN(64, equals) };
  } else if ((extras & CONDITION_MASK) === EXPRESSION) {
    condition = { subject: readArgument(cursor, setting) };
  }
  const qubits = sizes ? readOperands(cursor, 'q', numQubits, sizes.numQubits) : NOTHING;
  const clbits = sizes ? readOperands(cursor, 'c', numClbits, sizes.numClbits) : NOTHING;
  const params =
    numParams > 0 ? cursor.list(numParams, () => readArgument(cursor, setting)) : NOTHING;
  if (extras & HAS_ANNOTATIONS) skipAnnotations(cursor, false);
  return { name, label, numQubits, qubits, clbits, params, condition, numControls, controlState };
}
