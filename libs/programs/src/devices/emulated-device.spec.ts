import type { DeviceOperation } from '@shotyard/contracts';
import { expect, it } from 'vitest';
import { emulatedDevice, type EmulatedDevice } from './emulated-device.ts';

const SHOTS = 200_000;

async function shares(device: EmulatedDevice, gates: DeviceOperation[]): Promise<number[]> {
  const measurements = [2, 1].map((qubit, bit) => ({ gate: 'measure', qubits: [qubit], bit }));
  const operations = [...gates, ...measurements];
  const [shots] = await device.run([{ numQubits: 3, numBits: 2, shots: SHOTS, operations }]);
  return [0, 1, 2, 3].map((value) => shots.filter((shot) => shot === value).length / SHOTS);
}

const GATES = [
  { gate: 'x', qubits: [2] },
  { gate: 'cz', qubits: [2, 1] },
];

it('has the errors that it publishes, to four standard errors', async () => {
  const device = emulatedDevice({ seed: 1, noise: { oneQubitError: 0.04, twoQubitError: 0.1 } });
  const { gates, qubits } = device.description.calibration!;
  const [ofX, ofCz] = GATES.map(
    (it) =>
      gates!.find((one) => one.gate === it.gate && `${one.qubits}` === `${it.qubits}`)!.error!,
  );
  const mixed = (4 / 3) * ofCz;
  const before = [ofX, 1 - ofX, 0, 0].map((chance) => (1 - mixed) * chance + mixed / 4);
  const reads = (qubit: number, from: number, to: number): number => {
    const flip = (from ? qubits![qubit].flip1 : qubits![qubit].flip0)!;
    return from === to ? 1 - flip : flip;
  };
  (await shares(device, GATES)).forEach((share, to) => {
    const chance = before.reduce(
      (sum, p, from) => sum + p * reads(2, from & 1, to & 1) * reads(1, from >> 1, to >> 1),
      0,
    );
    expect(Math.abs(share - chance)).toBeLessThan(4 * Math.sqrt((chance * (1 - chance)) / SHOTS));
  });
});

it('is exact without noise, and refuses what it lacks', async () => {
  const device = emulatedDevice({ noise: false });
  expect(await shares(device, GATES)).toEqual([0, 1, 0, 0]);
  await expect(shares(device, [{ gate: 'cz', qubits: [0, 2] }])).rejects.toThrow('no cz on 0, 2');
  await expect(shares(device, [{ gate: 'h', qubits: [0] }])).rejects.toThrow('no h on 0');
});
