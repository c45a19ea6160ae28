import { SetupError } from '@shotyard/contracts';
import { RandomStream } from '@shotyard/linalg';
import { mistakesOf, type Mistake } from './mistakes.ts';
import { distance, predict, type Step } from './predict.ts';
import type { Subject } from './subject.ts';

export type Probe = readonly Step[];

export interface Plan {
  readonly subject: Subject;
  /** The first leaves the qubits in 0, and the second turns them to 1. */
  readonly probes: readonly Probe[];
  /** Each with the number of the probe that shows it best. */
  readonly visible: readonly { readonly mistake: Mistake; readonly probe: number }[];
  /** No circuit that was tried gives clearly other outcomes under these. */
  readonly hidden: readonly Mistake[];
}

const ANGLES = [1, -1, 2, -2, 2, -2, 3, -3, 4].map((quarters) => (quarters * Math.PI) / 4);
const TRIES = 600;
/** Enough for any unitary on two qubits. More would drown a probe in noise. */
const MOST_ENTANGLERS = 3;

/** The distance between the outcomes with and without a mistake. */
const CONTRAST = { good: 0.8, least: 0.4 };

const contrast = (probe: Probe, { twist }: Mistake): number =>
  distance(predict(probe), predict(probe.flatMap(twist)));

const measure = (qubit: number, bit: number): Step => ({ gate: 'measure', qubits: [qubit], bit });

const measured = ({ qubits }: Subject, gates: Probe): Probe => [
  ...gates,
  ...qubits.map((_, qubit) => measure(qubit, qubit)),
];

/** The best of many random circuits, improved by small changes. Gates cost, as they add noise. */
function search(subject: Subject, merit: (probe: Probe) => number, needed?: string): Probe {
  const random = new RandomStream('check');
  const pick = <T>(items: readonly T[]): T => items[random.integer(items.length)];
  const anyOf = (gates: Subject['gates']): Step => {
    const { gate, qubits, numParams } = pick(gates);
    const params = Array.from({ length: numParams }, () => pick(ANGLES));
    return numParams > 0 ? { gate, qubits, params } : { gate, qubits };
  };
  const wanted = subject.gates.filter(({ gate }) => gate === needed);
  let [best, bestScore]: [Probe, number] = [[], -Infinity];
  const consider = (gates: Probe): void => {
    const entanglers = gates.filter(({ qubits }) => qubits.length > 1).length;
    if (gates.length > subject.mostGates || entanglers > MOST_ENTANGLERS) return;
    const cost = 0.005 * gates.length + 0.035 * entanglers;
    const value = merit(measured(subject, gates));
    // Whatever shows anything is a better start than the shortest circuit.
    const score = value > 0.01 ? value - cost : -10;
    if (score >= bestScore) [best, bestScore] = [gates, score];
  };
  for (let i = 0; i < TRIES && bestScore < CONTRAST.good; i++) {
    const length = 1 + (i % subject.mostGates);
    const gates = Array.from({ length }, () => anyOf(subject.gates));
    consider(wanted.length > 0 ? gates.with(length >> 1, anyOf(wanted)) : gates);
  }
  for (let i = 0; i < TRIES && bestScore > -10; i++) {
    const added = Array.from({ length: random.integer(3) }, () => anyOf(subject.gates));
    consider(best.toSpliced(random.integer(best.length + 1), random.integer(3), ...added));
  }
  return best;
}

/** Gates that take qubit 0 from 0 to a state that reads 1 with this chance. */
function turn(subject: Subject, chance: number): Probe {
  const gates = subject.gates.filter(({ qubits }) => qubits.join() === '0');
  const merit = (probe: Probe): number => 1 - Math.abs(predict(probe)[1] - chance);
  const found = gates.length > 0 ? search({ ...subject, gates }, merit) : [];
  if (chance === 1 && merit(measured(subject, found)) < 0.99) {
    throw new SetupError('The basis gates cannot turn a qubit from 0 to 1.');
  }
  return found;
}

function firstProbes(subject: Subject): Probe[] {
  const [flip, half] = [turn(subject, 1), turn(subject, 0.5)];
  const flipOther = flip.map((step) => ({ ...step, qubits: [1] }));
  if (subject.qubits.length === 1) return [[], flip, half].map((gates) => measured(subject, gates));
  const plain = [[], [...flip, ...flipOther], flip, half].map((gates) => measured(subject, gates));
  const crossed = [...flip, measure(1, 0), measure(0, 1)];
  if (!subject.isDynamic) return [...plain, crossed];
  const conditioned = [0, 1].map((equals) => [
    ...flip,
    measure(0, 0),
    ...flipOther.map((step) => ({ ...step, condition: { bit: 0, equals } })),
    measure(1, 1),
  ]);
  const reset = measured(subject, [...flip, { gate: 'reset', qubits: [0] }]);
  return [...plain, crossed, reset, ...conditioned];
}

/** Short circuits in the device's own gates that together show every mistake that can be seen. */
export function planProbes(subject: Subject): Plan {
  const probes = firstProbes(subject);
  const mistakes = mistakesOf(subject);
  const bestFor = (mistake: Mistake): { probe: number; shown: number } => {
    const contrasts = probes.map((probe) => contrast(probe, mistake));
    const shown = Math.max(...contrasts);
    return { probe: contrasts.findIndex((each) => each > shown - 1e-9), shown };
  };
  // Every gate is run in every place, in a circuit whose outcome depends on it.
  const omissions = subject.gates.map(({ gate, qubits }): Mistake => {
    const isIt = (step: Step): boolean => step.gate === gate && step.qubits[0] === qubits[0];
    return { says: '', gate, twist: (step) => (isIt(step) ? [] : [step]) };
  });
  for (const mistake of [...omissions, ...mistakes]) {
    const { shown } = bestFor(mistake);
    if (shown >= CONTRAST.good) continue;
    const gates = search(subject, (probe) => contrast(probe, mistake), mistake.gate);
    const found = measured(subject, gates);
    if (contrast(found, mistake) > shown + 0.05) probes.push(found);
  }
  const rated = mistakes.map((mistake) => ({ mistake, ...bestFor(mistake) }));
  const visible = rated.filter(({ shown }) => shown >= CONTRAST.least);
  const hidden = rated.filter(({ shown }) => shown < CONTRAST.least).map(({ mistake }) => mistake);
  return { subject, probes, visible, hidden };
}
