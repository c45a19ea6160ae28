import type { Circuit } from '@shotyard/circuit';
import { InputError, quoted, type Path } from '@shotyard/contracts';
import type { Abilities, Refusal } from '@shotyard/engines';
import { ResultSize } from '../job-size.ts';
import type { JobContext } from '../program.ts';
import { sizeOf } from '../pubs/shape.ts';
import { readSweep } from '../pubs/sweep.ts';
import { preparePub, type PreparedPub } from '../sampler/prepare.ts';
import { readArguments } from './arguments.ts';
import { whyNotCoupled } from './couplings.ts';
import { circuitElements, samplexElements, type Elements } from './elements.ts';
import { Budget } from './samplex/assembly.ts';
import { Samplex } from './samplex/samplex.ts';
import type { ExecutorInput, ExecutorPub } from './schema.ts';

/** A bit of an output: a digit and a comma in the JSON, and a byte in the npz. */
const OUTPUT_BIT_BYTES = 3;
/** An output's entry in the JSON, and its headers in the npz, beside its name. */
const OUTPUT_BYTES = 512;

export interface PreparedExecution extends PreparedPub {
  readonly elements: Elements;
}

/** Reads the samplexes of one job. One that several PUBs repeat is read once. */
function samplexReader(): (text: string, path: Path) => Samplex {
  const budget = new Budget();
  const read = new Map<string, Samplex>();
  return (text, path) => {
    if (!read.has(text)) read.set(text, new Samplex(text, path, budget));
    return read.get(text)!;
  };
}

function checkTemplate(
  { parameters, registers }: Circuit,
  { numValues, outputs }: Samplex,
  path: Path,
): void {
  const names = new Set(outputs.map(({ name }) => name));
  const clash = registers.find(({ name }) => names.has(name));
  if (clash) {
    const message = `The register ${quoted(clash.name)} has the name of an output of the samplex.`;
    throw InputError.at([...path, 'circuit'], message);
  }
  if (parameters.length === numValues) return;
  const message =
    `The samplex gives ${numValues} values, but the circuit has ${parameters.length} parameters. ` +
    'The circuit must be the template that was built with the samplex.';
  throw InputError.at([...path, 'circuit'], message);
}

export function prepare(input: ExecutorInput, job: JobContext): PreparedExecution[] {
  const size = new ResultSize();
  const readSamplex = samplexReader();

  const elementsOf = (pub: ExecutorPub, index: number, circuit: Circuit, path: Path): Elements => {
    const at = (key: keyof ExecutorPub): Path => [...path, key];
    const { shape = [] } = pub;
    if (pub.samplex === undefined) {
      if (pub.arguments) throw InputError.at(at('arguments'), 'Only a "samplex" takes arguments.');
      return circuitElements(job.sweep(pub.parameters, circuit, at('parameters')), shape, path);
    }
    const samplex = readSamplex(pub.samplex, at('samplex'));
    checkTemplate(circuit, samplex, path);
    const sweep = readSweep(pub.parameters, samplex.parameters, at('parameters'));
    const given = readArguments(pub.arguments ?? {}, samplex.inputs, at('arguments'));
    const random = job.random.fork(index);
    return samplexElements({ samplex, sweep, ...given, random }, shape, path);
  };

  return input.pubs.map((pub, index) => {
    const path = ['input', 'pubs', index];
    const circuit = job.circuit(pub.circuit, [...path, 'circuit']);
    const elements = elementsOf(pub, index, circuit, path);
    const { shape, outputs, numBits, seconds, quotedRows } = elements;
    const rows = sizeOf(shape);
    const names = outputs.reduce((sum, { name }) => sum + OUTPUT_BYTES + 9 * name.length, 0);
    size.add(names + rows * numBits * OUTPUT_BIT_BYTES, path);

    const sweep = { shape, rows, values: (row: number) => elements.sample(row).values };
    const whyNot = (abilities: Abilities): Refusal | undefined =>
      pub.samplex === undefined ? undefined : whyNotCoupled(circuit, abilities);
    const sampled = preparePub(
      { circuit, sweep, shots: input.shots, quotedRows, whyNot },
      path,
      job,
      size,
    );
    const { quote, rowBytes } = sampled.load;
    const load = {
      ...sampled.load,
      // Not their sum: a device's price is what fills its runs exactly.
      quote: { ...quote, seconds: Math.max(quote.seconds, seconds) },
      rowBytes: rowBytes + numBits,
    };
    return { ...sampled, load, elements };
  });
}
