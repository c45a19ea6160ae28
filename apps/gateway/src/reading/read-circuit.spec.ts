import { parseQasm } from '@shotyard/formats';
import { expect, it } from 'vitest';
import { checkCircuit, circuitToQasm3 } from './read-circuit.ts';

const keys = { library: 'quantum-volume', width: 3, seed: 5, measured: true };
const check = (body: object): ReturnType<typeof checkCircuit> =>
  checkCircuit(Buffer.from(JSON.stringify(body)));

it('stores a library circuit by its keys, bare or wrapped, and exports its gates', () => {
  const { source, summary } = check(keys);
  expect(check({ circuit: keys }).source).toBe(source);
  expect(JSON.parse(source)).toEqual(keys);
  expect(summary).toMatchObject({ numQubits: 3, numOperations: 33 });
  expect(parseQasm(circuitToQasm3(keys)).operations).toHaveLength(6);
});

it.each([
  [{ ...keys, library: 'quantum-volum' }, /^library: .*Did you mean "quantum-volume"/],
  [{ circuit: { ...keys, dept: 1 } }, /^circuit\.dept: .*Did you mean "depth"/],
  [{ circuit: { ...keys, depth: 1e9 } }, /^circuit: The circuit would have/],
  [{}, /^circuit: This is required/],
])('refuses %j', (body, message) => {
  expect(() => check(body)).toThrow(message);
});
