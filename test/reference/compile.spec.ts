import { readFileSync } from 'node:fs';
import { mps } from '@shotyard/engines';
import { expect, it } from 'vitest';
import { heavyHex, line, oneWay } from '../../libs/compiler/src/testing/targets.ts';
import type { CompiledResult } from '../../libs/programs/src/compile/schema.ts';
import { qasm, runJob } from '../../libs/programs/src/testing/run-job.ts';
import { runPython, sharedData } from './sources.ts';

async function compiled(circuit: string, target: object): Promise<CompiledResult> {
  return (await runJob<CompiledResult>({ program: 'compile', input: { circuit, target } })).result;
}

it('Qiskit reads compiled circuits, and finds them equal to their originals', async () => {
  const original = qasm(
    4,
    `input float a; input float b; ry(a) q[0]; h q[1]; U(a, 2 * b, 0.3) q[2]; ccx q[0], q[2], q[3];
     cp(b) q[1], q[3]; swap q[0], q[1]; cry(0.7) q[2], q[1]; t q[0]; cx q[3], q[0];`,
  );
  const bases = ['rz sx x cx', 'rz sx x ecr', 'r cz', 'r rz rxx', 'u rzz', 'u3 cz'];
  const cases = [];
  for (const basis of bases) {
    const target = { basisGates: basis.split(' '), couplingMap: oneWay(line(4)) };
    cases.push({ original, ...(await compiled(original, target)) });
  }
  const request = { cases, values: [0.83, -2.4] };
  const distances = await runPython<number[]>('compiled_operators.py', request);
  expect(distances).toEqual(bases.map((): unknown => expect.closeTo(0, 9)));
});

it.each(['adder_n64', 'bv_n70'])(
  '%s gives its one answer when routed on heavy-hex',
  async (name) => {
    const counts = async (circuit: string): Promise<object[]> => {
      const job = { program: 'sampler', backend: 'mps', input: { pubs: [{ circuit }], shots: 20 } };
      const { result } = await runJob<{ pubs: { counts: object[] }[] }>(job, { backends: [mps] });
      return result.pubs[0].counts;
    };
    const original = readFileSync(sharedData('qasmbench', 'large', `${name}.qasm`), 'utf8');
    const target = { basisGates: ['rz', 'sx', 'x', 'ecr'], couplingMap: oneWay(heavyHex(6, 15)) };
    const expected = await counts(original);
    expect(Object.values(expected[0])).toEqual([20]);
    expect(await counts((await compiled(original, target)).circuit)).toEqual(expected);
  },
);
