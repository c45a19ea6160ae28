import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { spawnSync } from 'node:child_process';
import { packagePath, type DeviceCircuit } from '@shotyard/contracts';
import { afterAll, expect, it } from 'vitest';
import { Yard, type Outcome } from '../support/shotyard.ts';

const TEMPLATE = packagePath('examples/lab/driver.py');
const yard = new Yard({ PATH: [packagePath('.venv/bin'), process.env.PATH].join(delimiter) });
afterAll(() => yard.close());

function checkWith(right: string, wrong: string): Promise<Outcome> {
  const source = readFileSync(TEMPLATE, 'utf8');
  expect(source).toContain(right);
  cpSync(packagePath('examples/lab/device.yaml'), join(yard.folder, 'device.yaml'));
  writeFileSync(join(yard.folder, 'driver.py'), source.replace(right, wrong));
  return yard.run('agent', 'check', join(yard.folder, 'device.yaml'));
}

it.each(['device.yaml', 'emulated.yaml'])('examples/lab/%s passes the check', async (name) => {
  const outcome = await yard.run('agent', 'check', packagePath(`examples/lab/${name}`));
  expect(outcome).toMatchObject({ status: 0, stdout: expect.stringContaining('Passed') });
});

it.each([
  ['bits are reversed', 'for bit in bits)', 'for bit in reversed(bits))'],
  ['angle of rx has the wrong sign', 'cos * a - 1j', 'cos * a + 1j'],
  ['ValueError: This device has no gate cx.', 'gate == "cx"', 'gate == "cnot"'],
])('the check of a spoilt template says: %s', async (finding, right, wrong) => {
  const { status, stdout, stderr } = await checkWith(right, wrong);
  expect(stdout + stderr).toContain(finding);
  expect(status).toBe(1);
});

it('the template gives the chances of a formula, to four standard errors', () => {
  const [a, b, shots] = [0.9, 2.1, 50_000];
  const operations = [
    { gate: 'rx', qubits: [1], params: [a] },
    { gate: 'rz', qubits: [1], params: [b] },
    { gate: 'rx', qubits: [1], params: [a] },
    { gate: 'cx', qubits: [1, 2] },
    { gate: 'rx', qubits: [1], params: [Math.PI] },
    { gate: 'barrier', qubits: [0, 1, 2] },
    ...[2, 0, 1].map((qubit, bit) => ({ gate: 'measure', qubits: [qubit], bit })),
  ];
  const circuits: DeviceCircuit[] = [{ numQubits: 3, numBits: 3, shots, operations }];
  const requests = [
    { id: 'old', type: 'cancel' },
    { id: 'new', type: 'run', circuits },
  ];
  const input = requests.map((request) => `${JSON.stringify(request)}\n`).join('');
  const { stdout } = spawnSync(packagePath('.venv/bin/python'), [TEMPLATE], { input });
  const [taken] = JSON.parse(String(stdout)).shots as string[][];
  expect(new Set(taken)).toEqual(new Set(['001', '100']));
  const chance = (Math.sin(a) * Math.cos(b / 2)) ** 2;
  const share = taken.filter((shot) => shot === '001').length / shots;
  expect(Math.abs(share - chance)).toBeLessThan(4 * Math.sqrt((chance * (1 - chance)) / shots));
});
