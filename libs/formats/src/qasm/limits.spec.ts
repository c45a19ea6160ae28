import {
  countOperations,
  evaluateAngle,
  unroll,
  isStandard,
  type GateCall,
} from '@shotyard/circuit';
import { expect, it } from 'vitest';
import { parseQasm } from './index.ts';
import { anglesOf, errorOf } from './testing/one-shot.ts';

/** Gates g1 to g`length`, each of which runs `body` with G for the one before. */
function ladder(length: number, body: string): string {
  const rungs = Array.from(
    { length },
    (_, i) => `gate g${i + 1}(t) a { ${body.replaceAll('G', `g${i}`)} }`,
  );
  return `gate g0(t) a { rz(t) a; } ${rungs.join('\n')}`;
}

const DOUBLING = 'G(t) a; G(t) a;';
const many = (text: string): string => text.repeat(100_000);

it.each([
  ['doubling gates', `${ladder(40, DOUBLING)} g40(1) q;`, '5,000,000 operations'],
  [
    'a root of doubling gates',
    `${ladder(40, DOUBLING)} pow(0.5) @ g40(1) q;`,
    '5,000,000 operations',
  ],
  ['deep gates', ladder(300, 'G(t) a;'), '200 deep'],
  [
    'angles that deepen through gates',
    ladder(100, `G(t${' + 1'.repeat(50)}) a;`),
    'operators deep',
  ],
  ['a huge power of a gate', 'pow(1e300) @ x q;', '5,000,000 operations'],
  ['many modifiers', `${many('pow(2) @ ')} rx(1) q;`, '200 deep'],
  ['many controls', 'ctrl(1000000000000) @ x q;', 'controls'],
  ['a huge qubit register', 'qubit[100000000000000000000] r;', '100,000 qubits'],
  ['a huge bit register', 'bit[1000000] a; bit b;', '1,000,000 bits'],
  ['a huge integer type', 'int[2 ** 40] n;', '1,000,000 bits'],
  ['a huge loop', 'for int i in [0:2 ** 62] { }', '5,000,000 turns'],
  ['huge nested loops', 'for int i in [0:99999] for int j in [0:9999] x q;', 'far more'],
  ['a huge block', `{${';'.repeat(5_000_000)}}`, '5,000,000 tokens'],
  ['an endless loop', 'while (true) { }', '10,000 turns'],
  ['huge broadcasts', `${ladder(10, DOUBLING)} qubit[99999] r; g10(1) r;`, '5,000,000 operations'],
  ['huge barriers', `qubit[99999] r; ${many('barrier r;')}`, 'steps'],
  ['endless recursion', 'def f() { f(); } f();', '200 deep'],
  ['recursion under brackets', `def f() -> int { return ${'-'.repeat(150)}f(); } f();`, 'too deep'],
  ['deep brackets', `rx(${many('(')}1) q;`, '200 deep'],
  ['deep blocks', many('{'), '200 deep'],
  ['deep conditions', many('if (true) '), '200 deep'],
  ['deep indices', `x q${many('[0]')};`, '200 deep'],
  ['many signs', `rx(${many('-')}1) q;`, '200 deep'],
  ['a tower of powers', `rx(${many('1 ** ')}1) q;`, '200 deep'],
  ['a long sum of inputs', `input float t; rx(${many('t + ')}1) q;`, 'operators deep'],
  ['a long sum of bits', `bit b; if (${many('b + ')}1) x q;`, 'operators deep'],
  ['a doubling expression', 'input float t; float f = t; for int i in [0:99] f += f;', 'too large'],
  ['a huge shift', 'int n = 1 << 10000000000;', 'bits'],
  ['a huge power', 'int n = 9 ** 9 ** 9;', 'bits wide'],
  ['growing products', 'uint[1000000] n = 3; for int i in [0:99] n *= n;', 'steps'],
  ['a long name', `qubit ${many('é')};`, '1000 characters'],
])('refuses %s', (_, text, message) => {
  expect(errorOf(`OPENQASM 3; qubit q; ${text}`).message).toContain(message);
});

it('counts a gate without expanding it', () => {
  expect(countOperations(parseQasm(`qubit q; ${ladder(40, DOUBLING)} g22(1) q;`))).toBe(2 ** 22);
});

it('adds up any number of constants', () => {
  expect(anglesOf(`qubit q; rx(${many('1 + ')}0.5) q;`)).toEqual([100_000.5]);
});

it('can evaluate the deepest angle that it accepts', () => {
  const text = `input float t; qubit q; ${ladder(199, `G(t${' + 1'.repeat(5)}) a;`)} g199(t${' + 1'.repeat(1000)}) q;`;
  const [only] = unroll(parseQasm(text), isStandard).operations as GateCall[];
  expect(evaluateAngle(only.params[0], [0.5])).toBe(1995.5);
});
