import type { ObservableSource } from '@shotyard/contracts';
import { describe, expect, it } from 'vitest';
import { ObservableReader } from './observable-reader.ts';

/** By label, qubit 0 rightmost. */
function read(source: ObservableSource, width = 3): Record<string, number> {
  const { terms } = new ObservableReader().read(source, width, ['o']);
  return Object.fromEntries(
    terms.map(({ letters, qubits, coefficient }) => {
      expect(qubits).toEqual(qubits.toSorted((a, b) => a - b));
      const label = Array.from({ length: width }, (_, q) => letters[qubits.indexOf(q)] ?? 'I');
      return [label.reverse().join(''), coefficient];
    }),
  );
}

type Term = [string, number[], number | [number, number]];
const sparse = (...terms: Term[]): ObservableSource => ({ terms });
const fermi = (...terms: Term[]): ObservableSource => ({ terms, 'operator-type': 'fermi' });

describe('ObservableReader', () => {
  it('puts the rightmost letter on qubit 0', () => {
    expect(new ObservableReader().read('XIZ', 3, [])).toEqual({
      terms: [{ letters: 'ZX', qubits: [0, 2], coefficient: 1 }],
    });
  });

  it.each<[string, ObservableSource, Record<string, number>]>([
    ['labels', { XIZ: 0.5, III: [2, 0], YYY: 0 }, { XIZ: 0.5, III: 2 }],
    ['Aqua', { paulis: [1, 2].map((real) => ({ label: 'IYZ', coeff: { real } })) }, { IYZ: 3 }],
    ['qubits in any order', sparse(['XIY', [2, 1, 0], 2], ['', [], 3]), { XIY: 2, III: 3 }],
    ['projectors', sparse(['01', [0, 2], 4]), { III: 1, IIZ: 1, ZII: -1, ZIZ: -1 }],
    ['+ and -', sparse(['+', [1], 1], ['-', [1], 1]), { IXI: 1 }],
    ['i|1><0| - i|0><1|', sparse(['+', [0], [0, 1]], ['-', [0], [0, -1]]), { IIY: 1 }],
    ['an exchange', sparse(['+-', [0, 2], 2], ['-+', [0, 2], 2]), { XIX: 1, YIY: 1 }],
    ['terms that cancel', sparse(['X', [0], 0.1], ['X', [0], 0.2], ['X', [0], -0.3]), {}],
    ['a tiny term', { XXX: 1e6, ZZZ: 1e-30 }, { XXX: 1e6, ZZZ: 1e-30 }],
    ['a number operator', fermi(['+-', [1, 1], 2]), { III: 1, IZI: -1 }],
    ['fermionic hopping', fermi(['+-', [0, 2], 2], ['+-', [2, 0], 2]), { XZX: 1, YZY: 1 }],
    ['the same, reordered', fermi(['+-', [0, 2], 2], ['-+', [0, 2], -2]), { XZX: 1, YZY: 1 }],
    ['a Majorana operator', fermi(['+', [2], 1], ['-', [2], 1]), { XZZ: 1 }],
    ['Pauli exclusion', fermi(['++', [1, 1], 1]), {}],
  ])('reads %s', (_, source, expected) => {
    expect(read(source)).toEqual(expected);
  });

  it.each<[ObservableSource, string]>([
    ['ZZ', `o: The label "ZZ" has width 2, but the circuit's width is 3.`],
    ['Zz0', 'o: A label consists of I, X, Y and Z, but this one has "z".'],
    [{ ZZZ: 1, ZZZZ: 1 }, 'o.ZZZZ: The label'],
    [{}, 'o: An observable has 1 to'],
    [{ terms: [1, 2] }, 'o.terms: A label consists of'],
    [{ XIZ: [1, 0.5] }, 'not Hermitian: the coefficient of "Z0 X2" has the imaginary part 0.5'],
    [{ XIZ: [0, 1e-20] }, 'not Hermitian'],
    [{ XXX: 1e308, ZZZ: 1e308 }, 'too large'],
    [{ paulis: [{ label: 'Z', coeff: { real: 1 } }] }, 'o.paulis[0].label: The label'],
    [sparse(['+-', [0, 1], 1]), 'o: The observable is not Hermitian'],
    [sparse(['Z', [0], 1], ['ZZ', [1, 3], 1]), 'o.terms[1][1][1]: There is no qubit 3'],
    [sparse(['ZX', [1, 1], 1]), 'o.terms[0][1]: Qubit 1 is listed twice.'],
    [sparse(['ZX', [1], 1]), 'o.terms[0]: Each symbol needs one qubit'],
    [sparse(['r', [1], 1]), 'o.terms[0][0]: Unknown symbol "r".'],
    [fermi(['X', [1], 1]), 'o.terms[0][0]: Unknown symbol "X".'],
    [{ terms: [['Z', [0], 1]], width: 4 }, 'o.width: The width is 4'],
  ])('refuses %j', (source, message) => {
    expect(() => read(source)).toThrow(message);
  });

  it('refuses a projector that would be 2^60 terms', () => {
    const qubits = Array.from({ length: 60 }, (_, i) => i);
    expect(() => read(sparse(['0'.repeat(60), qubits, 1]), 60)).toThrow('o.terms[0]: Written as');
  });

  it('counts the length of Jordan-Wigner strings towards the limit', () => {
    const terms = Array.from({ length: 200 }, (): Term => ['+', [99_999], 1]);
    expect(() => read(fermi(...terms), 100_000)).toThrow('grow by more than');
  });
});
