import { standardGate, type Circuit } from '@shotyard/circuit';
import type { Backend, Refusal, Shots } from '@shotyard/engines';
import { readCircuit } from '@shotyard/formats';
import { RandomStream, adjoint } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { priced, sampleOnly } from '../testing/backends.ts';
import { qasm } from '../testing/run-job.ts';
import { Executor, type Execution } from './executor.ts';

const on = (backend: Backend): Executor => new Executor(backend, backend.options.parse({}));
const circuitOf = (width: number, body: string): Circuit => readCircuit(qasm(width, body), []);
const row = { values: new Float64Array(), random: new RandomStream(1) };

function accepted<Row>(offer: Execution<Row, Shots> | Refusal): Execution<Row, Shots> {
  if ('refused' in offer) throw new Error(offer.refused);
  return offer;
}

describe('Executor', () => {
  it.each([
    ['a short cut', priced('simulator', {})],
    ['u', sampleOnly({ gates: ['u'], maxShots: 7 })],
    ['rz and ry', sampleOnly({ gates: ['rz', 'ry'] })],
    ['rz and sx', sampleOnly({ gates: ['rz', 'sx'] })],
  ])('measures in any basis by way of %s', async (_, backend) => {
    // Qubits 0 and 2 are in the state U|0>. Undoing U gives 0, and X after that gives 1.
    const spelled = backend.abilities.gates.includes('sx')
      ? 'sx q; rz(1.1 + pi) q; sx q; rz(pi - 2.3) q;'
      : 'ry(1.1) q; rz(-2.3) q;';
    const undo = adjoint(standardGate('u').matrix!([1.1, -2.3, 0.4]));
    const flipped = {
      ...undo,
      data: Float64Array.of(...undo.data.slice(4), ...undo.data.slice(0, 4)),
    };
    const qubits = [2, 0];
    const choices = Uint32Array.of(0, 0, 1, 0, 0, 1);
    const bases = { qubits, rotations: [undo, flipped], choices, shots: [20, 30, 10] };

    const work = { qubits, turned: [0, 2], settings: 3, shots: 60 };
    const execution = accepted(on(backend).samplingInBases(circuitOf(3, spelled), work));
    const answers = await execution.run(
      [
        { ...row, bases },
        { ...row, bases },
      ],
      1,
    );
    const expected = bases.shots.flatMap((count, outcome) => new Array(count).fill(outcome));
    expect(answers.map(({ data }) => [...data])).toEqual([expected, expected]);
  });

  it('measures Z with no rotation, so a backend of classical gates can', async () => {
    const work = { qubits: [0, 1], turned: [], settings: 1, shots: 1 };
    const executor = on(sampleOnly({ gates: ['x'] }));
    const execution = accepted(executor.samplingInBases(circuitOf(2, 'x q[1];'), work));
    const bases = { ...work, rotations: [], choices: new Uint32Array(2), shots: [1] };
    expect([...(await execution.run([{ ...row, bases }], 1))[0].data]).toEqual([0b10]);
  });

  it('draws each part of a split row afresh', async () => {
    const circuit = circuitOf(8, 'bit[8] c; h q; c = measure q;');
    const execution = accepted(on(sampleOnly({ maxShots: 10 })).sampling(circuit, 20));
    const [{ data }] = await execution.run([{ ...row, shots: 20 }], 1);
    expect(data.subarray(0, 10)).not.toEqual(data.subarray(10));
  });

  it.each([
    ['h q;', 'it comes down to the gate "u", and the backend has only x'],
    ['x q; reset q;', 'it has mid-circuit measurement, reset or classical control'],
  ])('refuses %s where it cannot run', (body, refused) => {
    expect(on(sampleOnly({ gates: ['x'] })).sampling(circuitOf(1, body), 1)).toEqual({ refused });
  });

  it('does not pass on an answer with shots missing', async () => {
    const sample = () => [{ count: 1, numBits: 1, data: new Uint8Array(1) }];
    const circuit = circuitOf(1, 'bit[1] c; c = measure q;');
    const execution = accepted(on({ ...sampleOnly(), sample }).sampling(circuit, 2));
    await expect(execution.run([{ ...row, shots: 2 }], 1)).rejects.toThrow('did not return');
  });
});
