import { randomUUID } from 'node:crypto';
import type { DeviceCircuit, DeviceDescription } from '@shotyard/contracts';
import type { Driver } from '../driver.ts';
import { planProbes, type Plan } from './probes.ts';
import { subjectOf } from './subject.ts';
import { judge, type Verdict } from './verdict.ts';

/** For each probe. A share then has a standard error of at most 2.3%. */
const SHOTS = 500;

/** Runs the probes within the device's limits, and gives the value of each shot of each. */
export async function runProbes(
  { subject: { qubits }, probes }: Plan,
  { limits }: DeviceDescription,
  driver: Pick<Driver, 'run'>,
): Promise<number[][]> {
  const shots = Math.min(SHOTS, limits.maxShots, limits.maxExecutions);
  const perRun = Math.min(limits.maxCircuits, Math.floor(limits.maxExecutions / shots));
  const circuits = probes.map((probe): DeviceCircuit => {
    const operations = probe.map((step) => ({
      ...step,
      qubits: step.qubits.map((i) => qubits[i]),
    }));
    return { numQubits: Math.max(...qubits) + 1, numBits: qubits.length, shots, operations };
  });
  const taken = probes.map((): number[] => []);
  while (taken[0].length < SHOTS) {
    for (let first = 0; first < circuits.length; first += perRun) {
      const answers = await driver.run(randomUUID(), circuits.slice(first, first + perRun));
      answers.forEach((packed, i) => taken[first + i].push(...packed));
    }
  }
  return taken;
}

function cautions({ numQubits, calibration }: DeviceDescription, { subject }: Plan): string[] {
  const times = [
    ...(calibration?.gates ?? []).map(({ seconds }) => seconds),
    ...(calibration?.qubits ?? []).map(({ readoutSeconds }) => readoutSeconds),
  ];
  return [
    ...(numQubits > subject.qubits.length ? ['The other qubits were not tested.'] : []),
    ...(times.some((seconds = 0) => seconds >= 1)
      ? [
          'The calibration has a gate or a readout of a second or more. All its times are in seconds.',
        ]
      : []),
  ];
}

export async function checkDriver(driver: Pick<Driver, 'describe' | 'run'>): Promise<Verdict> {
  const device = await driver.describe();
  const plan = planProbes(subjectOf(device));
  const { passed, lines } = judge(plan, await runProbes(plan, device, driver));
  return { passed, lines: [...lines, ...cautions(device, plan)] };
}
