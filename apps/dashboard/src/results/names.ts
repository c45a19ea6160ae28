import type { Complex, Observable, Quantity } from '@shotyard/client';
import { rounded } from '../parts/text.tsx';

const MOST_TERMS = 3;

/** A wide label is easier to read by its letters and their qubits. */
function labelName(label: string): string {
  if (label.length <= 12) return label;
  const letters = [...label]
    .reverse()
    .flatMap((letter, qubit) => (letter === 'I' ? [] : `${letter}${qubit}`));
  return letters.join(' ') || 'I';
}

function termsOf(observable: Exclude<Observable, string>): [name: () => string, Complex][] {
  const { terms, paulis } = observable as {
    terms?: [string, number[], Complex][];
    paulis?: { label: string; coeff: { real: number } }[];
  };
  if (terms) {
    return terms.map(([letters, qubits, factor]) => [
      () => qubits.map((qubit, i) => `${letters[i]}${qubit}`).join(' ') || 'I',
      factor,
    ]);
  }
  const labelled = paulis?.map(({ label, coeff }) => [label, coeff.real] as const);
  return (labelled ?? Object.entries(observable as Record<string, Complex>)).map(
    ([label, factor]) => [() => labelName(label), factor],
  );
}

export function observableName(observable: Observable): string {
  if (typeof observable === 'string') return labelName(observable);
  const terms = termsOf(observable);
  const named = terms.slice(0, MOST_TERMS).map(([name, factor]) => {
    if (typeof factor !== 'number')
      return `(${rounded(factor[0], 3)} + ${rounded(factor[1], 3)}i) ${name()}`;
    if (factor === -1) return `-${name()}`;
    return factor === 1 ? name() : `${rounded(factor, 3)} ${name()}`;
  });
  const rest = terms.length > MOST_TERMS ? ` + ${terms.length - MOST_TERMS} more` : '';
  return (named.join(' + ') || '0').replaceAll('+ -', '− ') + rest;
}

/** Quantities of many numbers, whose `value` is only a summary. */
const PLOTTED = new Map([
  ['density-matrix', 'trace of the density matrix'],
  ['calibration', 'mean calibration G'],
]);

export function quantityName(quantity: Quantity): string {
  const order = 'order' in quantity ? ` ${quantity.order}` : '';
  const observable = 'observable' in quantity ? `⟨${observableName(quantity.observable)}⟩` : '';
  if (quantity.type === 'expectation') return observable;
  const qubits = 'qubits' in quantity ? ` on ${quantity.qubits!.join(',')}` : '';
  return `${PLOTTED.get(quantity.type) ?? quantity.type}${order} ${observable}`.trim() + qubits;
}

/** Names that would be drawn as one are numbered. */
export function distinctNames(names: readonly string[]): readonly string[] {
  return new Set(names).size === names.length ? names : names.map((name, i) => `${i}: ${name}`);
}
