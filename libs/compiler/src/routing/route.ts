import { RandomStream } from '@shotyard/linalg';
import { costAt } from '../layout/demands.ts';
import { firstGuess, type Ground } from '../layout/first-guess.ts';
import { Layout } from '../layout/layout.ts';
import { splitEnding, splitOpening } from '../passes/ending.ts';
import { moved, type Step } from '../steps.ts';
import { dependenciesOf, type Dependencies } from './dependencies.ts';
import { SwapInserter } from './insert-swaps.ts';
import { sabre, type Route } from './sabre.ts';
import { TACTICS } from './tactics.ts';

/** Steps on physical qubits. Entry i of a layout is the place of qubit i. */
export interface Routed {
  readonly steps: readonly Step[];
  readonly initial: ArrayLike<number>;
  readonly final: ArrayLike<number>;
}

/** Effort is counted in nodes routed, never in time, so that the result is reproducible. */
const NODES_TO_ROUTE = 150_000;
const MOST_TRIALS = 20;
/** Forward passes in a trial. A backward pass between two turns the end into a better start. */
const ROUNDS = 3;
const SCATTERS = [0.01, 1, 0.01, 4];

export interface Start {
  /** The layout to begin with, if it is not for the router to choose. */
  readonly fixed?: Int32Array;
  /** As much as fits without swaps. */
  readonly partial?: Int32Array;
}

function bestRoute(
  dependencies: Dependencies,
  ground: Ground,
  { fixed, partial }: Start,
  random: RandomStream,
): { route: Route; initial: Layout } {
  const { target, demands } = ground;
  const { graph } = target;
  const { forward, backward, pairs, steps } = dependencies;
  const passes = NODES_TO_ROUTE / (steps.length + 1);
  const rounds = fixed || passes < 3 ? 1 : ROUNDS;
  const trials = Math.min(Math.ceil(passes / (2 * rounds - 1)), MOST_TRIALS);
  const withPartners = demands.flatMap(({ partners }, qubit) => (partners.size > 0 ? qubit : []));
  const order = new Set([...new Set(pairs), ...withPartners].filter((qubit) => qubit >= 0));
  const ownCosts = ({ places }: Layout): number =>
    withPartners.reduce((sum, qubit) => sum + costAt(demands[qubit], places[qubit], target), 0);

  let best: { route: Route; initial: Layout; cost: number } | undefined;
  for (let trial = 0; trial < trials; trial++) {
    const tactics = TACTICS[trial % TACTICS.length];
    const scatter = SCATTERS[trial % SCATTERS.length];
    const layout = new Layout(
      fixed ?? firstGuess(ground, order, scatter, random, trial === 1 ? partial : undefined),
    );
    for (let round = 0; round < rounds; round++) {
      if (round > 0) sabre(graph, dependencies, backward, layout, tactics, random);
      const initial = layout.copy();
      const route = sabre(graph, dependencies, forward, layout, tactics, random);
      const cost = route.cost + ownCosts(layout);
      if (!best || cost < best.cost) best = { route, initial, cost };
    }
  }
  return best!;
}

/** Chooses a layout and inserts swaps. They all lie between first resets and final measurements. */
export function route(steps: readonly Step[], ground: Ground, start: Start): Routed {
  const random = new RandomStream('routing');
  const { opening, rest } = splitOpening(steps);
  const { body, ending } = splitEnding(rest, { pastBarriers: true });
  const dependencies = dependenciesOf(body);
  const best = bestRoute(dependencies, ground, start, random);
  const layout = best.initial.copy();
  const output = opening.map((step) => moved(step, layout.places));
  new SwapInserter(ground.target.graph, layout, random).follow(dependencies, best.route, output);
  for (const step of ending) output.push(moved(step, layout.places));
  return { steps: output, initial: best.initial.places, final: layout.places };
}
