import { InputError } from '@shotyard/contracts';
import { biasBound, chooseScales } from '../../lightcone/scales.ts';
import {
  checkShading,
  joinShading,
  quoteShading,
  shadePart,
  type PartBounds,
} from '../../lightcone/shading.ts';
import type { Subject } from '../../lightcone/speed-limit.ts';
import type { JobContext } from '../../program.ts';
import { mapRows, type Piece, type PubLoad } from '../../pubs/pub-shards.ts';
import { MITIGATION_PATH, type CancellationOptions } from '../methods.ts';
import type { MitigatedPub } from './prepare-pub.ts';

/** All the bounds of a job meet in one reduction. */
const MOST_BOUNDS = 5_000_000;

/** What is cancelled at one point. It is stored with each shard of that point, so it is packed. */
export interface Choice {
  /** One bit for each error term that is cancelled whole. */
  readonly whole: Uint8Array;
  readonly partial: readonly (readonly [term: number, scale: number])[];
  /** For each observable that meets the point. */
  readonly biasBounds: readonly number[];
}

function packChoice(scales: Float64Array, biasBounds: readonly number[]): Choice {
  const whole = new Uint8Array(Math.ceil(scales.length / 8));
  const partial: [number, number][] = [];
  scales.forEach((scale, term) => {
    if (scale === 1) whole[term >> 3] |= 1 << (term & 7);
    else if (scale > 0) partial.push([term, scale]);
  });
  return { whole, partial, biasBounds };
}

/** No choice means that every term is cancelled. */
export function scalesOf(choice: Choice | undefined, terms: number): Float64Array {
  if (!choice) return new Float64Array(terms).fill(1);
  const scales = new Float64Array(terms).map((_, i) => (choice.whole[i >> 3] >> (i & 7)) & 1);
  for (const [term, scale] of choice.partial) scales[term] = scale;
  return scales;
}

/** Shades a light cone for every element of every PUB, and chooses the terms for each point from them. */
export class Chooser {
  /** For each PUB. Its rows go by point, then by observable, then by part. */
  readonly loads: readonly (PubLoad & { readonly parts: number })[];
  readonly #pubs: readonly MitigatedPub[];
  readonly #mitigation: CancellationOptions;

  constructor(pubs: readonly MitigatedPub[], mitigation: CancellationOptions, job: JobContext) {
    this.#pubs = pubs;
    this.#mitigation = mitigation;
    let bounds = 0;
    this.loads = pubs.map(({ path, model, question, sweep, pairing }) => {
      const elements = sweep.rows * pairing.setSize;
      bounds += elements * model.terms.length;
      if (bounds > MOST_BOUNDS) {
        const message = `Each value is shaded for each error term, up to ${MOST_BOUNDS} in all. Split the job.`;
        throw InputError.at(path, message);
      }
      const { parts, quote } = quoteShading(model, question.observables, mitigation);
      checkShading(model, quote, job, [...path, 'circuit'], MITIGATION_PATH);
      return { rows: elements * parts, parts, quote, rowBytes: (24 * model.terms.length) / parts };
    });
  }

  shade(piece: Piece): PartBounds[] {
    const { parts } = this.loads[piece.pub];
    return mapRows(piece, (row) => {
      const subject = this.#subject(piece.pub, Math.floor(row / parts));
      return shadePart(subject, this.#mitigation, row % parts, parts);
    });
  }

  /** Observables that meet one point share its shots, so a term is cancelled as far as any of them needs. */
  choose(pub: number, point: number, found: readonly PartBounds[]): Choice {
    const { model, pairing } = this.#pubs[pub];
    const { parts } = this.loads[pub];
    const scales = new Float64Array(model.terms.length);
    const bounds = Array.from({ length: pairing.setSize }, (_, member) => {
      const element = point * pairing.setSize + member;
      const own = found.slice(element * parts, (element + 1) * parts);
      const { merged } = joinShading(this.#subject(pub, element), own);
      chooseScales(model.terms, merged, this.#mitigation).forEach((scale, term) => {
        scales[term] = Math.max(scales[term], scale);
      });
      return merged;
    });
    return packChoice(
      scales,
      bounds.map((merged) => biasBound(model.terms, merged, scales)),
    );
  }

  #subject(pub: number, element: number): Subject {
    const { model, question, sweep, pairing } = this.#pubs[pub];
    const point = Math.floor(element / pairing.setSize);
    const members = question.sets[pairing.setOf(point)];
    const observable = question.observables[members[element % pairing.setSize]];
    return { model, observable, values: sweep.values(point) };
  }
}
