import type { Table } from '../program.ts';
import { truncationColumn } from '../results/truncation.ts';
import type { ExecutorResult } from './schema.ts';

type ExecutedPub = ExecutorResult['pubs'][number];

/** The bits that element `index` has in an output. There are none if the PUB lacks the output. */
function bitsOf({ outputs }: ExecutedPub, name: string, index: number): number[] {
  const output = outputs.find((each) => each.name === name);
  const size = output?.shape.at(-1) ?? 0;
  return output?.values.slice(index * size, (index + 1) * size) ?? [];
}

/** `flips` has the bits of each register, in the order of the words of the bitstring. */
function unflipped(bitstring: string, flips: readonly number[][]): string {
  const unflip = (word: string, i: number): string =>
    Array.from(word, (bit, at) => Number(bit) ^ (flips[i][word.length - 1 - at] ?? 0)).join('');
  return bitstring.split(' ').map(unflip).join(' ');
}

function* tableRows({ pubs }: ExecutorResult): Generator<(string | number)[]> {
  const truncation = truncationColumn(pubs);
  for (const [number, pub] of pubs.entries()) {
    const names = pub.registers.map(({ name }) => `measurement_flips.${name}`).reverse();
    for (const [index, counts] of pub.counts.entries()) {
      const flips = names.map((name) => bitsOf(pub, name, index));
      const sign = bitsOf(pub, 'pauli_signs', index).reduce((all, bit) => (bit ? -all : all), 1);
      const cells = [sign, ...truncation.cells(number, index)];
      for (const key of Object.keys(counts).sort()) {
        yield [number, index, key, counts[key], unflipped(key, flips), ...cells];
      }
    }
  }
}

export function table(result: ExecutorResult): Table {
  const { names } = truncationColumn(result.pubs);
  return {
    columns: ['pub', 'index', 'bitstring', 'count', 'corrected', 'sign', ...names],
    rows: { [Symbol.iterator]: () => tableRows(result) },
  };
}
