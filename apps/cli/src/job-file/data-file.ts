import { extname } from 'node:path';
import { deflateSync } from 'node:zlib';
import { formatBytes, InputError, LIMITS, messageOf, type QpySource } from '@shotyard/contracts';
import { decodeText, inflateXz, isQpy, isXz, parseJson } from '@shotyard/formats';
import { LineCounter, parseDocument } from 'yaml';
import { readBytes } from '../files.ts';

/** A file in UTF-16 is twice the size of what is sent. */
const LARGEST_FILE = 2 * LIMITS.bodyBytes;

function parseYaml(text: string): unknown {
  const lineCounter = new LineCounter();
  const document = parseDocument(text.replace(/\r\n?/g, '\n'), {
    lineCounter,
    prettyErrors: false,
    merge: true,
    // A label such as 01 must not become the number 1.
    stringKeys: true,
  });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const { line, col: column } = lineCounter.linePos(fault.pos[0]);
    throw InputError.at([], `This is not valid YAML: ${fault.message}.`, { line, column });
  }
  try {
    return document.toJS({ maxAliasCount: LIMITS.pubs });
  } catch (error) {
    throw InputError.at([], `This is not valid YAML: ${messageOf(error)}.`);
  }
}

/** JSON would send any other number as `null`, which in a campaign leaves the key out. */
function checkValues(value: unknown, path: (string | number)[]): void {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw InputError.at(path, 'Must be a finite number.');
  }
  if (typeof value !== 'object' || value === null) return;
  // YAML's aliases can make a value that contains itself.
  if (path.length > LIMITS.jsonDepth) {
    throw InputError.at([], `Values nest more than ${LIMITS.jsonDepth} deep.`);
  }
  for (const [step, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    path.push(step);
    checkValues(item, path);
    path.pop();
  }
}

function kindOf(path: string, text: string): 'json' | 'yaml' | 'text' {
  const extension = extname(path).toLowerCase();
  if (extension === '.yaml' || extension === '.yml') return 'yaml';
  if (extension === '.json' || /^\s*[[{]/.test(text)) return 'json';
  return !extension.startsWith('.qasm') && /^program *:/m.test(text) ? 'yaml' : 'text';
}

/** QPY shrinks about tenfold, so a large circuit still fits a job. */
function qpyCircuit(file: Uint8Array): QpySource {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  const isCompressed = bytes.toString('latin1', 0, 6) !== 'QISKIT';
  return { qpy: (isCompressed ? bytes : deflateSync(bytes)).toString('base64') };
}

/**
 * The value of a JSON or YAML file, the circuit of a QPY file, or the text of any other. Each may
 * be compressed with xz. Faults are `InputError`s.
 */
export function readDataFile(file: string): unknown {
  const limit = `the ${formatBytes(LIMITS.bodyBytes)} of a job`;
  const stored = readBytes(file, LARGEST_FILE, limit);
  const path = file.replace(/\.xz$/i, '');
  const bytes = isXz(stored) || path !== file ? inflateXz(stored, LIMITS.xzBytes, []) : stored;
  if (isQpy(bytes)) return qpyCircuit(bytes);
  if (extname(path).toLowerCase() === '.qpy') throw InputError.at([], 'This is not a QPY file.');
  const text = decodeText(bytes);
  if (text.trim() === '') throw InputError.at([], 'The file is empty.');
  const kind = kindOf(path, text);
  if (kind === 'text') return text.trimEnd();
  const value = kind === 'json' ? parseJson(text) : parseYaml(text);
  checkValues(value, []);
  return value;
}
