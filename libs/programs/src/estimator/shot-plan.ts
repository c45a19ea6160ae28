import { InputError, LIMITS, type Path } from '@shotyard/contracts';
import type { BasesWork } from '../execution/executor.ts';
import type { Question } from './estimation.ts';
import { planMeasurements, type MeasurementPlan } from './measurement-plan.ts';

/** The time to read one letter of a string from one outcome. */
const LETTER_SECONDS = 2e-9;

/** The largest standard error to accept, or the shots of each group. */
export type Demand = { readonly precision: number } | { readonly shots: number };

/** The measurements for a question at one precision, whatever the backend. */
export interface ShotPlan {
  /** Infinite where the shots are fixed. */
  readonly precision: number;
  /** Set where the shots are fixed: those of each group. */
  readonly fewestShots?: number;
  /** One for each set. */
  readonly plans: readonly MeasurementPlan[];
  readonly work: BasesWork;
  /** The most that one row takes to go from shots to estimates. */
  readonly seconds: number;
}

export function most<Item>(items: readonly Item[], measure: (item: Item) => number): number {
  return items.reduce((largest, item) => Math.max(largest, measure(item)), 0);
}

export function measuredQubits({ observables }: Question): Pick<BasesWork, 'qubits' | 'turned'> {
  const [measured, turned] = [new Set<number>(), new Set<number>()];
  for (const { terms } of observables) {
    for (const { letters, qubits } of terms) {
      qubits.forEach((qubit, i) => {
        measured.add(qubit);
        if (letters[i] !== 'Z') turned.add(qubit);
      });
    }
  }
  const sorted = (qubits: Set<number>): number[] => [...qubits].sort((a, b) => a - b);
  return { qubits: sorted(measured), turned: sorted(turned) };
}

export function statisticsSeconds({ groups }: MeasurementPlan, numBits: number): number {
  let letters = 0;
  for (const { strings, shots } of groups) {
    const outcomes = Math.min(shots, 2 ** numBits);
    letters += shots + outcomes * strings.reduce((sum, { qubits }) => sum + qubits.length + 1, 0);
  }
  return letters * LETTER_SECONDS;
}

/** `path` is that of the precision or the shots. */
export function planShots(question: Question, demand: Demand, path: Path): ShotPlan {
  const [precision, fewestShots] =
    'shots' in demand ? [Infinity, demand.shots] : [demand.precision];
  const plans = question.sets.map((set) => {
    const members = set.map((index) => question.observables[index]);
    return planMeasurements(members, precision, fewestShots);
  });
  const shots = most(plans, (plan) => plan.shots);
  if (shots > LIMITS.shots) {
    const count = Number.isFinite(shots) ? shots.toPrecision(3) : 'countless';
    const taken = `${count} shots of one state; the limit is ${LIMITS.shots}.`;
    const message = fewestShots
      ? `All the bases together take ${taken}`
      : `A precision of ${precision} takes ${taken} Ask for a larger value, or for 0, which is ` +
        'exact on a simulator.';
    throw InputError.at(path, message);
  }
  const { qubits, turned } = measuredQubits(question);
  const work = { qubits, turned, shots, settings: most(plans, ({ groups }) => groups.length) };
  const seconds = most(plans, (plan) => statisticsSeconds(plan, qubits.length));
  return { precision, fewestShots, plans, work, seconds };
}
