import { globSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { Yard } from '../support/shotyard.ts';
import { sharedData } from './sources.ts';

const SHOTS = 20_000;
const INVALID = { 'small/vqe_uccsd_n4.qasm': 225, 'small/vqe_uccsd_n6.qasm': 2286 };

const read = (name: string) => readFileSync(sharedData('qasmbench', name), 'utf8');
const known = JSON.parse(read('computed_distributions.json'));
const valid = globSync('*/*.qasm', { cwd: sharedData('qasmbench') })
  .filter((name) => !(name in INVALID))
  .sort();

const yard = new Yard();
let api: Api;
beforeAll(async () => void ([api] = await yard.listen('serve')));
afterAll(() => yard.close());

const job = (name: string) => ({
  program: 'sampler',
  seed: 1,
  input: { pubs: [{ circuit: read(name) }], shots: SHOTS },
});

/** By Chernoff's bound, a right sampler fails one such test with a chance below 2 exp(-16). */
function expectBinomial(count: number, p: number, what: string) {
  const term = (seen: number, chance: number) =>
    seen === 0 ? 0 : seen * Math.log(seen / (SHOTS * Math.max(chance, 0)));
  expect(term(count, p) + term(SHOTS - count, 1 - p), `${what}: ${count}, p ${p}`).toBeLessThan(16);
}

it('has the circuits', () => expect(valid).toHaveLength(59));

it.each(valid)('%s runs, and has its known distribution', async (name) => {
  const [{ counts, registers }] = (await api.run(job(name))).pubs;
  // The reference lists the registers the other way round.
  const seen = Object.entries<number>(counts[0]).map(([key, count]) => ({
    registers: key.split(' ').reverse(),
    count,
  }));
  const countWhere = (fits: (registers: string[]) => boolean) =>
    seen.reduce((sum, each) => sum + (fits(each.registers) ? each.count : 0), 0);
  expect(countWhere(() => true)).toBe(SHOTS);
  if (!known[name]) return;

  const { probabilities, p_one, complete } = known[name];
  expect(registers.map(({ name, size }) => [name, size])).toEqual(known[name].registers);
  if (complete) expect(countWhere((each) => !(each.join(' ') in probabilities))).toBe(0);
  for (const [key, p] of Object.entries<number>(probabilities)) {
    expectBinomial(
      countWhere((each) => each.join(' ') === key),
      p,
      key,
    );
  }
  for (const [r, { name }] of registers.entries()) {
    for (const [bit, p] of p_one[name].entries()) {
      expectBinomial(
        countWhere((each) => each[r].at(-1 - bit) === '1'),
        p,
        `${name}[${bit}]`,
      );
    }
  }
});

it.each(Object.entries(INVALID))('%s is refused at line %i', async (name, line) => {
  const response = await api.send('POST', '/v1/jobs', job(name));
  expect(response.status).toBe(400);
  expect((await response.json()).errors).toMatchObject([{ path: 'input.pubs[0].circuit', line }]);
});
