import { expect, it } from 'vitest';
import { anglesOf } from '../testing/one-shot.ts';

const { PI } = Math;

/** Each case runs twice: with `c` = 1101 written in the text, and with it measured. */
const STARTS = ['const bit[4] c = "1101";', 'bit[4] c = measure q;'];

it.each<[string, number]>([
  ['float v = c;', 13],
  ['int v = int[4](c);', -3],
  ['int v = int[5](c);', 13],
  ['int v = int(c) / 2;', 6],
  ['int v = -int(c) / 2;', -6],
  ['int v = -int(c) % 4;', -1],
  ['float v = int(c) / 2;', 6.5],
  ['float v = int(int(c) / 2);', 6],
  ['float v = (int(c) / 2) % 4 + 1 / 2;', 2.5],
  ['float v = 3 / 2 * pi % (2 * pi);', 1.5 * PI],
  ['float v = int(c) / 2 % 2.5;', 1.5],
  ['float v = int(c) / 2 % 4 * pi % 5;', 2 * PI - 5],
  ['float f = 3; float v = mod(1 / 2 * -f, 4);', -1.5],
  ['float v = mod(int(c) / 2, sqrt(16));', 2.5],
  ['float v = mod(int(c) / 2, 4);', 2],
  ['uint[3] v = uint[4](c) + 5;', 2],
  ['int v = uint[4](c) + uint[4](c);', 10],
  ['int v = uint[4](c) + 13;', 26],
  ['int v = c[0] + c[2] + c[-1];', 3],
  ['int v = c[1:3];', 6],
  ['int v = c[3:-1:1];', 3],
  ['int v = c[{1, 0}];', 2],
  ['int v = c[:1];', 1],
  ['int v = (~c)[1:2];', 1],
  ['int v = c[uint[2](c[2:3])];', 1],
  ['int v = ~c;', 2],
  ['int v = ~(c & 5);', 10],
  ['int v = ~int(c);', -14],
  ['int v = c << 1;', 10],
  ['int v = c >> 2;', 3],
  ['int v = c ^ "0110" | 4;', 15],
  ['int v = rotl(c, 1);', 11],
  ['int v = rotr(c, 5);', 14],
  ['int v = popcount(c);', 3],
  ['int v = int(c) ** 3;', 2197],
  ['int v = 2 ** uint[4](c);', 8192],
  ['int v = pow(int(c), 2) + mod(int(c), 5);', 172],
  ['bool v = c;', 1],
  ['bool v = !c[1] && c > 12 || false;', 1],
  ['bool v = int[4](c) == 13;', 1],
  ['bool v = int[4](c) == -3;', 1],
  ['int[4] k = c; bool v = k == 13;', 0],
  ['bool v = float(c) > 12.5 && float(c) < 13.5 && float(c) == 13.0;', 1],
  ['bool v = float(c) >= 13.5 || float(c) == 13.5;', 0],
  ['uint[4] v = c; v[1] = 1; v[2:3] = "01";', 7],
  ['int[4] v = 1; v[3] = c[0];', -7],
  ['int v = c; v -= 3; v *= 4; v >>= 1; v %= 7; v **= 2;', 36],
  ['angle[4] v = c;', (13 * PI) / 8],
  ['angle[4] v = c; v += v;', (10 * PI) / 8],
  ['angle[4] v = c; v = -v;', (3 * PI) / 8],
  ['angle[4] v = c; v <<= 2;', PI / 2],
  ['angle[4] a = c; angle[2] v = a;', (3 * PI) / 2],
  ['angle[4] a = c; angle[5] v = a / 2;', (6 * PI) / 8],
  ['angle[4] a = c; bool v = a > pi;', 1],
  ['angle[4] a = c; bool v = a < 2 * pi;', 1],
  ['angle[4] a = c; bool v = a > -1;', 1],
  ['angle[3] v = -pi / 4;', (7 * PI) / 4],
  ['angle v = 1.25;', 1.25],
  ['int k = c; float v = k * 0.5; k = 0;', 6.5],
  ['bit[4] b = c; let low = b[0:1]; low = "10"; int v = b;', 14],
  ['float v = 300ns / 1us + -2 ** 2 + 2 ** 3 ** 2 + 2 ** -1;', 508.8],
  ['int v = 0x1F + 0b1_01 + 0o17 + 1_000;', 1051],
  ['int v = int(-2.7) + int(ceiling(0.2)) + int(floor(3 / 2));', 0],
  ['float v = arccos(3 / 5) + log(ℇ) + τ - tau;', Math.acos(0.6) + 1],
])('works out %s', (statements, expected) => {
  for (const start of STARTS) {
    const [angle] = anglesOf(
      `OPENQASM 3; qubit[4] q; ${start} ${statements} rz(v) q[0];`,
      [1, 0, 1, 1],
    );
    expect(angle, start).toBeCloseTo(expected, 12);
  }
});

it('reduces an input that becomes an angle as it does a number', () => {
  const text = 'input float t; qubit q; angle[3] a = t; rz(a) q;';
  expect(anglesOf(text, [], [-0.8])).toEqual([(7 * PI) / 4]);
});
