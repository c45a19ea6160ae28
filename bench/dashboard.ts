import type { Page } from 'playwright-core';
import { launchChromium, signIn } from '../test/support/browser.ts';
import { qasm } from '../test/support/jobs.ts';
import { duration, inYard, median, report, scaled, timed } from './measure.ts';
import { withHistory } from './stored-jobs.ts';

const JOBS = scaled(100_000);
const SHOTS = scaled(1_000_000);
const ROUNDS = 5;

/** From asking for a page, in a tab that has nothing loaded, until it has what is `wanted`. */
async function visit(page: Page, address: string, wanted: string): Promise<string> {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    await page.goto('about:blank');
    const [seconds] = await timed(async () => {
      await page.goto(address);
      await page.locator(wanted).first().waitFor();
    });
    times.push(seconds);
  }
  return duration(median(times));
}

export function dashboard(): Promise<void> {
  return inYard(async (yard) => {
    const { api } = await withHistory(yard, JOBS);
    const worker = await yard.worker();
    // Of 2^60 outcomes, hardly any comes twice. The caption that is waited for checks that.
    const circuit = qasm('qubit[60] q; bit[60] c; h q; c = measure q;');
    const input = { pubs: [{ circuit }], shots: SHOTS };
    const { id } = await api.ended((await api.submit({ program: 'sampler', seed: 1, input })).id);
    await worker.stop();

    const browser = await launchChromium();
    try {
      const { page } = await signIn(browser, api);
      const [jobs, shots] = [JOBS, SHOTS].map((count) => count.toLocaleString('en'));
      const visits = [
        [`the list of ${jobs} jobs`, 'jobs', 'tbody tr'],
        ['the 50 oldest of them, by tag', 'jobs?tag=rare', 'tbody tr'],
        [`the histogram of ${shots} outcomes`, `jobs/${id}`, `text=${shots} distinct outcomes`],
      ];
      for (const [title, place, wanted] of visits) {
        report(`Dashboard: ${title}`, await visit(page, `${api.url}/#/${place}`, wanted), '', '');
      }
    } finally {
      await browser.close();
    }
  });
}
