import type { Circuit } from '@shotyard/circuit';
import { InputError, type Path, type WrittenCircuit } from '@shotyard/contracts';
import type { CircuitReading } from './circuit-reading.ts';
import { readJsonCircuit } from './json-circuit/read-json-circuit.ts';
import { parseAt } from './parse-at.ts';
import { readQasm } from './qasm/parse-qasm.ts';

/** `curl -d @file` drops line ends, after which a comment swallows the statements that follow it. */
function hasLostLineEnds(text: string): boolean {
  const comment = text.indexOf('//');
  return comment >= 0 && text.includes(';', comment) && !/[\r\n]/.test(text);
}

function readText(text: string, path: Path): CircuitReading {
  if (/^[\da-f]{64}$/.test(text))
    throw InputError.at(path, 'Name a stored circuit as {"id": "..."}.');
  if (/^[^\s;]{1,255}\.(qasm\d?|qpy)$/i.test(text)) {
    throw InputError.at(
      path,
      `Expected a circuit's text. In a job file, name a file as {"file": "..."}.`,
    );
  }
  const reading = parseAt(path, () => readQasm(text));
  if (!hasLostLineEnds(text)) return reading;
  const warning =
    'The circuit is one line, so all after its "//" is a comment. With curl, use --data-binary: -d drops line ends.';
  return { ...reading, warnings: [...(reading.warnings ?? []), warning] };
}

/** Reads the circuit at `path` of a request, or throws an `InputError` that says where it is wrong. */
export function readCircuitInFull(source: WrittenCircuit, path: Path): CircuitReading {
  if (typeof source === 'string') return readText(source, path);
  const circuit = readJsonCircuit(source, path);
  return { circuit, steps: 0, declaredParameters: circuit.parameters };
}

export function readCircuit(source: WrittenCircuit, path: Path): Circuit {
  return readCircuitInFull(source, path).circuit;
}
