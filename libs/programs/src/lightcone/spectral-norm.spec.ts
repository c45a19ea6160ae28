import { packTerms } from '@shotyard/engines';
import { RandomStream, hermitianEigenvalues, zeros } from '@shotyard/linalg';
import { Pauli } from '@shotyard/quantum';
import { expect, it } from 'vitest';
import { listTerms } from './pauli-bits.ts';
import { spectralNorm } from './spectral-norm.ts';

/** Across the edge of a word. */
const QUBITS = [3, 31, 32, 40];

it.each([2, 3, 4, 5, 7, 12, 40])('bounds a sum of %d strings, and exactly when small', (count) => {
  const random = new RandomStream(count);
  for (let trial = 0; trial < 10; trial++) {
    const label = (): string => QUBITS.map(() => 'IXYZ'[random.integer(4)]).join('');
    const labels = [...new Set(Array.from({ length: count }, label))];
    const terms = labels.map((letters) => ({
      letters,
      qubits: QUBITS,
      coefficient: random.uniform() - 0.4,
    }));
    const dense = zeros(16);
    for (const { letters, coefficient } of terms) {
      Pauli.fromLabel(letters)
        .toMatrix()
        .data.forEach((entry, i) => (dense.data[i] += coefficient * entry));
    }
    const exact = Math.max(...hermitianEigenvalues(dense).map(Math.abs));
    const listed = listTerms(packTerms({ terms }, 41));
    expect(spectralNorm(listed, 4, Infinity)).toBeCloseTo(exact, 11);
    expect(spectralNorm(listed, 1, Infinity)).toBeGreaterThan(exact - 1e-12);
    expect(spectralNorm(listed, 2, Infinity)).toBeGreaterThan(exact - 1e-12);
  }
});
