import { LIMITS } from '@shotyard/contracts';
import { damaged, deeper, fail, figure, placed } from '../fault.ts';
import type { Cursor } from './cursor.ts';
import { readType } from './read-classical.ts';
import { readInstruction, skipAnnotations } from './read-instruction.ts';
import { readValue } from './read-value.ts';
import type {
  CircuitRecord,
  CustomOperation,
  RegisterRecord,
  Setting,
  VariableRecord,
  VectorRecord,
} from './records.ts';

function readRegister(cursor: Cursor, version: number): RegisterRecord {
  const [key, , size] = [cursor.key(), cursor.u8(), cursor.u32()];
  const [nameLength, isInCircuit] = [cursor.u16(), cursor.u8() !== 0];
  const isRun = version >= 18 && cursor.u8() === 1;
  const name = cursor.text(nameLength);
  const readIndex = (): number => (version >= 18 ? cursor.u32() : cursor.u64());
  const indices = isRun ? readIndex() : cursor.list(size, readIndex);
  return { name, isClassical: key === 'c', isInCircuit, size, indices };
}

function readVariable(cursor: Cursor): VariableRecord {
  const [uuid, usage, nameLength] = [cursor.uuid(), cursor.key(), cursor.u16()];
  const type = readType(cursor);
  return { uuid, name: cursor.text(nameLength), isInput: usage === 'I', type };
}

function readVector(cursor: Cursor): VectorRecord {
  const [nameLength, , uuid] = [cursor.u16(), cursor.u64(), cursor.uuid()];
  return { name: cursor.text(nameLength), uuid };
}

/** With the name that instructions call it by, which ends in something that makes it unique. */
function readCustom(cursor: Cursor, setting: Setting): [string, CustomOperation] {
  const { version, depth } = setting;
  const [nameLength, key] = [cursor.u16(), cursor.key()];
  cursor.skip(8);
  const [hasDefinition, length] = [cursor.u8() !== 0, cursor.u64()];
  const [controls, controlState, baseLength] = [cursor.u32(), cursor.u32(), cursor.u64()];
  const unique = cursor.text(nameLength);
  const payload = cursor.part(hasDefinition ? length : 0);
  const base = cursor.part(baseLength);
  const name = unique.includes('_') ? unique.slice(0, unique.lastIndexOf('_')) : unique;

  if (key === 'p') return [unique, { name: 'PauliEvolution', kind: 'evolution', payload, version }];
  if (key === 'a') {
    return [unique, { name, kind: 'annotated', base: readInstruction(base, setting) }];
  }
  if (!'gic'.includes(key)) damaged('a custom operation is of an unknown kind');
  if (!hasDefinition) return [unique, { name, kind: 'opaque' }];
  const definition = readCircuitRecord(payload, version, deeper(depth));
  const numControls = key === 'c' ? controls : 0;
  return [unique, { name, kind: 'defined', definition, numControls, controlState }];
}

/** Operands are physical qubits already, so the transpiler's layout has no effect. */
function skipLayout(cursor: Cursor, version: number): void {
  const [exists, initial, inputs, final] = [cursor.u8(), cursor.i32(), cursor.i32(), cursor.i32()];
  const [registers] = [cursor.u32(), cursor.i32()];
  if (!exists) return;
  cursor.list(registers, () => readRegister(cursor, version));
  for (let left = initial; left > 0; left--) {
    cursor.skip(4);
    cursor.skip(Math.max(cursor.i32(), 0));
  }
  cursor.skip(4 * (Math.max(inputs, 0) + Math.max(final, 0)));
}

/** Leaves the cursor at the end of the circuit. */
export function readCircuitRecord(cursor: Cursor, version: number, depth: number): CircuitRecord {
  const [nameLength, phaseKey, phaseLength] = [cursor.u16(), cursor.key(), cursor.u16()];
  const sizes = { numQubits: cursor.u32(), numClbits: cursor.u32() };
  const [metadataLength, numRegisters] = [cursor.u64(), cursor.u32()];
  const [numInstructions, numVariables] = [cursor.u64(), cursor.u32()];
  if (sizes.numQubits > LIMITS.qubits || sizes.numClbits > LIMITS.bits) {
    fail(`A circuit may have ${figure(LIMITS.qubits)} qubits and ${figure(LIMITS.bits)} bits.`);
  }
  const name = cursor.text(nameLength);
  const phaseField = cursor.part(phaseLength);
  const metadata = cursor.bytes(metadataLength);
  const registers = new Map(
    cursor
      .list(numRegisters, () => readRegister(cursor, version))
      .filter(({ isClassical, isInCircuit }) => isClassical && isInCircuit)
      .map((register) => [register.name, register]),
  );
  const variables = cursor.list(numVariables, () => readVariable(cursor));
  if (version >= 15) skipAnnotations(cursor, true);
  const vectors = version >= 18 ? cursor.list(cursor.u16(), () => readVector(cursor)) : [];
  const setting = { version, vectors, depth };
  const phase = readValue(phaseKey, phaseField, setting, false);
  const customs = new Map(cursor.list(cursor.u64(), () => readCustom(cursor, setting)));
  const instructions = cursor.list(numInstructions, (index) => {
    try {
      return readInstruction(cursor, setting, sizes);
    } catch (error) {
      throw placed(error, `instruction ${index}`);
    }
  });
  if (version < 18 && cursor.u16() > 0) fail('Pulse calibrations are not supported.');
  skipLayout(cursor, version);
  return { name, metadata, ...sizes, phase, registers, variables, customs, instructions };
}
