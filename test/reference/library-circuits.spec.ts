import { evaluateAngle, type GateCall } from '@shotyard/circuit';
import { readInlineCircuit } from '@shotyard/programs';
import { expect, it } from 'vitest';
import { runPython } from './sources.ts';

type Step = [name: string, qubits: readonly number[], angles: number[]];

const ENTANGLEMENTS = ['full', 'linear', 'reverse-linear', 'circular', 'pairwise'];
const CASES = ['efficient-su2', 'zz-feature-map'].flatMap((library) =>
  [2, 3, 4, 11].flatMap((width) => [
    { library, width },
    ...ENTANGLEMENTS.map((entanglement) => ({ library, width, reps: 2, entanglement })),
  ]),
);

it("has Qiskit's parameters, and on each qubit its gates in its order", async () => {
  const answers = await runPython<{ parameters: string[]; gates: Step[] }[]>(
    'library_circuits.py',
    CASES,
  );
  CASES.forEach((keys, i) => {
    const { parameters, operations } = readInlineCircuit(keys, []).circuit;
    expect(parameters).toEqual(answers[i].parameters);
    const values = parameters.map((_, index) => 0.3 + 0.17 * index);
    const ours = (operations as GateCall[]).map(({ gate, qubits, params }): Step => {
      return [gate.name, qubits, params.map((angle) => evaluateAngle(angle, values))];
    });
    const theirs = answers[i].gates.map(([name, qubits, angles]): Step => {
      return [name, qubits, angles.map((angle) => expect.closeTo(angle, 12))];
    });
    for (let qubit = 0; qubit < keys.width; qubit++) {
      const isOn = ([, qubits]: Step): boolean => qubits.includes(qubit);
      expect(ours.filter(isOn), JSON.stringify(keys)).toEqual(theirs.filter(isOn));
    }
  });
});
