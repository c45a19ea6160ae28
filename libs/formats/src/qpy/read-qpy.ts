import { deflateSync, inflateSync } from 'node:zlib';
import { once, type Circuit } from '@shotyard/circuit';
import { formatBytes, InputError, LIMITS, type Path, type QpySource } from '@shotyard/contracts';
import type { CircuitReading } from '../circuit-reading.ts';
import { counted } from '../counted.ts';
import { parseJson } from '../json/parse-json.ts';
import { damaged, fail, figure, reportAt } from './fault.ts';
import type { QpySynthesis } from './library/gate-request.ts';
import { lowerCircuit } from './lowering/lower-circuit.ts';
import { Cursor } from './records/cursor.ts';
import { readCircuitRecord } from './records/read-circuit-record.ts';
import type { CircuitRecord } from './records/records.ts';

export type { QpySynthesis };

const MAGIC = Buffer.from('QISKIT');
const OLDEST = 13;
const NEWEST = 18;
/** The first version that says where each circuit starts. */
const WITH_OFFSETS = 16;
const COUNT_AT = 10;
const HEADER_BYTES = 20;
const BYTES_PER_STEP = 4;

/** One circuit of a file. It is read when first asked for, which may throw an `InputError`. */
export interface QpyCircuit {
  readonly circuit: Circuit;
  readonly reading: CircuitReading;
  readonly name: string;
  /** Empty if it is not strict JSON, as when Python wrote a NaN into it. */
  readonly metadata: unknown;
  /** What can be had without building the circuit. `metadata` is the text that Python wrote. */
  outline(): { metadata: string; registers: { name: string; size: number }[]; fileBytes: number };
  /** The circuit alone, in the form that a job takes. */
  source(): QpySource;
}

const startsAsQpy = (bytes: Uint8Array): boolean => MAGIC.equals(bytes.subarray(0, MAGIC.length));

/** Whether the bytes start as a QPY file or as zlib's usual header, which no circuit's text does. */
export function isQpy(bytes: Uint8Array): boolean {
  return startsAsQpy(bytes) || (bytes[0] === 0x78 && [0x01, 0x5e, 0x9c, 0xda].includes(bytes[1]));
}

function inflated(bytes: Uint8Array): Buffer {
  const tooLarge = `A QPY file may have ${formatBytes(LIMITS.qpyBytes)}, once it is inflated.`;
  if (bytes.length > LIMITS.qpyBytes) fail(tooLarge);
  let file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (isQpy(file) && !startsAsQpy(file)) {
    try {
      file = inflateSync(file, { maxOutputLength: LIMITS.qpyBytes });
    } catch (error) {
      if (error instanceof RangeError) fail(tooLarge);
      damaged('it cannot be inflated');
    }
  }
  return startsAsQpy(file) ? file : fail('This is not a QPY file, plain or compressed with zlib.');
}

interface Part {
  readonly start: number;
  readonly end: number;
  readonly record: () => CircuitRecord;
}

function partsOf(file: Buffer): Part[] {
  const cursor = new Cursor(file, MAGIC.length);
  const version = cursor.u8();
  if (version < OLDEST || version > NEWEST) {
    fail(
      `QPY ${version} is not supported, only ${OLDEST} to ${NEWEST}. ` +
        'Save the circuit with qpy.dump(circuit, file, version=17).',
    );
  }
  cursor.skip(3);
  const [count, , kind] = [cursor.u64(), cursor.key(), cursor.key()];
  if (kind !== 'q') fail('The QPY file holds something other than circuits.');
  if (count > LIMITS.pubs) fail(`A QPY file may hold at most ${figure(LIMITS.pubs)} circuits.`);
  if (version < WITH_OFFSETS) {
    return cursor.list(count, () => {
      const start = cursor.offset;
      const record = readCircuitRecord(cursor, version, 0);
      return { start, end: cursor.offset, record: () => record };
    });
  }
  const starts = cursor.list(count, () => cursor.u64());
  return starts.map((start, index) => {
    const end = starts[index + 1] ?? file.length;
    if (start < cursor.offset || start >= end || end > file.length) {
      damaged('its table of circuits is wrong');
    }
    return {
      start,
      end,
      record: once(() => readCircuitRecord(new Cursor(file, start, end), version, 0)),
    };
  });
}

function fileOf(file: Buffer, { start, end }: Part): Buffer {
  const head = Buffer.alloc(HEADER_BYTES + (file[MAGIC.length] >= WITH_OFFSETS ? 8 : 0));
  file.copy(head, 0, 0, HEADER_BYTES);
  head.writeBigUInt64BE(1n, COUNT_AT);
  if (head.length > HEADER_BYTES) head.writeBigUInt64BE(BigInt(head.length), HEADER_BYTES);
  return Buffer.concat([head, file.subarray(start, end)]);
}

/** Before 2.4, Qiskit counted a loop's index as a parameter, so its clients send a column for it. */
function listsLoopIndices(file: Buffer): boolean {
  const [major, minor] = file.subarray(MAGIC.length + 1);
  return major < 2 || (major === 2 && minor < 4);
}

function metadataOf({ metadata }: CircuitRecord): unknown {
  try {
    return parseJson(metadata.toString()) ?? {};
  } catch (error) {
    if (error instanceof InputError) return {};
    throw error;
  }
}

/** The circuits of a QPY file, plain or compressed with zlib. Faults are `InputError`s at `path`. */
export function openQpy(bytes: Uint8Array, synthesis: QpySynthesis, path: Path): QpyCircuit[] {
  const file = reportAt(path, () => inflated(bytes));
  return reportAt(path, () => partsOf(file)).map((part) => {
    const record = (): CircuitRecord => reportAt(path, part.record);
    const reading = once(() => {
      const lowered = reportAt(path, () =>
        lowerCircuit(part.record(), synthesis, listsLoopIndices(file)),
      );
      return { ...lowered, steps: lowered.steps + Math.ceil(file.length / BYTES_PER_STEP) };
    });
    return {
      get circuit() {
        return reading().circuit;
      },
      get reading() {
        return reading();
      },
      get name() {
        return record().name;
      },
      get metadata() {
        return metadataOf(record());
      },
      outline: () => ({
        metadata: record().metadata.toString(),
        registers: [...record().registers.values()].map(({ name, size }) => ({ name, size })),
        fileBytes: file.length,
      }),
      source: () => ({ qpy: deflateSync(fileOf(file, part)).toString('base64') }),
    };
  });
}

/** Reads the `{qpy, index?}` at `path` of a request. */
export function readQpySource(
  { qpy, index }: QpySource,
  synthesis: QpySynthesis,
  path: Path,
): CircuitReading {
  const circuits = openQpy(Buffer.from(qpy, 'base64'), synthesis, path);
  const held = `The QPY file holds ${counted(circuits.length, 'circuit')}`;
  if (index === undefined && circuits.length !== 1) {
    throw InputError.at(path, circuits.length ? `${held}. Choose one with "index".` : `${held}.`);
  }
  const chosen = circuits.at(index ?? 0);
  if (!chosen) throw InputError.at([...path, 'index'], `${held}, counted from 0.`);
  return chosen.reading;
}
