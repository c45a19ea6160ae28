import type { Mistake } from './mistakes.ts';
import { distance, predict, type Distribution, type Flips } from './predict.ts';
import type { Plan, Probe } from './probes.ts';

export interface Verdict {
  readonly passed: boolean;
  readonly lines: readonly string[];
}

/** How far a probe may be from what is expected, once readout error is allowed for. */
const TOLERANCE = 0.25;

/** More than this is not put down to readout, or it would explain a mistake away. */
const MOST_FLIP = 0.15;

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;

function frequencies(shots: readonly number[]): Distribution {
  return [0, 1, 2, 3].map((value) => shots.filter((shot) => shot === value).length / shots.length);
}

function flipsOf([zeros, ones]: readonly Distribution[]): Flips {
  return [0, 1].map((qubit) => {
    const readsOne = (seen: Distribution): number => seen[1 << qubit] + seen[3];
    return [Math.min(readsOne(zeros), MOST_FLIP), Math.min(1 - readsOne(ones), MOST_FLIP)];
  });
}

/** Shots that were made from counts change their value far less often than chance would have it. */
function isGrouped(shots: readonly number[]): boolean {
  const expected = shots.length * frequencies(shots).reduce((rest, share) => rest - share ** 2, 1);
  const changes = shots.filter((shot, i) => i > 0 && shot !== shots[i - 1]).length;
  return expected > 100 && changes < expected / 4;
}

function showProbe(probe: Probe, physical: readonly number[]): string {
  const steps = probe.map(({ gate, qubits, params, bit, condition }) => {
    const test = condition ? `if (c[${condition.bit}] == ${condition.equals}) ` : '';
    const angles = params ? `(${params.map((angle) => angle.toFixed(4)).join(', ')})` : '';
    const on = qubits.map((qubit) => `q[${physical[qubit]}]`).join(', ');
    return `${test}${gate}${angles} ${on}${bit === undefined ? '' : ` -> c[${bit}]`};`;
  });
  return steps.join(' ');
}

function showOutcomes(chances: Distribution, numBits: number): string {
  return chances
    .slice(0, 2 ** numBits)
    .map((chance, value) => `${value.toString(2).padStart(numBits, '0')}: ${percent(chance)}`)
    .join(', ');
}

/** The mistakes that explain all probes about equally well, if any does. */
function diagnose({ probes, visible }: Plan, seen: Distribution[], flips: Flips): string[] {
  // A mistake that spoils the first two probes passes for readout error, so none is tried too.
  const readouts = [flips, undefined];
  const misfit = (twist: Mistake['twist']): number =>
    Math.min(
      ...readouts.map((readout) =>
        Math.max(
          ...probes.map((probe, i) => distance(seen[i], predict(probe.flatMap(twist), readout))),
        ),
      ),
    );
  const misfits = visible.map(({ mistake }) => misfit(mistake.twist));
  const bar = Math.min(Math.min(...misfits) + 0.02, TOLERANCE);
  const fitting = visible.filter((_, i) => misfits[i] <= bar);
  if (fitting.length > 0) {
    return fitting.map(({ mistake }, i) => `${i ? 'Or' : 'It looks'} as if ${mistake.says}.`);
  }
  return ['No one usual mistake explains this. There may be several, or too much noise.'];
}

/** `shots` has, for each probe, the value of each shot in the order given. */
export function judge(plan: Plan, shots: readonly (readonly number[])[]): Verdict {
  const { probes, visible, hidden, subject } = plan;
  const seen = shots.map(frequencies);
  const flips = flipsOf(seen);
  const expected = probes.map((probe) => predict(probe, flips));
  const errors = seen.map((each, i) => distance(each, expected[i]));
  const isNearerToMistake = (i: number): boolean =>
    visible.some(({ mistake, probe }) => {
      if (probe !== i) return false;
      return distance(seen[i], predict(probes[i].flatMap(mistake.twist), flips)) < errors[i];
    });
  const wrong = [...probes.keys()].filter((i) => errors[i] > TOLERANCE || isNearerToMistake(i));

  const numBits = subject.qubits.length;
  const lines = [`Ran ${probes.length} circuits on qubits ${subject.qubits.join(' and ')}.`];
  if (wrong.length > 0) {
    lines.push(`FAILED: ${wrong.length} gave wrong outcomes.`, ...diagnose(plan, seen, flips));
    for (const i of wrong.toSorted((a, b) => probes[a].length - probes[b].length).slice(0, 3)) {
      lines.push(
        '',
        `  ${showProbe(probes[i], subject.qubits)}`,
        `  should give  ${showOutcomes(predict(probes[i]), numBits)}`,
        `  but gave     ${showOutcomes(seen[i], numBits)}`,
      );
    }
    return { passed: false, lines };
  }
  if (shots.some(isGrouped)) {
    lines.push('FAILED: equal shots come together. Give them as they were taken, or shuffled.');
    return { passed: false, lines };
  }
  lines.push(
    `Passed: ${visible.length} usual mistakes are ruled out. Beyond readout error, outcomes ` +
      `are off by at most ${percent(Math.max(...errors))} (${percent(TOLERANCE)} is allowed).`,
  );
  if (hidden.length > 0) {
    lines.push('No circuit was found whose outcomes would show whether:');
    lines.push(...hidden.map(({ says }) => `  ${says}`));
  }
  return { passed: true, lines };
}
