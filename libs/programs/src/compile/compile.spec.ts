import type { SynthesisPlugin } from '@shotyard/compiler';
import { statevector } from '@shotyard/engines';
import { describe, expect, it } from 'vitest';
import { parseJobDocument } from '../job-document.ts';
import { openJob } from '../open-job.ts';
import { qasm, refusalOf, runJob } from '../testing/run-job.ts';
import { resultSchema, type CompiledResult, type CompileResult } from './schema.ts';

const target = {
  basisGates: ['rz', 'sx', 'x', 'ecr'],
  couplingMap: [
    [1, 0],
    [1, 2],
    [3, 2],
  ],
};
const job = (input: object): object => ({ program: 'compile', input });

async function evs(circuit: string, observables: unknown): Promise<number[]> {
  const input = { pubs: [{ circuit, observables, parameters: [0.9] }] };
  const { result } = await runJob<{ pubs: { evs: number[] }[] }>({ program: 'estimator', input });
  return result.pubs[0].evs;
}

describe('the compile program', () => {
  it('gives a circuit and observables with the values of the originals', async () => {
    const circuit = qasm(
      3,
      `input float t; ry(0.4) q[0]; ry(1.3) q[1]; rx(t) q[2]; ccx q[0], q[1], q[2];
       swap q[0], q[2]; crx(2 * t) q[1], q[0];`,
    );
    const observables = ['IIZ', 'IZI', { ZII: 0.5, XYI: 2, III: 1 }, 'XIY', { IIZ: 0 }];
    const { result } = await runJob<CompiledResult>(job({ circuit, target, observables }));
    expect(resultSchema.parse(result)).toEqual(result);
    expect(result.parameters).toEqual(['t_1']);
    expect(result.finalLayout).not.toEqual(result.initialLayout);
    const expected = await evs(circuit, observables);
    expect(await evs(result.circuit, result.observables)).toEqual(
      expected.map((value): unknown => expect.closeTo(value, 10)),
    );
    const again = job({ circuit: result.circuit, target, verbatim: true });
    expect((await runJob<CompiledResult>(again)).result.circuit).toBe(result.circuit);
  });

  it("estimates time and error from a named device's calibration", async () => {
    const calibration = {
      qubits: [{ flip0: 0.02, flip1: 0.06, readoutSeconds: 100 }],
      gates: [
        { gate: 'x', qubits: [0], error: 0.001, seconds: 1 },
        { gate: 'x', qubits: [1], error: 0.002, seconds: 3 },
        { gate: 'ecr', qubits: [1, 0], error: 0.01, seconds: 20 },
      ],
    };
    const device = {
      ...statevector,
      name: 'lab',
      target: { ...target, numQubits: 4, calibration },
    };
    const circuit = qasm(2, 'bit c; x q; rz(1) q[0]; ecr q[1], q[0]; x q[1]; c = measure q[0];');
    const setting = { backends: [statevector, device] };
    const { result } = await runJob<CompiledResult>(job({ circuit, target: 'lab' }), setting);
    expect(result).toMatchObject({ counts: { x: 3, rz: 1, ecr: 1, measure: 1 }, depth: 4 });
    expect(result.estimatedSeconds).toBe(3 + 20 + 100);
    expect(result.estimatedError).toBeCloseTo(1 - 0.999 * 0.998 ** 2 * 0.99 * 0.96, 12);
  });

  it('uses the plugins that it names, and no others', async () => {
    const asked: string[] = [];
    const plugin = (name: string): SynthesisPlugin => ({
      name,
      gates: ['ccx', 'cx'],
      synthesize({ gate, numQubits }) {
        asked.push(`${name} ${gate}`);
        return gate === 'ccx' ? [{ gate, qubits: [1, 0, numQubits - 1] }] : undefined;
      },
    });
    const circuit = qasm(3, 'gate g a, b, c { ccx a, b, c; } g q[0], q[1], q[2]; cx q[0], q[1];');
    const document = parseJobDocument(job({ circuit, target, synthesis: ['second'] }));
    const datasets = { headers: new Map(), read: () => Promise.reject(new Error('None.')) };
    const source = { document, seed: 1, circuits: new Map(), datasets, memoryBytes: 2 ** 30 };
    const opened = openJob(source, [statevector], [plugin('first'), plugin('second')]);
    expect(asked).toEqual([]);
    await opened.run({}, { stage: 1, index: 0 }, 1);
    expect(asked).toEqual(['second ccx', 'second cx']);
  });

  it('prices a circuit without a target', async () => {
    const gateSet = [{ gate: 'xx_plus_yy', params: ['pi/2', 0] }];
    const price = async (body: string): Promise<CompileResult['price']> =>
      (await runJob<CompileResult>(job({ circuit: qasm(4, body), gateSet }))).result.price;
    const known = await price('swap q[0], q[1]; cx q[0], q[1]; cx q[1], q[2]; swap q[0], q[1];');
    expect(known).toMatchObject({
      total: 7,
      depth: 7,
      blocks: [2, 2, 3].map((cost) => ({ cost })),
    });
    expect(known!.haarScore).toBeCloseTo(2.2099, 4);
    expect(await price('cx q[0], q[1]; cx q[2], q[3];')).toMatchObject({ total: 4, depth: 2 });
    expect(await price('cx q[0], q[1]; barrier q; cx q[2], q[3];')).toMatchObject({ depth: 4 });
    const symbolic = await price('input float t; rzz(t) q[0], q[1]; rx(t) q[0];');
    expect(symbolic!.blocks).toEqual([{ qubits: [0, 1], cost: 3, upperBound: true }]);
  });

  it.each<[object, string, RegExp]>([
    [{}, 'input.target', /Required/],
    [{ target: 'statevector' }, 'input.target', /needs no compiling/],
    [{ target: { basisGates: ['u', 'cnot'] } }, 'input.target.basisGates[1]', /no standard gate/],
    [{ target, verbatim: true }, 'input.circuit', /"h" is not among/],
    [{ target, synthesis: ['best'] }, 'input.circuit', /no synthesis plugin "best"/],
    [{ gateSet: [{ gate: 'cx' }], observables: ['ZZ'] }, 'input.observables', /no effect/],
    [{ gateSet: [{ gate: 'ccx' }] }, 'input.gateSet[0].gate', /qubits/],
  ])('refuses %j', (input, path, message) => {
    const problem = refusalOf(job({ circuit: qasm(2, 'h q;'), ...input }));
    expect(problem?.path).toBe(path);
    expect(problem?.message).toMatch(message);
  });
});
