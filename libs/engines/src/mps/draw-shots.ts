import type { Matrix, RandomStream } from '@shotyard/linalg';
import type { Shots } from '../backend.ts';
import type { Chain } from './chain.ts';

export interface Drawing {
  readonly shots: Shots;
  readonly random: RandomStream;
  /** The places in a shot that each site's outcome goes to. It ends with the last site read. */
  readonly placesOf: readonly (readonly number[] | undefined)[];
  /** 2 x 2 unitaries, one after another. */
  readonly rotations: Float64Array;
  /** Which rotation comes before a place is read in a shot. Absent means the first. */
  readonly choiceFor?: (shot: number, place: number) => number;
}

const EMPTY_PREFIX: Matrix = { rows: 1, cols: 1, data: Float64Array.of(1, 0) };

/** How many shots go along the chain together: few enough that their vectors stay in cache. */
export function batchSize(bond: number): number {
  return Math.max(256, Math.floor(2 ** 13 / bond));
}

function drawBatch(chain: Chain, drawing: Drawing, batch: Uint32Array): void {
  const { shots, random, placesOf, rotations, choiceFor } = drawing;
  const { data } = shots;
  const stride = Math.ceil(shots.numBits / 8);
  const [choices, rows, outcomes] = [0, 1, 2].map(() => new Int32Array(batch.length));
  const uniforms = new Float64Array(batch.length);
  const draws = { rotations, choices, uniforms, rows, outcomes };
  let prefixes = EMPTY_PREFIX;
  for (let site = 0; site < placesOf.length; site++) {
    // A site that is not read is measured all the same, in whatever basis, and that traces it out.
    const places = placesOf[site] ?? [];
    for (let i = 0; i < batch.length; i++) uniforms[i] = random.uniform();
    if (choiceFor && places.length > 0) {
      for (let i = 0; i < batch.length; i++) choices[i] = choiceFor(batch[i], places[0]);
    }
    prefixes = chain.kernels.draw(chain.kernels.multiply(prefixes, chain.fromLeft(site)), draws);
    // Across a bond of 1 the past no longer matters, so all shots can share a row again.
    if (prefixes.cols === 1) {
      prefixes = EMPTY_PREFIX;
      rows.fill(0);
    }
    for (const place of places) {
      for (let i = 0; i < batch.length; i++) {
        data[batch[i] * stride + (place >> 3)] |= outcomes[i] << (place & 7);
      }
    }
  }
}

/** Measures site after site for the shots with these numbers. Those that agree so far share work. */
export function drawShots(chain: Chain, drawing: Drawing, numbers: Uint32Array): void {
  if (drawing.placesOf.length === 0) return;
  chain.moveCentre(0);
  const size = batchSize(chain.largestBond);
  for (let first = 0; first < numbers.length; first += size) {
    drawBatch(chain, drawing, numbers.subarray(first, first + size));
  }
}
