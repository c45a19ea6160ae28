import {
  bitsRead,
  bitsWritten,
  countOperations,
  qubitsOf,
  type Circuit,
  type Operation,
} from '@shotyard/circuit';
import { LIMITS } from '@shotyard/contracts';
import { RandomStream } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import { parseQasm, SourceError, writeQasm3 } from './index.ts';

const PROGRAMS = [
  `OPENQASM 2.0; include "qelib1.inc"; // note
   gate g(a, b) x, y { u3(a / 2, -b ^ 2, sin(pi)) x; barrier x; cx x, y; } opaque o(t) x;
   qreg q[3]; creg c[3]; h q; g(1, .5e1) q[0], q[2]; measure q -> c; if (c == 5) reset q[1];`,
  `OPENQASM 3.0; include "stdgates.inc"; input float[64] θ; const int n = 3; qubit[n] q; bit[n] c;
   gate r(a) x { gphase(a); for int i in [0:1] rx(a * i) x; } let e = q[0:1] ++ q[{2}];
   ctrl @ inv @ pow(2) @ r(θ ** 2) e[0], e[-1]; negctrl(2) @ pow(0.5) @ z q[0], q[1], q[2];
   box[10ns] { delay[2 * 4dt] q; } c[0:1] = measure q[1:2]; barrier;`,
  `qubit[2] q; bit[2] c = "01"; uint[4] k = 3; angle[4] a = pi / 2; float f = 1.5; output bool ok;
   def m(qubit[2] p, int[8] v) -> bit[2] { bit[2] b = measure p; if (b[0] && v > 1) return ~b; return b; }
   while (c != 0) { c = m(q, k); k += 1; if (k >= 9) break; else continue; }
   for uint i in {1, 2} { a <<= i; a[0] = measure q[0]; if (a[1]) break; p(a + f) q[1]; }
   switch (int[2](c)) { case 0, 1 { x q; } default { k[1:2] = rotl(c, 1); } } ok = popcount(k) % 2 == 1;`,
];

const tokensOf = (text: string): string[] =>
  text.match(/\/\/.*\n|"[^"]*"|[\p{L}\d_.]+|[<>=*&|+!-]+|\S/gu)!;
const SEEDS = PROGRAMS.map(tokensOf);
const ODD = [
  '0',
  '-1',
  '64',
  '300',
  '1e308',
  '99999999999999999999',
  '$1',
  '"',
  '/*',
  '\0',
  '\ud800',
  '\r',
  '[0:-1]',
  '{}',
  'duration',
  '__proto__',
];
const VOCABULARY = [...SEEDS.flat(), ...ODD, ...ODD];

const classOf = (token: string): string =>
  /^[\d.]/.test(token)
    ? 'number'
    : /^[\p{L}_]/u.test(token)
      ? 'word'
      : /^[<>=*&|+!%/^-]/.test(token)
        ? 'operator'
        : 'other';

function mutant(random: RandomStream): string {
  const pick = <Item>(items: readonly Item[]): Item => items[random.integer(items.length)];
  const seed = pick(SEEDS);
  const tokens = [...seed];
  for (let edits = 1 + random.integer(2); edits > 0; edits--) {
    const at = random.integer(tokens.length);
    const from = random.integer(seed.length);
    // Most edits keep the kind of a token, so that many mutants get past the grammar.
    const alike = (): unknown =>
      (tokens[at] = pick(
        [...seed, ...ODD].filter((token) => classOf(token) === classOf(tokens[at])),
      ));
    const statement = pick(pick(SEEDS).join(' ').split(';'));
    pick([
      alike,
      alike,
      alike,
      () => tokens.splice(tokens.indexOf(';', at) + 1, 0, `${statement};`),
      () => tokens.splice(at, 1 + random.integer(3)),
      () => tokens.splice(at, random.integer(2), pick(VOCABULARY)),
      () => tokens.splice(at, 0, ...seed.slice(from, from + random.integer(12))),
    ])();
  }
  return tokens.join(' ');
}

function isSound(operation: Operation, circuit: Circuit): boolean {
  const within = (bound: number) => (index: number) =>
    Number.isInteger(index) && index >= 0 && index < bound;
  const qubits = qubitsOf(operation);
  if (!qubits.every(within(circuit.numQubits)) || new Set(qubits).size < qubits.length)
    return false;
  if (![...bitsRead(operation), ...bitsWritten(operation)].every(within(circuit.numBits)))
    return false;
  if (operation.kind !== 'gate') return true;
  const { gate, params } = operation;
  return (
    gate.numQubits === qubits.length &&
    gate.numParams === params.length &&
    params.every((angle) => typeof angle !== 'number' || Number.isFinite(angle))
  );
}

/** Whether the text is a circuit; if not, it must have a located error. */
function survives(text: string): boolean {
  let circuit: Circuit;
  try {
    circuit = parseQasm(text);
  } catch (error) {
    if (!(error instanceof SourceError)) throw new Error(text, { cause: error });
    const line = text.split(/\r\n?|\n/)[error.line - 1];
    expect(error.column >= 1 && error.column <= line.length + 1, text).toBe(true);
    return false;
  }
  expect(
    circuit.operations.every((operation) => isSound(operation, circuit)),
    text,
  ).toBe(true);
  expect(countOperations(circuit)).toBeLessThanOrEqual(LIMITS.operations);
  expect(() => parseQasm(writeQasm3(circuit)), text).not.toThrow();
  return true;
}

it('gives a sound circuit or a located error for any mutant', { timeout: 3_600_000 }, () => {
  expect(PROGRAMS.map(survives)).toEqual([true, true, true]);
  const rounds = Number(process.env.FUZZ_ROUNDS ?? 4000);
  const random = new RandomStream(process.env.FUZZ_SEED ?? 'mutants');
  let accepted = 0;
  for (let round = 0; round < rounds; round++) accepted += Number(survives(mutant(random)));
  expect(accepted / rounds).toBeGreaterThan(0.05);
});
