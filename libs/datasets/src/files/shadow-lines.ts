import { formatBytes, InputError, LIMITS, quoted } from '@shotyard/contracts';
import { counted, decodeText } from '@shotyard/formats';
import { PAULI_LETTERS, uniformPauli } from '../bases.ts';
import { Block } from '../block.ts';

/** The first `count` settings of the block are the shots of a file, in uniform Pauli bases. */
export interface ShadowLines {
  readonly block: Block;
  readonly count: number;
}

const [TAB, LF, CR, SPACE, PLUS, MINUS, POINT, ZERO, ONE] = Buffer.from('\t\n\r +-.01');
const UTF8_MARK = Buffer.from('\ufeff');
const LONGEST_WORD = 64;

/** For each byte, its position in `PAULI_LETTERS` or -1. */
const LETTERS = Int8Array.from({ length: 256 }, (_, byte) =>
  PAULI_LETTERS.indexOf(String.fromCharCode(byte & ~0x20)),
);

/** UTF-8 without its mark. Only UTF-16 and UTF-32, whose first character shows them, are decoded. */
function narrowBytes(file: Uint8Array): Buffer {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  if (UTF8_MARK.equals(bytes.subarray(0, 3))) return bytes.subarray(3);
  if (!bytes.subarray(0, 2).some((byte) => byte === 0 || byte === 0xff)) return bytes;
  if (bytes.length > LIMITS.datasetFileBytes) {
    throw InputError.at(
      [],
      `Text of over ${formatBytes(LIMITS.datasetFileBytes)} must be in UTF-8.`,
    );
  }
  return Buffer.from(decodeText(bytes));
}

function isLineEnd(text: Buffer, at: number): boolean {
  return at >= text.length || text[at] === LF || text[at] === CR;
}

function isWordEnd(text: Buffer, at: number): boolean {
  return text[at] === SPACE || text[at] === TAB || isLineEnd(text, at);
}

function skipSpaces(text: Buffer, at: number): number {
  while (text[at] === SPACE || text[at] === TAB) at++;
  return at;
}

function skipBlankLines(text: Buffer, at: number): number {
  while (at < text.length && isWordEnd(text, at)) at++;
  return at;
}

function wordAt(text: Buffer, at: number): string {
  let end = at;
  while (end < at + LONGEST_WORD && !isWordEnd(text, end)) end++;
  return text.toString('utf8', at, end);
}

/** All before a fault is ASCII, so bytes count columns. */
function unexpected(text: Buffer, at: number, wanted: string, note = ''): InputError {
  let [line, lineStart] = [1, 0];
  for (let i = 0; i < at; i++) {
    if (text[i] === LF || (text[i] === CR && text[i + 1] !== LF))
      [line, lineStart] = [line + 1, i + 1];
  }
  const ending = at < text.length ? 'the end of the line' : 'the end of the file';
  const found = isLineEnd(text, at) ? ending : quoted(wordAt(text, at));
  const position = { line, column: at - lineStart + 1 };
  return InputError.at([], `Expected ${wanted}, but found ${found}.${note}`, position);
}

/** The number of qubits, and where its line ends. */
function readFirstLine(text: Buffer): [number, number] {
  const start = skipBlankLines(text, 0);
  const word = wordAt(text, start);
  const numQubits = /^\+?\d+(\.0*)?$/.test(word) ? Number(word) : 0;
  if (numQubits < 1 || numQubits > LIMITS.qubits) {
    const note = ' A dataset is an NPZ archive, or Pauli shadows as text.';
    throw unexpected(text, start, `the number of qubits, from 1 to ${LIMITS.qubits}`, note);
  }
  const end = skipSpaces(text, start + word.length);
  if (!isLineEnd(text, end)) throw unexpected(text, end, 'only the number of qubits on this line');
  return [numQubits, end];
}

/** Where the eigenvalue that begins at `at` ends, or -1 if there is none. */
function endOfEigenvalue(text: Buffer, at: number): number {
  // Signs are random, so a branch on them would often be mispredicted.
  at += Number(text[at] === MINUS) | Number(text[at] === PLUS);
  if (text[at++] !== ONE) return -1;
  if (text[at] === POINT) for (at++; text[at] === ZERO;) at++;
  return isWordEnd(text, at) ? at : -1;
}

/** Reads a line into bit `bit` of three words for each qubit: two of its basis, and its outcome. */
function readLine(text: Buffer, at: number, words: Int32Array, bit: number): number {
  const numQubits = words.length / 3;
  for (let qubit = 0; qubit < numQubits; qubit++) {
    const letter = at < text.length ? LETTERS[text[at]] : -1;
    if (letter < 0 || !isWordEnd(text, at + 1)) {
      throw unexpected(text, at, `X, Y or Z for qubit ${qubit} of ${numQubits}`);
    }
    at = skipSpaces(text, at + 1);
    const end = endOfEigenvalue(text, at);
    if (end < 0) throw unexpected(text, at, `1 or -1 for qubit ${qubit}`);
    words[3 * qubit] |= (letter & 1) << bit;
    words[3 * qubit + 1] |= (letter >> 1) << bit;
    words[3 * qubit + 2] |= Number(text[at] === MINUS) << bit;
    at = skipSpaces(text, end);
  }
  if (isLineEnd(text, at)) return at;
  throw unexpected(text, at, `the end of the line after ${counted(numQubits, 'qubit')}`);
}

export function readShadowLines(file: Uint8Array): ShadowLines {
  const text = narrowBytes(file);
  const [numQubits, firstEnd] = readFirstLine(text);
  // A qubit takes four bytes of a line at least.
  const capacity = Math.ceil(text.length / (4 * numQubits));
  const block = new Block(
    { numQubits, shotsPerSetting: 1, measurement: uniformPauli(numQubits) },
    capacity,
  );
  const planes = Array.from({ length: numQubits }).flatMap((_, qubit) => [
    block.choicePlane(qubit, 0),
    block.choicePlane(qubit, 1),
    block.outcomePlane(qubit),
  ]);
  const words = new Int32Array(planes.length);
  let count = 0;
  let at = skipBlankLines(text, firstEnd);
  if (at === text.length) throw unexpected(text, at, 'a line for each shot');
  for (let word = 0; at < text.length; word++) {
    for (let bit = 0; bit < 32 && at < text.length; bit++, count++) {
      at = skipBlankLines(text, readLine(text, at, words, bit));
    }
    for (let i = 0; i < planes.length; i++) planes[i][word] = words[i];
    words.fill(0);
  }
  return { block, count };
}
