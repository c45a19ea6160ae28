import { InputError, LIMITS, type ObservableSource, type Path } from '@shotyard/contracts';
import { sum } from '@shotyard/linalg';
import { readSymbolSum, statedWidth, type SymbolTerm } from '@shotyard/quantum';
import type { JobContext } from '../program.ts';
import type { PreparedPub } from '../sampler/prepare.ts';
import { samplesOf, type Samples } from './bitstrings.ts';
import { checkKeys } from './check-keys.ts';
import { HAMILTONIAN, inflateHamiltonian } from './hamiltonian.ts';
import { readBitstrings } from './read-bitstrings.ts';
import { postSelect, type Sector } from './recovery.ts';
import { registerBits } from './registers.ts';
import { prepareCircuit } from './sampled-circuit.ts';
import { JOB } from './sampler-counts.ts';
import type { SubspaceInput } from './schema.ts';
import { spanOf, widthOf, type Span } from './span.ts';

const PARTICLES = ['input', 'particles'];

type Given =
  /** The subspace itself: there is nothing to sample or to draw. */
  | { readonly kind: 'span'; readonly span: Span; readonly keptShare?: number }
  | { readonly kind: 'samples'; readonly samples: Samples };

type Source =
  | Given
  | { readonly kind: 'job'; readonly id: string }
  | { readonly kind: 'circuit'; readonly pub: PreparedPub };

export interface Problem {
  readonly input: SubspaceInput;
  readonly job: JobContext;
  readonly hamiltonian: ObservableSource;
  readonly terms: readonly SymbolTerm[];
  readonly source: Source;
}

/** None without `particles`. The lower half has `alphaBits`. */
export function sectorsOf(
  { particles }: SubspaceInput,
  width: number,
  alphaBits = width / 2,
): Sector[] {
  if (particles === undefined) return [];
  const sector = (start: number, end: number, count: number, path: Path): Sector => {
    if (count <= end - start) return { start, end, particles: count };
    throw InputError.at(path, `There are only ${end - start} orbitals.`);
  };
  if (typeof particles === 'number') return [sector(0, width, particles, PARTICLES)];
  if (!Number.isInteger(alphaBits)) {
    throw InputError.at(PARTICLES, `Bitstrings of ${width} bits have no halves.`);
  }
  return [
    sector(0, alphaBits, particles.alpha, [...PARTICLES, 'alpha']),
    sector(alphaBits, width, particles.beta, [...PARTICLES, 'beta']),
  ];
}

export function checkKept(kept: Samples): Samples {
  if (kept.count > 0) return kept;
  throw InputError.at(PARTICLES, 'No bitstring has the right number of particles.');
}

export function keptShareOf(kept: Samples, all: Samples): number {
  const total = ({ weights }: Samples): number => sum(weights);
  return total(kept) / total(all);
}

/** `path` is what the bitstrings come from. */
export function checkWidth(
  input: SubspaceInput,
  hamiltonian: ObservableSource,
  width: number,
  path: Path,
): void {
  const stated = statedWidth(hamiltonian) ?? width;
  if (stated !== width) {
    throw InputError.at(
      path,
      `The bitstrings have ${width} bits, but the Hamiltonian's width is ${stated}.`,
    );
  }
  if (width < 1 || width > LIMITS.qubits) {
    throw InputError.at(
      path,
      `A bitstring has 1 to ${LIMITS.qubits} bits, but these have ${width}.`,
    );
  }
  if (input.product && width % 2 === 1) {
    throw InputError.at(['input', 'product'], `Bitstrings of ${width} bits have no halves.`);
  }
  if (input.alpha === undefined) sectorsOf(input, width);
}

function readSamples(input: SubspaceInput, key: 'bitstrings' | 'alpha' | 'beta'): Samples {
  const { strings, weights } = readBitstrings(input[key]!, ['input', key]);
  return samplesOf(strings, weights);
}

function readHalves(input: SubspaceInput, hamiltonian: ObservableSource): Given {
  const halves = [readSamples(input, 'alpha'), readSamples(input, 'beta')] as const;
  checkWidth(input, hamiltonian, widthOf(halves), ['input', 'alpha']);
  const sectors = sectorsOf(input, widthOf(halves), halves[0].numBits);
  if (sectors.length === 0) return { kind: 'span', span: halves };
  const [alpha, beta] = halves.map((half, i) =>
    checkKept(postSelect(half, [{ ...sectors[i], start: 0, end: half.numBits }])),
  );
  const keptShare = keptShareOf(alpha, halves[0]) * keptShareOf(beta, halves[1]);
  return { kind: 'span', span: [alpha, beta], keptShare };
}

function readListed(input: SubspaceInput, hamiltonian: ObservableSource): Given {
  const samples = readSamples(input, 'bitstrings');
  checkWidth(input, hamiltonian, samples.numBits, ['input', 'bitstrings']);
  if (input.recovery) return { kind: 'samples', samples };
  const kept = checkKept(postSelect(samples, sectorsOf(input, samples.numBits)));
  if (input.batches) return { kind: 'samples', samples };
  const keptShare = input.particles === undefined ? undefined : keptShareOf(kept, samples);
  return { kind: 'span', span: input.product ? spanOf(kept, true) : [kept], keptShare };
}

/** With the width of its bitstrings, as far as it is known before an earlier job is read. */
function readSource(
  input: SubspaceInput,
  hamiltonian: ObservableSource,
  job: JobContext,
): [Source, number] {
  if (input.job !== undefined) {
    job.earlierJobs.check(input.job, 'sampler', JOB);
    const width = statedWidth(hamiltonian);
    if (width !== undefined) checkWidth(input, hamiltonian, width, HAMILTONIAN);
    return [{ kind: 'job', id: input.job }, LIMITS.qubits];
  }
  if (input.circuit !== undefined) {
    const pub = prepareCircuit(input.circuit, { ...input, shots: input.shots! }, job);
    const { size } = registerBits(pub.registers, input.register);
    checkWidth(input, hamiltonian, size, ['input', 'circuit']);
    return [{ kind: 'circuit', pub }, size];
  }
  const source = (input.alpha === undefined ? readListed : readHalves)(input, hamiltonian);
  return [source, widthOf(source.kind === 'span' ? source.span : [source.samples])];
}

export function prepare(input: SubspaceInput, job: JobContext): Problem {
  checkKeys(input);
  const hamiltonian = inflateHamiltonian(input.hamiltonian);
  const [source, width] = readSource(input, hamiltonian, job);
  const terms = readSymbolSum(hamiltonian, width, HAMILTONIAN);
  return { input, job, hamiltonian, terms, source };
}
