import { gateMatrix, standardGate } from '@shotyard/circuit';
import { adjoint, maxDifference, multiply } from '@shotyard/linalg';
import type { Step } from './predict.ts';
import type { Subject } from './subject.ts';

/** A way in which a driver may misread its circuits. */
export interface Mistake {
  /** Completes "It looks as if ...". */
  readonly says: string;
  /** A gate that a circuit needs in order to show it. */
  readonly gate?: string;
  /** What such a driver does in place of a step. */
  readonly twist: (step: Step) => Step[];
}

const { PI } = Math;

const FACTORS: readonly (readonly [number, string])[] = [
  [-1, 'has the wrong sign'],
  [PI / 180, 'is taken for degrees, but is in radians'],
  [180 / PI, 'is turned into degrees where radians are needed'],
  [PI, 'is taken for a multiple of pi, but is in radians'],
  [1 / PI, 'is divided by pi where radians are needed'],
  [2 * PI, 'is taken for whole turns, but is in radians'],
  [1 / (2 * PI), 'is divided by 2 pi where radians are needed'],
  [2, 'has twice its effect'],
  [1 / 2, 'has half its effect'],
];

function ofGate(gate: string, says: string, change: (step: Step) => Partial<Step>): Mistake {
  return {
    says,
    gate,
    twist: (step) => [step.gate === gate ? { ...step, ...change(step) } : step],
  };
}

function scaled({ params }: Step, factor: number, only?: number): Partial<Step> {
  return { params: params?.map((angle, i) => ((only ?? i) === i ? factor * angle : angle)) };
}

function angleMistakes(gate: string, numParams: number): Mistake[] {
  const places = Array.from({ length: numParams }, (_, i) => i);
  const scopes = numParams > 1 ? [...places, undefined] : places;
  const scalings = scopes.flatMap((only) => {
    const one = numParams === 1 ? 'the angle' : `params[${only}]`;
    const what = `${only === undefined ? 'every angle' : one} of ${gate}`;
    return FACTORS.map(([factor, how]) =>
      ofGate(gate, `${what} ${how}`, (step) => scaled(step, factor, only)),
    );
  });
  const exchanges = places.slice(1).map((i) =>
    ofGate(gate, `params[${i - 1}] and params[${i}] of ${gate} are exchanged`, (step) => ({
      params: step.params!.with(i - 1, step.params![i]).with(i, step.params![i - 1]),
    })),
  );
  return [...scalings, ...exchanges];
}

function gateMistakes(name: string, { gates }: Subject): Mistake[] {
  const gate = standardGate(name);
  const matrix = gateMatrix(gate, [0.3, 0.7, 1.1, 1.9].slice(0, gate.numParams));
  const mistakes = angleMistakes(name, gate.numParams);
  if (gate.numParams === 0 && maxDifference(matrix, adjoint(matrix)) > 1e-9) {
    mistakes.push(ofGate(name, `${name} turns the wrong way`, () => ({ inverted: true })));
  }
  const swap = gateMatrix(standardGate('swap'), []);
  if (gate.numQubits === 1) return mistakes;
  if (maxDifference(multiply(swap, matrix), multiply(matrix, swap)) < 1e-9) return mistakes;
  const says = `the qubits of ${name} are swapped (the control comes first)`;
  mistakes.push(ofGate(name, says, ({ qubits }) => ({ qubits: qubits.toReversed() })));
  if (gates.filter((each) => each.gate === name).length === 1) return mistakes;
  return [
    ...mistakes,
    ofGate(name, `the lower qubit of ${name} is always taken first`, () => ({ qubits: [0, 1] })),
    ofGate(name, `the higher qubit of ${name} is always taken first`, () => ({ qubits: [1, 0] })),
  ];
}

const INVERTED: Mistake = {
  says: '0 and 1 are exchanged in the readout',
  twist(step) {
    const flip = { gate: 'x', qubits: step.qubits };
    return step.gate === 'measure' ? [flip, step, flip] : [step];
  },
};

const BIT_ORDER = [
  ofGate('measure', 'the bits are reversed (bit 0 is the rightmost)', ({ bit }) => ({
    bit: 1 - bit!,
  })),
  ofGate('measure', 'the bits are in the order of the qubits, whatever "bit" says', (step) => ({
    bit: step.qubits[0],
  })),
];

const DYNAMIC: Mistake[] = [
  { says: 'reset does nothing', twist: (step) => (step.gate === 'reset' ? [] : [step]) },
  { says: '"condition" is ignored', twist: (step) => [{ ...step, condition: undefined }] },
];

export function mistakesOf(subject: Subject): Mistake[] {
  const names = [...new Set(subject.gates.map(({ gate }) => gate))];
  const withAngles = names.filter((name) => standardGate(name).numParams > 0);
  const everywhere = FACTORS.map(([factor, how]): Mistake => {
    return { says: `every angle ${how}`, twist: (step) => [{ ...step, ...scaled(step, factor) }] };
  });
  return [
    INVERTED,
    ...(subject.qubits.length === 2 ? BIT_ORDER : []),
    ...(subject.isDynamic && subject.qubits.length === 2 ? DYNAMIC : []),
    ...names.flatMap((name) => gateMistakes(name, subject)),
    ...(withAngles.length > 1 ? everywhere : []),
  ];
}
