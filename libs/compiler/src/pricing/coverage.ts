import type { AlcovePoint } from './alcove.ts';
import { cut, WEYL_CHAMBER, type Cell } from './cell.ts';
import { haarMeasure } from './haar-measure.ts';
import {
  extended,
  isWithin,
  mirrored,
  ONLY_LOCAL,
  SUBSETS,
  type Polytope,
} from './monodromy-polytope.ts';

/** Bounds on the work, which keep it to about two seconds. */
const MOST_PRODUCTS = 2500;
const MOST_DIVISIONS = 500_000;
/** Integrating over a cell takes about as long as so many divisions. */
const DIVISIONS_PER_INTEGRAL = 30;

export interface PricedGate {
  readonly point: AlcovePoint;
  readonly cost: number;
}

/** What one product of the set's gates can make. */
export interface Region {
  readonly cost: number;
  /** A polytope and its mirror image. */
  readonly polytopes: readonly Polytope[];
  /** The chance that a Haar-random gate is here and in no earlier region. */
  readonly share: number;
}

/** Rounded, so that the order of the terms does not show in a result. */
export function costSum(left: number, right: number): number {
  return Number((left + right).toPrecision(14));
}

/** The part of a cell that is in a polytope, and the convex pieces of the rest. */
function divide(cell: Cell, polytope: Polytope): { inside?: Cell; outside: Cell[] } {
  const outside: Cell[] = [];
  let inside = cell;
  for (const subset of SUBSETS) {
    const { above, below } = cut(inside, subset, polytope[subset]);
    if (!above) return { outside: [cell] };
    if (below) outside.push(below);
    inside = above;
  }
  return { inside, outside };
}

/** A union of polytopes, and the work that it has taken. */
class Covered {
  divisions = 0;
  /** None is within another. The latest, and so most likely the largest, is first. */
  #polytopes: Polytope[] = [];

  /** Gives the Haar measure that it adds. */
  add(polytope: Polytope): number {
    const { inside } = divide(WEYL_CHAMBER, polytope);
    if (!inside) return 0;
    const gained = this.beyond(inside);
    if (gained.length === 0) return 0;
    this.#polytopes = [polytope, ...this.#polytopes.filter((known) => !isWithin(known, polytope))];
    this.divisions += DIVISIONS_PER_INTEGRAL * gained.length;
    return gained.reduce((sum, cell) => sum + haarMeasure(cell), 0);
  }

  /** The pieces of a cell that are not covered. */
  beyond(cell: Cell): Cell[] {
    let pieces = [cell];
    for (const polytope of this.#polytopes) {
      this.divisions += pieces.length;
      pieces = pieces.flatMap((piece) => divide(piece, polytope).outside);
    }
    return pieces;
  }
}

/**
 * Products of the gates, cheapest first, until together they make every two-qubit gate; `undefined`
 * if that takes too many. One that makes nothing beyond a cheaper one is not built on.
 */
export function coverage(gates: readonly PricedGate[]): Region[] | undefined {
  const regions: Region[] = [];
  const covered = new Covered();
  const waiting = [{ cost: 0, polytope: ONLY_LOCAL }];
  let measure = 0;
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (regions.length >= MOST_PRODUCTS || covered.divisions > MOST_DIVISIONS) break;
    const { cost, polytope } = next;
    const isKnown = ({ polytopes }: Region): boolean =>
      polytopes.some((known) => isWithin(polytope, known));
    if (regions.findLast(isKnown)) continue;

    const polytopes = [polytope, mirrored(polytope)];
    const share = polytopes.reduce((sum, part) => sum + covered.add(part), 0);
    regions.push({ cost, polytopes, share });
    measure += share;
    // Gates near SWAP are so rare that the measure alone cannot tell whether they are covered.
    if (measure > 1 - 1e-6 && covered.beyond(WEYL_CHAMBER).length === 0) return regions;
    for (const gate of gates) {
      const longer = { cost: costSum(cost, gate.cost), polytope: extended(polytope, gate.point) };
      const place = waiting.findLastIndex((other) => other.cost > longer.cost);
      waiting.splice(place + 1, 0, longer);
    }
  }
  return undefined;
}
