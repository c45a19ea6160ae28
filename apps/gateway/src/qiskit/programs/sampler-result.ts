import { formatBytes, InputError, LIMITS } from '@shotyard/contracts';
import { NpyArray } from '@shotyard/formats';
import { primitiveResult, StoredArrays, type PubResult } from './primitive-result.ts';
import type { PrimitiveNote, PubNote, Register } from './pubs.ts';
import { Pieces, tagged, taggedArray } from './tagged.ts';
import type { ResultFiles } from './translation.ts';

const CLASSES = { pub: 'SamplerPubResult', field: 'BitArray' };
const SHOTS_AT_ONCE = 10_000;
const [REGISTERS, COUNTS] = ['"registers":', ',"counts":'];

export type SamplerNote = PrimitiveNote<PubNote & { readonly registers?: readonly Register[] }>;

/** Each PUB's, without parsing the counts. Within a name, the quotes of these keys are escaped. */
export function registersIn(json: Uint8Array): Register[][] {
  const text = Buffer.from(json.buffer, json.byteOffset, json.length);
  const found: Register[][] = [];
  for (let at = text.indexOf(REGISTERS); at >= 0; at = text.indexOf(REGISTERS, at)) {
    const start = at + REGISTERS.length;
    at = text.indexOf(COUNTS, start);
    found.push(JSON.parse(text.toString('utf8', start, at)) as Register[]);
  }
  return found;
}

/** Nested lists of every shot as a hexadecimal number. */
function* samplesOf(array: NpyArray): Generator<string> {
  const data = array.bytes('');
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
  const [shots, width] = array.shape.slice(-2);
  let at = 0;
  const next = (): string => {
    const digits = bytes.toString('hex', at, (at += width));
    return `"0x${digits.replace(/^0+/, '') || '0'}"`;
  };
  function* level(axis: number): Generator<string> {
    const isShots = axis === array.shape.length - 2;
    for (let i = 0; i < array.shape[axis]; i += isShots ? SHOTS_AT_ONCE : 1) {
      yield i === 0 ? '[' : ',';
      if (isShots) yield Array.from({ length: Math.min(SHOTS_AT_ONCE, shots - i) }, next).join();
      else yield* level(axis + 1);
    }
    yield ']';
  }
  yield* level(0);
}

/** A shot of one byte takes seven as text. */
function checkPlainSize(stored: StoredArrays, registers: readonly (readonly Register[])[]): void {
  let bytes = 0;
  for (const [pub, own] of registers.entries()) {
    for (const { name } of own) {
      const { shape, size } = stored.archive.array(`pub${pub}_${name}`);
      bytes += 2 * size + 5 * shape.slice(0, -1).reduce((a, b) => a * b);
    }
  }
  if (bytes <= LIMITS.resultBytes) return;
  const limit = formatBytes(LIMITS.resultBytes);
  throw InputError.at([], `As text these shots take over ${limit}. Fetch the npz result from /v1.`);
}

function pubResult(
  stored: StoredArrays,
  pub: number,
  registers: readonly Register[],
  note: PubNote | undefined,
): PubResult {
  let shape: readonly number[] = [];
  const fields = registers.map(({ name, size }): [string, object] => {
    const file = stored.archive.file(`pub${pub}_${name}`);
    const array = new NpyArray(name, file);
    shape = array.shape;
    return stored.isTagged
      ? [name, tagged('BitArray', { array: taggedArray(file), num_bits: size })]
      : [name, { samples: new Pieces(samplesOf(array)), num_bits: size }];
  });
  return {
    shape: shape.slice(0, -2),
    fields: Object.fromEntries(fields),
    metadata: { shots: shape.at(-2), ...stored.metadataOf(pub, note) },
  };
}

export function samplerResult(
  { npz, json }: ResultFiles,
  note: SamplerNote | undefined,
): Iterable<string> {
  const stored = new StoredArrays(npz!, note?.isTagged ?? true);
  const registers = json ? registersIn(json) : note!.pubs.map((pub) => pub.registers!);
  if (!stored.isTagged) checkPlainSize(stored, registers);
  function* pubs(): Generator<PubResult> {
    for (const [pub, own] of registers.entries())
      yield pubResult(stored, pub, own, note?.pubs[pub]);
  }
  return primitiveResult(pubs(), {}, stored.isTagged ? CLASSES : undefined);
}
