import { InputError, formatBytes, type Path } from '@shotyard/contracts';
import {
  SHARD_SECONDS,
  whyNotPropagable,
  bytesPerTerm,
  wordsOf,
  type Quote,
} from '@shotyard/engines';
import type { Observable } from '@shotyard/quantum';
import type { JobContext } from '../program.ts';
import type { ErrorModel } from './error-model.ts';
import { mergeBounds } from './merge.ts';
import { plainCone } from './plain-cone.ts';
import { speedLimits, type Subject } from './speed-limit.ts';
import { PRODUCTS_FOR_TERM, ROOM_FOR_TERMS, TermBounder, type Effort } from './term-bounds.ts';

/** Measured on one core of an AMD EPYC. */
const SECONDS = { gate: 3e-5, error: 5e-5, stringAtGate: 5e-9, matrixEntry: 1e-9 };
/** Moving an error is usually given up after so many gates. */
const USUAL_GATES = 100;
/** Each part goes through all gates once more, which is not worth it for fewer terms. */
const FEWEST_IN_PART = 8;
const BYTES = { base: 16 * 2 ** 20, gate: 2000, listedString: 300 };

/** `forward`, `backward` and `always` of each term that a part has. */
export type PartBounds = Float64Array;

/** For each error term. */
export interface Shading {
  readonly forward: Float64Array;
  readonly backward: Float64Array;
  readonly merged: Float64Array;
}

/** Into how many parts the work for any one of the observables is divided, and the price of a part. */
export function quoteShading(
  model: ErrorModel,
  observables: readonly Observable[],
  { maxTerms, maxNormQubits }: Effort,
): { parts: number; quote: Quote } {
  const { numQubits, moments } = model;
  const cone = plainCone(model, observables);
  const gates = moments.reduce((sum, moment) => sum + moment.gates.length, 0);
  const strings = Math.min(maxTerms, 4 ** numQubits);
  const normQubits = Math.min(maxNormQubits, numQubits);
  const termSeconds =
    SECONDS.error +
    (gates + strings * Math.min(cone.gates, USUAL_GATES)) * SECONDS.stringAtGate +
    8 ** normQubits * SECONDS.matrixEntry;
  const seconds = cone.terms.length * termSeconds;
  const setUp = gates * SECONDS.gate;
  const worthwhile = Math.min(
    seconds / Math.max(SHARD_SECONDS, 4 * setUp),
    cone.terms.length / FEWEST_IN_PART,
  );
  const parts = Math.max(1, Math.ceil(worthwhile));

  const longest = observables.reduce((most, { terms }) => Math.max(most, terms.length), 0);
  const listed = strings * (1 + Math.min(longest, PRODUCTS_FOR_TERM)) + 2 * longest;
  const memoryBytes =
    BYTES.base +
    gates * BYTES.gate +
    ROOM_FOR_TERMS * strings * bytesPerTerm(numQubits) +
    listed * (BYTES.listedString + 16 * wordsOf(numQubits)) +
    64 * 4 ** normQubits;
  const quote = {
    seconds: setUp + seconds / parts,
    memoryBytes,
    parallel: false,
    splitShots: false,
  };
  return { parts, quote };
}

/** `effortPath` holds the limits on the effort. */
export function checkShading(
  { moments }: ErrorModel,
  { memoryBytes }: Quote,
  job: JobContext,
  circuitPath: Path,
  effortPath: Path,
): void {
  const reason = whyNotPropagable(moments.flatMap(({ gates }) => gates));
  if (reason) throw InputError.at(circuitPath, `No light cone can be shaded here: ${reason}.`);
  if (memoryBytes <= job.memoryBytes) return;
  const message =
    `Shading would take ${formatBytes(memoryBytes)} of memory, and the largest worker has ` +
    `${formatBytes(job.memoryBytes)}. Keep fewer terms.`;
  throw InputError.at([...effortPath, 'maxTerms'], message);
}

/** The terms in the plain cone are dealt out in turn, since neighbours cost about the same. */
function dealt(cone: readonly number[], part: number, parts: number): number[] {
  return cone.filter((_, i) => i % parts === part);
}

export function shadePart(
  subject: Subject,
  effort: Effort,
  part: number,
  parts: number,
): PartBounds {
  const bounder = new TermBounder(subject, effort);
  const terms = dealt(plainCone(subject.model, [subject.observable]).terms, part, parts);
  const found = terms.map((term) => bounder.bounds(term));
  return Float64Array.from(found.flatMap((one) => [one.forward, one.backward, one.always]));
}

/** From all parts, in order. */
export function joinShading(subject: Subject, parts: readonly PartBounds[]): Shading {
  const { model, observable } = subject;
  const cone = plainCone(model, [observable]).terms;
  const [found, backward, always] = [0, 1, 2].map((offset) => {
    const bounds = new Float64Array(model.terms.length);
    cone.forEach((term, i) => {
      bounds[term] = parts[i % parts.length][3 * Math.floor(i / parts.length) + offset];
    });
    return bounds;
  });
  const forward = speedLimits(subject, found).bounds;
  return { forward, backward, merged: mergeBounds(model, { forward, backward, always }) };
}
