import { upTo } from '@shotyard/linalg';
import { demandsOf, fillPlaces, layoutCost, type Demand } from './layout/demands.ts';
import { embed } from './layout/embed.ts';
import type { Ground } from './layout/first-guess.ts';
import type { PairSynthesis } from './pair-synthesis.ts';
import { elideSwaps, simplify, type Permuted } from './passes/simplify.ts';
import { route, type Routed, type Start } from './routing/route.ts';
import { countLinks, moved, type Step } from './steps.ts';
import type { Target } from './target/target.ts';

export interface Site {
  readonly target: Target;
  /** The qubits below this are the circuit's, and the others spares. */
  readonly width: number;
  readonly synthesis: PairSynthesis;
  readonly regions: Ground['regions'];
  /** The user's layout, with -1 for the spare qubits. */
  readonly given: Int32Array | undefined;
}

/** Up to this many links, a circuit is routed both with its swaps and without. */
const WORTH_ROUTING_TWICE = 5000;

function onPlaces(steps: readonly Step[], places: ArrayLike<number>): Routed {
  return { steps: steps.map((step) => moved(step, places)), initial: places, final: places };
}

/** A layout that needs no swaps, or else where routing should start. */
function survey(demands: readonly Demand[], { target, given }: Site): Int32Array | Start {
  if (given) {
    const fixed = fillPlaces(given, demands, target);
    return layoutCost(demands, fixed, target) < Infinity ? fixed : { fixed };
  }
  const { places, isPerfect } = embed(demands, target);
  if (isPerfect) return fillPlaces(places, demands, target);
  const isConnected = target.graph.components().filter(({ length }) => length > 1).length === 1;
  return isConnected ? { partial: places } : {};
}

/** Routing fixes the shape of a circuit. The same shape may fit where the errors are lower. */
function onBestPlaces(routed: Routed, { target, width }: Site): Routed {
  const demands = demandsOf(routed.steps, target.numQubits);
  const found = embed(demands, target);
  if (!found.isPerfect) return routed;
  const holders = new Set(Array.from(routed.initial).slice(0, width));
  const places = fillPlaces(found.places, demands, target, holders);
  const present = demands.map((_, place) => place);
  if (layoutCost(demands, places, target) >= layoutCost(demands, present, target)) return routed;
  const follow = (layout: ArrayLike<number>): number[] => Array.from(layout, (at) => places[at]);
  const { steps } = onPlaces(routed.steps, places);
  return { steps, initial: follow(routed.initial), final: follow(routed.final) };
}

function placeVariant(
  { steps, places }: Permuted,
  site: Site,
  mayRoute: boolean,
): Routed | undefined {
  const { target, synthesis, regions, given } = site;
  const demands = demandsOf(steps, target.numQubits);
  const start = survey(demands, site);
  let routed: Routed;
  if (start instanceof Int32Array) routed = onPlaces(steps, start);
  else if (mayRoute) {
    routed = route(steps, { target, demands, regions }, start);
    routed = { ...routed, steps: simplify(routed.steps, synthesis) };
    if (target.hasErrors && !given) routed = onBestPlaces(routed, site);
  } else return undefined;
  return { ...routed, final: places.map((qubit) => routed.final[qubit]) };
}

/** Puts simplified steps on coupled physical qubits. The layouts cover all the target's qubits. */
export function place(steps: readonly Step[], site: Site): Routed {
  const { target, synthesis, given } = site;
  const plain = { steps, places: upTo(target.numQubits) };
  const elided = elideSwaps(steps, target.numQubits, synthesis);
  const first = elided ?? plain;
  if (target.isUniform) {
    const taken = new Set(given);
    const spares = plain.places.filter((at) => !taken.has(at)).reverse();
    const layout = given?.map((at) => (at < 0 ? spares.pop()! : at)) ?? plain.places;
    return { ...onPlaces(first.steps, layout), final: first.places.map((qubit) => layout[qubit]) };
  }
  const routed = placeVariant(first, site, true)!;
  const [links, plainLinks] = [countLinks(routed.steps), countLinks(steps)];
  if (!elided || links <= plainLinks) return routed;
  // The swaps that a circuit has may be the very ones that this target needs.
  const other = placeVariant(plain, site, plainLinks <= WORTH_ROUTING_TWICE);
  return other && countLinks(other.steps) < links ? other : routed;
}
