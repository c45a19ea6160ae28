import type { Circuit } from '@shotyard/circuit';
import type { Names } from './names.ts';
import { UnwritableCircuit } from './unwritable-circuit.ts';

interface Holder {
  readonly name: string;
  size: number;
}

interface Place {
  readonly holder: Holder;
  readonly index: number;
}

/** Names a circuit's bits. Those of no register go into one integer, which results leave out. */
export class BitNames {
  readonly #names: Names;
  readonly #registers: Holder[];
  readonly #places = new Map<number, Place>();
  readonly #aliases = new Map<string, string>();
  readonly #hidden: Holder;
  #usesHidden = false;

  constructor({ registers, numBits }: Circuit, names: Names) {
    this.#names = names;
    const claimed = names.claimAll(registers.map(({ name }) => name));
    this.#registers = registers.map(({ start, size }, i) => {
      const holder = { name: claimed[i], size };
      for (let index = 0; index < size; index++) {
        if (this.#places.has(start + index)) {
          throw new UnwritableCircuit('OpenQASM cannot report one bit in two registers.');
        }
        this.#places.set(start + index, { holder, index });
      }
      return holder;
    });
    this.#hidden = { name: names.claim('scratch'), size: 0 };
    for (let bit = 0; bit < numBits; bit++) {
      if (!this.#places.has(bit))
        this.#places.set(bit, { holder: this.#hidden, index: this.#hidden.size++ });
    }
  }

  /** Text of type bit[n] that can be read and assigned to. */
  of(bits: readonly number[]): string {
    const runs: string[] = [];
    for (let from = 0, to = 1; from < bits.length; from = to++) {
      const { holder, index } = this.#places.get(bits[from])!;
      this.#usesHidden ||= holder === this.#hidden;
      const continues = (place: Place): boolean =>
        place.holder === holder && place.index === index + to - from;
      while (to < bits.length && continues(this.#places.get(bits[to])!)) to++;
      const last = index + to - from - 1;
      const isWhole = to - from === holder.size && holder !== this.#hidden;
      if (bits.length === 1) return `${holder.name}[${index}]`;
      runs.push(isWhole ? holder.name : `${holder.name}[${index}:${last}]`);
    }
    if (runs.length === 1) return runs[0];
    const joined = runs.join(' ++ ');
    if (!this.#aliases.has(joined)) this.#aliases.set(joined, this.#names.claim('joined'));
    return this.#aliases.get(joined)!;
  }

  /** Complete once every operation has been written. */
  declarations(): string[] {
    const hidden = this.#hidden;
    return [
      ...this.#registers.map(({ name, size }) => `bit[${size}] ${name};`),
      ...(this.#usesHidden ? [`uint[${hidden.size}] ${hidden.name};`] : []),
      ...Array.from(this.#aliases, ([joined, name]) => `let ${name} = ${joined};`),
    ];
  }
}
