import { upTo, type RandomStream } from '@shotyard/linalg';

export type Term = [letters: string, qubits: number[], rate: number];

/** Each layer as OpenQASM: gates on two qubits or three, and turns of all sizes, with no symmetry. */
export function randomLayers(width: number, depth: number, random: RandomStream): string[] {
  const pick = <Item>(items: Item[]): Item => items[random.integer(items.length)];
  const angle = (): number => (random.uniform() - 0.5) * pick([0.3, 1, 5]);
  return upTo(depth).map((layer) => {
    const turns = upTo(width).map((q) => {
      const turn = pick([
        `rx(${angle()})`,
        `ry(${angle()})`,
        `u3(${angle()}, ${angle()}, 0.3)`,
        'h',
        's',
      ]);
      return `${turn} q[${q}];`;
    });
    const pairs = upTo(width - 1).filter((q) => (q + layer) % 2 === 0);
    const joins = pairs.map((q) => {
      const [a, b] = pick([
        [q, q + 1],
        [q + 1, q],
      ]);
      return `${pick(['cx', 'cz', `crx(${angle()})`, `cp(${angle()})`])} q[${a}], q[${b}];`;
    });
    const wide = random.integer(8) === 0 ? 'ccx q[2], q[0], q[1];' : '';
    return [...turns, ...joins, wide].join(' ');
  });
}

/** Every Pauli on one qubit or on two neighbours. */
export function chainTerms(width: number, rateOf: () => number): Term[] {
  const letters = [...'XYZ'];
  const pairs = letters.flatMap((first) => letters.map((second) => first + second));
  return [
    ...upTo(width).flatMap((q) => letters.map((one): Term => [one, [q], rateOf()])),
    ...upTo(width - 1).flatMap((q) => pairs.map((two): Term => [two, [q, q + 1], rateOf()])),
  ];
}
