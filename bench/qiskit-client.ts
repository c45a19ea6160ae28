import { qiskitEnvironment } from '@shotyard/cli';
import { duration, inYard, median, report } from './measure.ts';
import { PythonProcess } from './python-process.ts';

const WARM_UPS = 2;
const ROUNDS = 9;

/** The sweep through the stock client and through /v1, both sent from Python. See peers/qiskit_client.py. */
export function qiskitClient(): Promise<void> {
  return inYard(async (yard) => {
    const [{ url, key }] = await yard.listen('serve');
    const python = new PythonProcess('.venv', 'qiskit_client.py');
    const times = { v1: [] as number[], client: [] as number[], polling: [] as number[] };
    try {
      await python.ask({ url, key, environment: qiskitEnvironment(url, key) });
      // They take turns, so that a change in the machine's speed meets all.
      for (let round = -WARM_UPS; round < ROUNDS; round++) {
        for (const [way, taken] of Object.entries(times)) {
          const seconds = await python.ask<number>({ way });
          if (round >= 0) taken.push(seconds);
        }
      }
    } finally {
      python.close();
    }
    const direct = median(times.v1);
    const row = (title: string, seconds: number): void => {
      const ratio = `${(seconds / direct).toFixed(2)}x as long`;
      report(title, duration(seconds), `Through /v1: ${duration(direct)}`, ratio);
    };
    row('Sweep through the Qiskit client', median(times.client));
    row("The same, with the client's polling and encoding", median(times.polling));
  });
}
