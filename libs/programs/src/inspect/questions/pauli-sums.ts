import { InputError } from '@shotyard/contracts';
import {
  chop,
  commutingGroups,
  qubitWiseGroups,
  SparsePauliOp,
  taper,
  z2Symmetries,
  type SparsePauliTerm,
  type Z2Symmetry,
} from '@shotyard/quantum';
import { checkTerms, MOST } from '../limits.ts';
import { termEntries, type OperatorObject } from '../objects/inspected.ts';
import type { Asking, Made, Plan, Planners } from './asking.ts';

/** What handling one letter costs, in multiplications. */
const LETTER_WORK = 200;

interface NamedSum {
  readonly object: OperatorObject;
  readonly numQubits: number;
  /** The most that it has. */
  readonly terms: number;
  value(made: Made): SparsePauliOp;
}

/** An operator that is held as a matrix is decomposed. */
function sumNamed(name: string, asking: Asking, key = 'of'): NamedSum {
  const object = asking.object(name, ['operator'], key);
  const { numQubits, terms = 4 ** numQubits } = object;
  checkTerms(terms, numQubits, asking.at(key));
  const value = (made: Made): SparsePauliOp => {
    const operator = made(object);
    return operator instanceof SparsePauliOp
      ? operator
      : SparsePauliOp.fromMatrix(operator.toMatrix());
  };
  return { object, numQubits, terms, value };
}

const listed = (terms: readonly SparsePauliTerm[]): unknown[] =>
  terms.map(({ pauli, coefficient }) => [pauli.label, coefficient]);
const sumAnswer = ({ numQubits, terms }: SparsePauliOp): object => ({
  numQubits,
  terms: listed(terms),
});

/** A term in an answer counts as one entry for every 16 letters, and one more. */
function sizeOf(terms: number, numQubits: number): Required<Omit<Plan, 'answer'>> {
  return {
    entries: Math.ceil(terms * (1 + numQubits / 16)),
    scratch: terms * termEntries(numQubits),
    work: LETTER_WORK * terms * numQubits,
  };
}

function pairwise(
  question: { of: string; with: string },
  asking: Asking,
  join: (left: SparsePauliOp, right: SparsePauliOp) => SparsePauliOp,
): Plan {
  const left = sumNamed(question.of, asking);
  const right = sumNamed(question.with, asking, 'with');
  asking.checkSameWidth(right.object, left.numQubits, 'with');
  checkTerms(left.terms * right.terms, left.numQubits, asking.path);
  return {
    ...sizeOf(left.terms * right.terms, left.numQubits),
    answer: (made) => sumAnswer(join(left.value(made), right.value(made))),
  };
}

const symmetryAnswer = (symmetries: readonly Z2Symmetry[]): object => ({
  generators: symmetries.map(({ generator }) => generator.label),
  qubits: symmetries.map(({ qubit }) => qubit),
});

/** Generator 0 alternates fastest, and 1 comes before -1. */
function allSectors(count: number): number[][] {
  return Array.from({ length: 2 ** count }, (_, index) =>
    Array.from({ length: count }, (_, i) => 1 - 2 * ((index >> i) & 1)),
  );
}

export const PAULI_PLANNERS: Planners<
  'simplify' | 'chop' | 'product' | 'commutator' | 'groups' | 'z2-symmetries' | 'taper'
> = {
  simplify({ of, tolerance }, asking) {
    const sum = sumNamed(of, asking);
    return {
      ...sizeOf(sum.terms, sum.numQubits),
      answer: (made) => sumAnswer(sum.value(made).simplify(tolerance)),
    };
  },

  chop({ of, tolerance }, asking) {
    const sum = sumNamed(of, asking);
    return {
      ...sizeOf(sum.terms, sum.numQubits),
      answer: (made) => sumAnswer(chop(sum.value(made), tolerance)),
    };
  },

  product: (question, asking) => pairwise(question, asking, (a, b) => a.dot(b).simplify()),
  commutator: (question, asking) => pairwise(question, asking, (a, b) => a.commutator(b)),

  groups({ of, qubitWise }, asking) {
    const sum = sumNamed(of, asking);
    if (!qubitWise && sum.terms > MOST.groupedTerms) {
      const message = `Without "qubitWise", at most ${MOST.groupedTerms} terms are grouped, but this has up to ${sum.terms}.`;
      throw InputError.at(asking.at('of'), message);
    }
    const answer = (made: Made): object => {
      const { terms } = sum.value(made).simplify();
      const groups = qubitWise
        ? qubitWiseGroups(terms.map((term) => ({ ...term, ...term.pauli.string })))
        : commutingGroups(terms);
      return { groups: groups.map(listed) };
    };
    return { ...sizeOf(sum.terms, sum.numQubits), answer };
  },

  'z2-symmetries'({ of }, asking) {
    const sum = sumNamed(of, asking);
    return {
      ...sizeOf(sum.terms + sum.numQubits, sum.numQubits),
      answer: (made) => symmetryAnswer(z2Symmetries(sum.value(made).simplify())),
    };
  },

  taper({ of, sector }, asking) {
    const sum = sumNamed(of, asking);
    const { numQubits } = sum;
    // The number of sectors is not known before the symmetries are, so room is set aside for them.
    const mostSectors = sector ? 1 : 2 ** Math.min(numQubits, MOST.sectorGenerators);
    const room = Math.min(mostSectors * sum.terms, Math.max(sum.terms, MOST.sectorTerms));
    const answer = (made: Made): object => {
      const simplified = sum.value(made).simplify();
      const symmetries = z2Symmetries(simplified);
      const count = symmetries.length;
      if (sector && sector.length !== count) {
        const message = `Expected an eigenvalue for each of ${count} generators, but got ${sector.length}.`;
        throw InputError.at(asking.at('sector'), message);
      }
      if (!sector && (2 ** count > mostSectors || 2 ** count * simplified.terms.length > room)) {
        const message = `Required: 2^${count} sectors of ${simplified.terms.length} terms are too many to list.`;
        throw InputError.at(asking.at('sector'), message);
      }
      const sectors = (sector ? [sector] : allSectors(count)).map((eigenvalues) => ({
        sector: eigenvalues,
        ...sumAnswer(taper(simplified, symmetries, eigenvalues)),
      }));
      return { ...symmetryAnswer(symmetries), sectors };
    };
    return { ...sizeOf(room + numQubits + mostSectors, numQubits), answer };
  },
};
