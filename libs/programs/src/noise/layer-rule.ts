import type { Noise } from '@shotyard/circuit';
import { InputError, quoted, type NoiseSource, type Path } from '@shotyard/contracts';
import { lindbladChannel, type LindbladTerm } from './lindblad-channel.ts';

type Source = NonNullable<NoiseSource['layers']>[number];

/** The term on its own qubits, which ascend and leave out those of an I. */
function readTerm(
  [letters, listed, rate]: Source['terms'][number],
  path: Path,
): LindbladTerm & { qubits: number[] } {
  if (/[^IXYZ]/.test(letters)) {
    throw InputError.at([...path, 0], `Expected only I, X, Y and Z, but got ${quoted(letters)}.`);
  }
  if (letters.length !== listed.length) {
    const message = `Expected one qubit for each letter of ${quoted(letters)}, but got ${listed.length}.`;
    throw InputError.at([...path, 1], message);
  }
  if (new Set(listed).size < listed.length) {
    throw InputError.at([...path, 1], 'A term lists each of its qubits once.');
  }
  const qubits = listed.filter((_, i) => letters[i] !== 'I').sort((a, b) => a - b);
  if (qubits.length === 0) throw InputError.at([...path, 0], 'The identity is not an error.');
  let [x, z] = [0, 0];
  qubits.forEach((qubit, bit) => {
    const letter = letters[listed.indexOf(qubit)];
    if (letter !== 'Z') x |= 1 << bit;
    if (letter !== 'X') z |= 1 << bit;
  });
  return { x, z, rate, qubits };
}

/** One entry of a job's `noise.layers`. */
export class LayerRule {
  readonly path: Path;
  /** Absent means all. */
  readonly layers: ReadonlySet<number> | undefined;
  /** One channel for each set of qubits, in the order in which the terms first name them. */
  readonly #noise: readonly Noise[];
  readonly #highest = { qubit: -1, term: 0 };

  constructor({ layers, terms }: Source, path: Path) {
    this.path = path;
    this.layers = layers && new Set(layers);
    const supports = new Map<string, { qubits: number[]; byPauli: Map<string, LindbladTerm> }>();
    terms.forEach((source, term) => {
      const { x, z, rate, qubits } = readTerm(source, [...path, 'terms', term]);
      const qubit = Math.max(...source[1]);
      if (qubit > this.#highest.qubit) Object.assign(this.#highest, { qubit, term });
      const support = supports.get(qubits.join()) ?? {
        qubits,
        byPauli: new Map<string, LindbladTerm>(),
      };
      supports.set(qubits.join(), support);
      const before = support.byPauli.get(`${x} ${z}`)?.rate ?? 0;
      support.byPauli.set(`${x} ${z}`, { x, z, rate: before + rate });
    });
    this.#noise = [...supports.values()].map(({ qubits, byPauli }) => ({
      kind: 'noise',
      channel: lindbladChannel(qubits.length, [...byPauli.values()]),
      qubits,
    }));
  }

  /** What follows a layer of a circuit of this width. */
  noiseFor(numQubits: number): readonly Noise[] {
    const { qubit, term } = this.#highest;
    if (qubit < numQubits) return this.#noise;
    const message = `The term acts on qubit ${qubit}, but the circuit's qubits are 0 to ${numQubits - 1}.`;
    throw InputError.at([...this.path, 'terms', term, 1], message);
  }
}
