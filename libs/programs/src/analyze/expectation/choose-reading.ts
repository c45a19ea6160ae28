import type { BlochVector } from '@shotyard/contracts';
import { bitAt, isPauli, type Dataset, type Span } from '@shotyard/datasets';
import type { PauliString } from '@shotyard/quantum';
import {
  byQubit,
  chanceOf,
  dualsOf,
  effectsOf,
  isPovm,
  type Duals,
  type Effect,
  type Povm,
} from '../duals.ts';
import { ShallowShadows } from '../shallow/shallow-shadows.ts';
import { MatchSums } from './match-sums.ts';
import {
  dualReader,
  matchChance,
  pauliReader,
  shallowReader,
  unitaryReader,
  type Reader,
} from './readers.ts';

export type DualMethod = 'canonical' | 'empirical' | 'marginals';

/** How a dataset's shots become estimates of Pauli strings. */
export interface Reading {
  /** It looks at all of a point's data before it reads any span. */
  readonly adaptive: boolean;
  /** For one string and one setting. */
  seconds(string: PauliString, alone: boolean): number;
  /** About the share of the settings that says anything of a string. For Pauli data, exactly that. */
  chance(string: PauliString): number;
  /** A string's count is the number of settings that match it. */
  readonly countsMatches: boolean;
  readersAt(point: number): Promise<(span: Span) => Reader>;
  /** For Pauli data: a faster way, for strings whose estimates are not added to any other's. */
  matchSums?(strings: readonly PauliString[]): MatchSums;
}

/** As in povm-toolbox, this is added to all of a qubit's chances if one is smaller. */
const LEAST_CHANCE = 1e-5;

/** For each qubit, the number of shots with each outcome. */
async function outcomeCounts(dataset: Dataset, point: number, povm: Povm): Promise<number[][]> {
  const { numQubits, shotsPerSetting: shots } = dataset.header;
  const counts = Array.from({ length: numQubits }, (_, qubit) =>
    effectsOf(povm, qubit).map(() => 0),
  );
  for await (const { block, from, to } of dataset.spans(dataset.whole(point))) {
    counts.forEach((own, qubit) => {
      const plane = block.outcomePlane(qubit);
      for (let setting = from; setting < to; setting++) {
        const first = 2 * block.choice(setting, qubit);
        for (let shot = 0; shot < shots; shot++)
          own[first + bitAt(plane, setting * shots + shot)]++;
      }
    });
  }
  return counts;
}

/** As in povm-toolbox: as many shots of the maximally mixed state are added as there are outcomes. */
function smoothedFrequencies(
  effects: readonly Effect[],
  counts: readonly number[],
  shots: number,
): number[] {
  return effects.map(
    ({ weight }, outcome) =>
      (counts[outcome] + (effects.length * weight) / 2) / (shots + effects.length),
  );
}

/** The canonical estimate of a qubit's state, drawn in so that no outcome seems impossible. */
function estimatedMarginal(
  effects: readonly Effect[],
  counts: readonly number[],
  shots: number,
): number[] {
  const duals = dualsOf(effects);
  const vector = [1, 2, 3].map((part) =>
    counts.reduce(
      (total, count, outcome) => total + (count * duals[4 * outcome + part]) / shots,
      0,
    ),
  );
  const longest = 1 - 1 / Math.sqrt(shots + 1);
  const shrink = Math.min(1, longest / Math.hypot(...vector));
  return vector.map((part) => shrink * part);
}

async function dualsAt(
  dataset: Dataset,
  point: number,
  povm: Povm,
  method: DualMethod,
  marginals: readonly BlochVector[] | undefined,
): Promise<(qubit: number) => Duals> {
  if (method === 'canonical') return byQubit(povm, (effects) => dualsOf(effects));
  const shots = dataset.header.settings * dataset.header.shotsPerSetting;
  const counts = marginals ? [] : await outcomeCounts(dataset, point, povm);
  return byQubit(povm, (effects, qubit) => {
    if (method === 'empirical')
      return dualsOf(effects, smoothedFrequencies(effects, counts[qubit], shots));
    const state = marginals?.[qubit] ?? estimatedMarginal(effects, counts[qubit], shots);
    const chances = effects.map((effect) => chanceOf(effect, state));
    const offset = Math.min(...chances) < LEAST_CHANCE ? LEAST_CHANCE : 0;
    return dualsOf(
      effects,
      chances.map((chance) => chance + offset),
    );
  });
}

/** One over the mean square of a string's canonical estimate in the maximally mixed state. */
function povmChance(povm: Povm): (string: PauliString) => number {
  const meanSquares = byQubit(povm, (effects) => {
    const duals = dualsOf(effects);
    return [1, 2, 3].map((part) =>
      effects.reduce(
        (total, { weight }, outcome) => total + (weight / 2) * duals[4 * outcome + part] ** 2,
        0,
      ),
    );
  });
  return ({ letters, qubits }) =>
    qubits.reduce(
      (chance, qubit, i) => chance / Math.max(1, meanSquares(qubit)['XYZ'.indexOf(letters[i])]),
      1,
    );
}

function remembered(of: (string: PauliString) => number): (string: PauliString) => number {
  const known = new Map<PauliString, number>();
  return (string) => known.get(string) ?? known.set(string, of(string)).get(string)!;
}

/** Methods other than `canonical` are for a POVM alone. */
export function chooseReading(
  dataset: Dataset,
  method: DualMethod,
  marginals: readonly BlochVector[] | undefined,
): Reading {
  const { measurement, numQubits, shotsPerSetting: shots } = dataset.header;
  const fixed = (reader: (span: Span) => Reader): Pick<Reading, 'adaptive' | 'readersAt'> => ({
    adaptive: false,
    readersAt: () => Promise.resolve(reader),
  });
  if (measurement.kind === 'bases' && isPauli(measurement) && method === 'canonical') {
    const chance = remembered((string) => matchChance(string, measurement.bases));
    return {
      ...fixed((span) => pauliReader(span, measurement.bases, chance)),
      matchSums: (strings) => new MatchSums(strings, measurement.bases),
      seconds: (string, alone) =>
        alone && shots === 1
          ? 5e-12 * Math.max(4, string.qubits.length)
          : 3e-11 * (2 + string.qubits.length) * (1 + shots) + 1e-8 * chance(string),
      chance,
      countsMatches: true,
    };
  }
  if (isPovm(measurement)) {
    // Each qubit's empirical trace shrinks a value by about 2 / settings. povm-toolbox has them all,
    // and so have we while their sum stays within about half a standard error.
    const withTraces = 4 * numQubits ** 2 <= dataset.header.settings;
    return {
      adaptive: method !== 'canonical' && !marginals,
      async readersAt(point) {
        const duals = await dualsAt(dataset, point, measurement, method, marginals);
        return (span) => dualReader(span, duals, withTraces);
      },
      seconds: ({ qubits }) => 1e-9 * (4 + shots * (2 + qubits.length)),
      chance: povmChance(measurement),
      countsMatches: false,
    };
  }
  if (measurement.kind === 'brickwork') {
    const shadows = new ShallowShadows(numQubits, measurement.depth);
    return {
      ...fixed((span) => shallowReader(span, shadows)),
      seconds: ({ qubits }) => shadows.seconds(qubits, shots),
      chance: ({ qubits }) => shadows.eigenvalue(qubits),
      countsMatches: false,
    };
  }
  return {
    ...fixed(unitaryReader),
    seconds: ({ qubits }) => 1e-8 + qubits.length * (3e-9 + 5e-11 * shots),
    chance: ({ qubits }) => 3 ** -qubits.length,
    countsMatches: false,
  };
}
