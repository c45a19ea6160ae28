import {
  call,
  customGate,
  eulerCalls,
  type GateCall,
  type Operation,
  type Register,
} from '@shotyard/circuit';
import type { DatasetHeader } from '@shotyard/contracts';
import { writeQasm3 } from '@shotyard/formats';
import { upTo } from '@shotyard/linalg';
import { unitaryAt } from '../bases.ts';
import type { Block } from '../block.ts';
import { brickCalls, bricks } from '../brickwork.ts';
import type { Range } from '../dataset.ts';
import { dilationCalls } from '../dilation.ts';
import { checkExportSize } from './export-size.ts';
import { lettersOfBases } from './plain-bases.ts';
import { forEachSetting, type StoredDataset } from './stored-settings.ts';

type CallsOf = (block: Block, setting: number) => readonly GateCall[];

/** In the order of `PAULI_LETTERS`. */
const PAULI_GATES = [[], ['h'], ['sdg', 'h']];
/** Settings times qubits, in one piece of text. */
const CHUNK_SIZE = 2 ** 14;

/** The ancilla of qubit j is qubit `numQubits + j`. */
function widthOf({ numQubits, measurement }: DatasetHeader): number {
  return measurement.kind === 'dilation' ? 2 * numQubits : numQubits;
}

function gatesOfSettings({ numQubits, measurement }: DatasetHeader): CallsOf {
  if (measurement.kind === 'dilation') {
    const calls = measurement.effects.flatMap((own, qubit) =>
      dilationCalls(own, qubit, numQubits + qubit),
    );
    return () => calls;
  }
  if (measurement.kind === 'brickwork') {
    const layout = bricks(numQubits, measurement.depth);
    return ({ numbers, numbersPerSetting }, setting) =>
      layout.flatMap(({ qubits, firstAngle }) =>
        brickCalls(qubits, (i) => numbers[setting * numbersPerSetting + firstAngle + i]),
      );
  }
  const letters = lettersOfBases(measurement);
  const qubits = upTo(numQubits);
  return (block, setting) =>
    qubits.flatMap((qubit) => {
      const letter = letters[qubit]?.[block.choice(setting, qubit)] ?? -1;
      if (letter >= 0) return PAULI_GATES[letter].map((name) => call(name, [qubit]));
      return call('u', [qubit], eulerCalls(unitaryAt(block, setting, qubit)).at(-1)!.params);
    });
}

function programText(
  header: DatasetHeader,
  operations: Operation[],
  registers: Register[] = [],
): string {
  const numQubits = widthOf(header);
  const numBits = registers.length > 0 ? numQubits : 0;
  return writeQasm3({ numQubits, numBits, registers, parameters: [], operations });
}

function qubitNote({ qubits }: DatasetHeader): Uint8Array[] {
  if (!qubits) return [];
  return [
    Buffer.from(`// In order, the measured qubits are the circuit's ${qubits.join(', ')}.\n`),
  ];
}

/** The gates of the range's one setting, then the measurement of all qubits. */
export function writeSettingProgram(dataset: StoredDataset, range: Range): Uint8Array[] {
  const { header } = dataset;
  const size = header.numQubits;
  const callsOf = gatesOfSettings(header);
  let operations: Operation[] = [];
  forEachSetting(dataset, range, (block, setting) => (operations = [...callsOf(block, setting)]));
  for (let qubit = 0; qubit < widthOf(header); qubit++)
    operations.push({ kind: 'measure', qubit, bit: qubit });
  const registers = [{ name: 'outcome', start: 0, size }];
  if (widthOf(header) > size) registers.push({ name: 'choice', start: size, size });
  return [Buffer.from(programText(header, operations, registers)), ...qubitNote(header)];
}

/** A program that only defines gates: `setting_K` for each setting K of the range. */
export function writeSettingGates(dataset: StoredDataset, range: Range): Uint8Array[] {
  const { header } = dataset;
  const callsOf = gatesOfSettings(header);
  const qubits = upTo(widthOf(header));
  const step = Math.ceil(CHUNK_SIZE / qubits.length);
  const chunks: Uint8Array[] = [];
  for (let start = range.start, bytes = 0; start < range.end; start += step) {
    const end = Math.min(start + step, range.end);
    const calls: GateCall[] = [];
    forEachSetting(dataset, { ...range, start, end }, (block, setting, done) => {
      const gate = customGate(`setting_${start + done}`, qubits.length, 0, callsOf(block, setting));
      calls.push({ kind: 'gate', gate, qubits, params: [] });
    });
    // The writer puts the gates that all settings need first, and the calls after the declaration.
    const text = programText(header, calls);
    const from = chunks.length === 0 ? 0 : text.indexOf('gate setting_');
    const chunk = Buffer.from(text.slice(from, text.indexOf('qubit[')));
    chunks.push(chunk);
    bytes += chunk.length;
    // The settings so far tell the size of the rest.
    const expected = (bytes / (end - range.start)) * (range.end - range.start);
    checkExportSize(expected, 'Choose one "setting", or use "npz".');
  }
  return [...chunks, ...qubitNote(header)];
}
