// Data on which a plain estimator gives a wrong value with a small error.
import { describe, expect, it } from 'vitest';
import { exactValues, expectation, Lab, LOPSIDED, worstMiss } from '../testing/datasets.ts';
import { open, qasm } from '../testing/run-job.ts';

// The chance of missing by this many standard errors is 7e-6.
const FAR = 4.5;

const lab = new Lab();
const warningsOf = (program: string, input: object): string[] =>
  open(lab.document(program, input), lab.setting).warnings;

describe('a short list of settings', () => {
  it('is not read as random draws', async () => {
    const input = { settings: ['XXX', 'YXX', 'ZXX'], shots: 2000 };
    const { estimates } = await lab.run('randomized', { ...input, estimate: [expectation('IXX')] });
    expect(worstMiss(estimates, await exactValues(LOPSIDED, ['IXX']))).toBeLessThan(FAR);
    expect(lab.refusal('randomized', { ...input, estimate: [{ type: 'purity' }] })).toContain(
      'not uniform and independent',
    );
  });

  it('gives a purity if it has every label', async () => {
    const settings = [...'XYZ'].flatMap((left) => [...'XYZ'].map((right) => left + right));
    const circuit = qasm(2, 'ry(0.9) q[0]; cx q[0], q[1]; rx(0.4) q[1];');
    const estimate = [{ type: 'purity', qubits: [0] }];
    const { estimates } = await lab.run('randomized', { circuit, settings, shots: 1e5, estimate });
    expect(estimates[0].value).toBeCloseTo((1 + Math.cos(0.9) ** 2) / 2, 2);
  });

  it('gets a warning if they are other unitaries', () => {
    const tilt = [
      [0.6, 0.8],
      [-0.8, 0.6],
    ];
    const input = { qubits: [0], settings: [[tilt], [tilt]], shots: 10 };
    expect(warningsOf('randomized', input)).toEqual([expect.stringContaining('on trust')]);
  });
});

it('counts shots that share a twirl as one, in a fixed basis too', async () => {
  // By its twirl, a setting gives 1 or 0.6: the mean of 50 is 0.8 +- 0.2 / sqrt(50).
  const circuit = qasm(1, '');
  const estimate = [expectation('Z'), { type: 'xeb', circuit }];
  const input = { circuit, ensemble: 'identity', twirl: true, settings: 50, shots: 1000, estimate };
  const noise = { readout: [{ flip0: 0, flip1: 0.2 }] };
  const { estimates } = await lab.run('randomized', input, { noise });
  expect(worstMiss(estimates, [0.8, 0.8])).toBeLessThan(FAR);
  for (const { stderr } of estimates) expect(stderr).toBeCloseTo(0.2 / Math.sqrt(50), 2);
});

it.each<[object, string[]]>([
  [{ twirl: true, qubits: [2, 0] }, []],
  [{ qubits: [2, 0] }, ['The calibration is not twirled']],
  [{ twirl: true, qubits: [0, 2] }, ['qubit 2 are corrected with a calibration of qubit 0']],
])('says whether a calibration with %j fits the data', async (how, doubts) => {
  const { dataset } = await lab.run('shadows', { circuit: qasm(3, ''), shots: 100, ...how });
  const estimate = [expectation('IZ', { calibration: { dataset } })];
  expect(warningsOf('shadows', { shots: 100, twirl: true, qubits: [2, 0], estimate })).toEqual(
    doubts.map((doubt) => expect.stringContaining(doubt)),
  );
});
