import { bitAt, countOnes, readVector, wordsFor, type Basis, type Span } from '@shotyard/datasets';
import type { PauliString } from '@shotyard/quantum';
import type { Duals } from '../duals.ts';
import type { ShallowShadows } from '../shallow/shallow-shadows.ts';
import type { Matches } from './match-sums.ts';
import { choicesOf, PauliPlanes } from './pauli-planes.ts';

/** Gives each setting of a span its unbiased estimate of a Pauli string. */
export interface Reader {
  /**
   * Adds `factor` times the estimate to `values[setting]`. Returns the sum of the estimates, and
   * the number of settings that say anything of the string.
   */
  add(string: PauliString, factor: number, values: Float64Array): Omit<Matches, 'squares'>;
}

const axisOf = (letter: string): number => 'XYZ'.indexOf(letter);

/** The chance that a setting of Pauli data measures a string. */
export function matchChance(
  { letters, qubits }: PauliString,
  bases: readonly (readonly Basis[])[],
): number {
  return qubits.reduce((chance, qubit, i) => {
    const choices = choicesOf(bases[qubit], letters[i]);
    return chance * choices.reduce((total, choice) => total + bases[qubit][choice].weight, 0);
  }, 1);
}

/** Canonical duals on Pauli data: the measured value over its chance if the bases match, or else 0. */
export function pauliReader(
  span: Span,
  bases: readonly (readonly Basis[])[],
  chanceOf: (string: PauliString) => number,
): Reader {
  const planes = new PauliPlanes(span, bases);
  return {
    add(string, factor, values) {
      const chance = chanceOf(string);
      let [count, total] = [0, 0];
      planes.forEachMatch(string, (setting, mean) => {
        values[setting] += (factor * mean) / chance;
        count++;
        total += mean / chance;
      });
      return { count, total };
    },
  };
}

function eachSetting(
  { from, to }: Span,
  factor: number,
  values: Float64Array,
  estimateAt: (setting: number) => number,
): Omit<Matches, 'squares'> {
  let [count, total] = [0, 0];
  for (let setting = from; setting < to; setting++) {
    const estimate = estimateAt(setting);
    values[setting] += factor * estimate;
    total += estimate;
    if (estimate !== 0) count++;
  }
  return { count, total };
}

/** Uniformly random unitaries: the snapshot of a qubit is 3 U^dagger |s><s| U - I. */
export function unitaryReader(span: Span): Reader {
  const { block } = span;
  const shots = block.form.shotsPerSetting;
  const parities = new Uint32Array(wordsFor(block.settings * shots));
  const vectors: Float64Array[] = [];
  const vectorsOf = (qubit: number): Float64Array => {
    const all = new Float64Array(3 * block.settings);
    const one = new Float64Array(3);
    for (let setting = span.from; setting < span.to; setting++) {
      readVector(block, setting, qubit, one);
      all.set(one, 3 * setting);
    }
    return all;
  };
  return {
    add({ letters, qubits }, factor, values) {
      parities.fill(0);
      const components = qubits.map((qubit, i) => {
        const plane = block.outcomePlane(qubit);
        for (let word = 0; word < plane.length; word++) parities[word] ^= plane[word];
        return (vectors[qubit] ??= vectorsOf(qubit)).subarray(axisOf(letters[i]));
      });
      const sums = eachSetting(span, factor, values, (setting) => {
        let estimate = 1 - (2 * countOnes(parities, setting * shots, shots)) / shots;
        for (const own of components) estimate *= 3 * own[3 * setting];
        return estimate;
      });
      return { ...sums, count: span.to - span.from };
    },
  };
}

/**
 * Any duals of a product POVM. Those from frequencies do not quite have trace 1, so every qubit
 * has a factor in every string: a shot's product of traces, times a ratio for each letter.
 * Without `withTraces`, the qubits outside a string are left out, which is unbiased too.
 */
export function dualReader(
  span: Span,
  dualsFor: (qubit: number) => Duals,
  withTraces: boolean,
): Reader {
  const { block, from, to } = span;
  const { numQubits, shotsPerSetting: shots } = block.form;
  const count = (to - from) * shots;
  const known: Uint16Array[] = [];
  const outcomesOf = (qubit: number): Uint16Array => {
    const plane = block.outcomePlane(qubit);
    const outcomes = new Uint16Array(count);
    for (let setting = from, at = 0; setting < to; setting++) {
      const choice = block.choice(setting, qubit);
      for (let shot = 0; shot < shots; shot++)
        outcomes[at++] = 2 * choice + bitAt(plane, setting * shots + shot);
    }
    return outcomes;
  };
  const multiply = (products: Float64Array, qubit: number, factors: Float64Array): void => {
    const outcomes = (known[qubit] ??= outcomesOf(qubit));
    for (let shot = 0; shot < count; shot++) products[shot] *= factors[outcomes[shot]];
  };
  const column = (qubit: number, part: number): Float64Array =>
    dualsFor(qubit).filter((_, at) => at % 4 === part);
  // A trace of exactly 0 cannot be divided out again.
  const tracesOf = (qubit: number): Float64Array =>
    column(qubit, 0).map((trace) => (withTraces ? trace || 1e-30 : 1));

  const traces = new Float64Array(count).fill(1);
  for (let qubit = 0; withTraces && qubit < numQubits; qubit++)
    multiply(traces, qubit, tracesOf(qubit));
  const products = new Float64Array(count);
  return {
    add({ letters, qubits }, factor, values) {
      products.set(traces);
      qubits.forEach((qubit, i) => {
        const own = tracesOf(qubit);
        multiply(
          products,
          qubit,
          column(qubit, 1 + axisOf(letters[i])).map((part, outcome) => part / own[outcome]),
        );
      });
      return eachSetting(span, factor, values, (setting) => {
        let total = 0;
        for (let at = (setting - from) * shots, end = at + shots; at < end; at++)
          total += products[at];
        return total / shots;
      });
    },
  };
}

export function shallowReader(span: Span, shadows: ShallowShadows): Reader {
  return {
    add: (string, factor, values) =>
      eachSetting(span, factor, values, (setting) => shadows.estimate(string, span.block, setting)),
  };
}
