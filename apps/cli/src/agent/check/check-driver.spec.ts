import type { DeviceCircuit, DeviceOperation } from '@shotyard/contracts';
import { emulatedDevice, type EmulatedOptions } from '@shotyard/programs';
import { describe, expect, it } from 'vitest';
import { runProbes } from './check-driver.ts';
import { planProbes, type Plan } from './probes.ts';
import { subjectOf } from './subject.ts';
import { judge } from './verdict.ts';

/** Worse than any device in use. */
const noise = { oneQubitError: 0.005, twoQubitError: 0.05, flip0: 0.05, flip1: 0.1 };

const DEVICES = {
  cz: { basisGates: ['rz', 'sx', 'x', 'cz'] },
  cx: { basisGates: ['rz', 'sx', 'cx'], dynamicCircuits: true },
  ecr: { basisGates: ['rz', 'sx', 'x', 'ecr'], couplingMap: [[2, 1]] },
  ions: { basisGates: ['r', 'rz', 'rxx'], limits: { maxShots: 200, maxCircuits: 3 } },
  pauli: { basisGates: ['rx', 'ry', 'rz', 'rzz', 'cx'] },
  one: { basisGates: ['u'], numQubits: 1 },
} satisfies Record<string, EmulatedOptions>;
type Name = keyof typeof DEVICES;

interface Wrong {
  readonly operation?: (operation: DeviceOperation) => DeviceOperation;
  readonly shots?: (packed: Uint8Array) => Uint8Array;
}

const plans = new Map<Name, Plan>();

/** The device does what a driver with that fault would make it do. */
async function check(name: Name, wrong: Wrong = {}): Promise<string> {
  const options = { numQubits: 3, noise, seed: 5, ...DEVICES[name] };
  const { description } = emulatedDevice(options);
  const { maxShots, maxCircuits } = description.limits;
  const device = emulatedDevice({
    ...options,
    ...(wrong.operation && {
      basisGates: [...options.basisGates, 'sxdg'],
      couplingMap: undefined,
    }),
  });
  async function run(_: string, circuits: readonly DeviceCircuit[]): Promise<Uint8Array[]> {
    expect(circuits.length <= maxCircuits && circuits[0].shots <= maxShots).toBe(true);
    const misread = circuits.map((circuit) => {
      return { ...circuit, operations: circuit.operations.map(wrong.operation ?? ((it) => it)) };
    });
    return (await device.run(misread)).map(wrong.shots ?? ((it) => it));
  }
  const plan = plans.get(name) ?? planProbes(subjectOf(description));
  plans.set(name, plan);
  const { passed, lines } = judge(plan, await runProbes(plan, description, { run }));
  expect(lines[1]).toMatch(passed ? /^Passed/ : /^FAILED/);
  return lines.join('\n');
}

const on = (gate: string, change: (it: DeviceOperation) => Partial<DeviceOperation>): Wrong => ({
  operation: (it) => (it.gate === gate ? { ...it, ...change(it) } : it),
});
const times = (gate: string, ...factors: number[]): Wrong =>
  on(gate, ({ params }) => ({ params: params!.map((angle, i) => angle * factors[i]) }));
const swapped = (gate: string): Wrong => on(gate, (it) => ({ qubits: it.qubits.toReversed() }));
const negated: Wrong = { operation: (it) => ({ ...it, params: it.params?.map((x) => -x) }) };

describe('the check', () => {
  it.each(Object.keys(DEVICES) as Name[])('passes a right but noisy driver: %s', async (name) => {
    expect(await check(name)).toContain('Passed');
  });

  it.each<[Name, string, Wrong]>([
    ['cz', 'bits are reversed', { shots: (all) => all.map((shot) => [0, 2, 1, 3][shot]) }],
    ['cz', '0 and 1 are exchanged', { shots: (all) => all.map((shot) => shot ^ 3) }],
    ['cz', 'equal shots come together', { shots: (all) => all.toSorted() }],
    ['cz', 'No one usual mistake', { shots: (all) => all.map(() => 0) }],
    ['ecr', 'order of the qubits', on('measure', ({ qubits }) => ({ bit: qubits[0] - 1 }))],
    ['cz', 'rz is taken for degrees', times('rz', Math.PI / 180)],
    ['cz', 'rz is taken for whole turns', times('rz', 2 * Math.PI)],
    ['cx', 'rz has the wrong sign', times('rz', -1)],
    ['cx', 'sx turns the wrong way', on('sx', () => ({ gate: 'sxdg' }))],
    ['cx', 'qubits of cx are swapped', swapped('cx')],
    ['cx', 'lower qubit of cx', on('cx', ({ qubits }) => ({ qubits: qubits.toSorted() }))],
    ['cx', '"condition" is ignored', on('sx', () => ({ condition: undefined }))],
    ['cx', 'reset does nothing', on('reset', () => ({ gate: 'barrier' }))],
    ['ecr', 'qubits of ecr are swapped', swapped('ecr')],
    ['ecr', 'sx turns the wrong way', on('sx', () => ({ gate: 'sxdg' }))],
    ['ions', 'params[1] of r has the wrong sign', times('r', 1, -1)],
    ['ions', 'every angle of r is taken for a multiple of pi', times('r', Math.PI, Math.PI)],
    ['ions', 'of r are exchanged', on('r', ({ params }) => ({ params: params!.toReversed() }))],
    ['ions', 'rxx has the wrong sign', times('rxx', -1)],
    ['ions', 'rxx has twice its effect', times('rxx', 2)],
    ['pauli', 'rx has the wrong sign', times('rx', -1)],
    ['pauli', 'ry has the wrong sign', times('ry', -1)],
    ['pauli', 'rz has the wrong sign', times('rz', -1)],
    ['pauli', 'rzz has the wrong sign', times('rzz', -1)],
    ['pauli', 'every angle has the wrong sign', negated],
    [
      'one',
      'params[1] and params[2] of u',
      on('u', ({ params: p }) => ({ params: [p![0], p![2], p![1]] })),
    ],
  ])('on %s finds: %s', async (name, finding, wrong) => {
    const report = await check(name, wrong);
    expect(report).toContain('FAILED');
    expect(report).toContain(finding);
  });

  it('keeps to three two-qubit gates in a circuit, however many kinds there are', () => {
    const { description } = emulatedDevice({ basisGates: ['rx', 'ry', 'rz', 'cz', 'iswap', 'cp'] });
    const { probes, hidden } = planProbes(subjectOf(description));
    const counts = probes.map((probe) => probe.filter(({ qubits }) => qubits.length > 1).length);
    expect(Math.max(...counts)).toBeLessThanOrEqual(3);
    expect(hidden).toEqual([]);
  });

  // Complex conjugation, and then Z on every qubit, negates rz and keeps sx, x, cz and ecr up to phase.
  it('says that the sign of rz cannot be seen beside sx and cz or ecr', async () => {
    expect(await check('cz', times('rz', -1))).toMatch(
      /Passed.*whether:\n {2}the angle of rz has the wrong sign\n {2}sx turns the wrong way$/s,
    );
    expect(await check('ecr', times('rz', -1))).toMatch(/whether:\n.*rz has the wrong sign$/);
  });
});
