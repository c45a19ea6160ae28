import { call } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import type { Quote } from '../backend.ts';
import '../testing/available-kernels.ts';
import { circuitOf, range } from '../testing/random-circuits.ts';
import { statevector } from './statevector.ts';
import { termGroups } from './term-groups.ts';

const options = { precision: 'double' } as const;
const angle = (qubit: number): number => 0.2 + 0.07 * qubit;
const term = (letters: string, qubits: number[], coefficient = 1) => ({
  letters,
  qubits,
  coefficient,
});

describe('terms with narrow light cones', () => {
  // CZ on a chain takes X on one qubit to Z X Z, and leaves Z alone.
  const circuit = circuitOf(60, 0, [
    ...range(60).map((qubit) => call('ry', [qubit], [angle(qubit)])),
    ...[0, 1].flatMap((odd) =>
      range(30 - odd).map((i) => call('cz', [2 * i + odd, 2 * i + odd + 1])),
    ),
  ]);
  const cos = (qubit: number): number => (qubit < 0 || qubit >= 60 ? 1 : Math.cos(angle(qubit)));
  const xs = range(60).map((qubit) => cos(qubit - 1) * Math.sin(angle(qubit)) * cos(qubit + 1));
  const sum = {
    terms: [term('', [], 3), ...range(60).map((i) => term('X', [i], i)), term('ZZ', [2, 57])],
  };
  const observables: Observable[] = [...range(60).map((i) => ({ terms: [term('X', [i])] })), sum];
  const expected = [...xs, xs.reduce((total, x, i) => total + i * x, 3 + cos(2) * cos(57))];

  it('are evaluated apart, however the rows are grouped', async () => {
    const rowOf = (asked: number[]) => ({
      values: new Float64Array(2),
      random: new RandomStream(0),
      observables: asked,
    });
    const rows = [rowOf(range(61)), rowOf([60, 7])];
    const request = { circuit, observables, options, threads: 1 };
    const [all, some] = await statevector.expectations({ ...request, rows });
    expect([...all.values]).toEqual(expected.map((value) => expect.closeTo(value, 11) as number));
    expect([...some.values]).toEqual([60, 7].map((i) => expect.closeTo(expected[i], 11) as number));
    expect(await statevector.expectations({ ...request, rows: [rows[1]] })).toEqual([some]);
  });

  it('are quoted as narrow', () => {
    const quote = statevector.quote({ kind: 'expectations', circuit, observables }, options);
    expect((quote as Quote).memoryBytes).toBeLessThan(2 ** 24);
    expect((quote as Quote).seconds).toBeLessThan(0.1);
  });

  it('share one state where that is cheaper', () => {
    const turns = circuitOf(
      20,
      0,
      range(20).map((qubit) => call('h', [qubit])),
    );
    const allBut = (left: number) => term('Z'.repeat(19), range(20).toSpliced(left, 1));
    expect(termGroups(turns, [{ terms: range(5).map(allBut) }])).toBeUndefined();
  });
});
