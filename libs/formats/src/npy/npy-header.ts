import { InputError, quoted } from '@shotyard/contracts';

export interface NpyHeader {
  /** NumPy's letter for the kind of element and its size, such as `i8`. */
  readonly type: string;
  readonly itemBytes: number;
  readonly isLittleEndian: boolean;
  readonly isFortranOrder: boolean;
  readonly shape: readonly number[];
  readonly dataOffset: number;
}

const MAGIC = '\x93NUMPY';
const TYPES = /^([<>|=]?)(b1|[iu][1248]|f[48]|c8|c16|[SU]\d+)$/;
const LONGEST_HEADER = 65_535;
/** As in NumPy. */
const MOST_AXES = 64;

/** The text of the Python dictionary, and where it ends. */
function dictionaryOf(name: string, content: Buffer): [string, number] {
  if (content.length < 12 || content.toString('latin1', 0, MAGIC.length) !== MAGIC) {
    throw InputError.at([name], 'The member is not an array in the NPY format.');
  }
  const [major, minor] = content.subarray(MAGIC.length);
  if (major < 1 || major > 3) {
    throw InputError.at([name], `NPY ${major}.${minor} is not supported, only 1.0 to 3.0.`);
  }
  const start = major === 1 ? 10 : 12;
  const length = content.readUIntLE(8, start - 8);
  if (length > LONGEST_HEADER || start + length > content.length) {
    throw InputError.at([name], "The array's header is truncated or damaged.");
  }
  return [content.toString('latin1', start, start + length), start + length];
}

export function readNpyHeader(name: string, content: Buffer): NpyHeader {
  const [text, dataOffset] = dictionaryOf(name, content);
  const descr = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const tuple = /['"]shape['"]\s*:\s*\(([^()]*)\)/.exec(text);
  // Python 2 wrote long integers with an L.
  const axes = tuple?.[1].split(',').map((axis) => axis.trim().replace(/L$/, ''));
  if (axes?.at(-1) === '') axes.pop();
  if (
    !descr ||
    !order ||
    !axes?.every((axis) => /^\d{1,15}$/.test(axis)) ||
    axes.length > MOST_AXES
  ) {
    throw InputError.at([name], "The array's header is damaged.");
  }
  const given = descr[1] ?? 'structured';
  if (/^.?O/.test(given)) {
    const message =
      'The array holds pickled Python objects, which are never read. Save it with a numeric dtype.';
    throw InputError.at([name], message);
  }
  const [, byteOrder, type] = TYPES.exec(given) ?? [];
  if (!type) {
    const message = `The dtype ${quoted(given)} is not supported. Use bool, an integer, float32, float64, complex64 or complex128.`;
    throw InputError.at([name], message);
  }
  return {
    type,
    itemBytes: Number(type.slice(1)) * (type[0] === 'U' ? 4 : 1),
    isLittleEndian: byteOrder !== '>',
    isFortranOrder: order[1] === 'True',
    shape: axes.map(Number),
    dataOffset,
  };
}
