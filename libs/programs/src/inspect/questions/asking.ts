import { didYouMean, InputError, quoted, type Path } from '@shotyard/contracts';
import { isTiny, type Inspected, type Recipe } from '../objects/inspected.ts';
import type { Asked, Question } from './schema.ts';

/** Gives an object's value, which is made once in a shard. */
export type Made = <Value>(object: Recipe<Value>) => Value;

export interface Plan {
  /** The most that the answer has. Nothing stands for a few. */
  readonly entries?: number;
  /** Entries of the largest matrix or sum that it works with, if no object of its own is as large. */
  readonly scratch?: number;
  /** Roughly its multiplications, if they are more than a few for each entry. */
  readonly work?: number;
  answer(made: Made): object;
}

export type Planners<Type extends Question['type']> = {
  readonly [Each in Type]: (question: Asked<Each>, asking: Asking) => Plan;
};

const KINDS = { state: 'a state', operator: 'an operator', channel: 'a channel', counts: 'counts' };

/** Looks up and checks what one question names, and records what it needs. */
export class Asking {
  readonly path: Path;
  readonly used = new Set<Inspected>();
  /** Checks that were too dear for the submission. They come before the answer. */
  readonly laterChecks: ((made: Made) => void)[] = [];
  readonly #objects: ReadonlyMap<string, Inspected>;

  constructor(objects: ReadonlyMap<string, Inspected>, path: Path) {
    this.#objects = objects;
    this.path = path;
  }

  at(...keys: Path): Path {
    return [...this.path, ...keys];
  }

  object<Kind extends Inspected['kind']>(
    name: string,
    kinds: readonly Kind[],
    ...keys: Path
  ): Extract<Inspected, { kind: Kind }> {
    const object = this.#objects.get(name);
    if (!object) {
      const hint = didYouMean(name, this.#objects.keys());
      throw InputError.at(this.at(...keys), `There is no object ${quoted(name)}.${hint}`);
    }
    if (!kinds.includes(object.kind as Kind)) {
      const wanted = kinds.map((kind) => KINDS[kind]).join(' or ');
      throw InputError.at(
        this.at(...keys),
        `Expected ${wanted}, but ${quoted(name)} is ${KINDS[object.kind]}.`,
      );
    }
    this.used.add(object);
    return object as Extract<Inspected, { kind: Kind }>;
  }

  checkSameWidth(object: Inspected, width: number, ...keys: Path): void {
    if (object.numQubits === width) return;
    throw InputError.at(
      this.at(...keys),
      `Expected the width ${width}, but this has ${object.numQubits}.`,
    );
  }

  qubits(qubits: readonly number[], width: number, key = 'qubits'): readonly number[] {
    qubits.forEach((qubit, i) => {
      if (qubit >= width)
        throw InputError.at(this.at(key, i), `There is no qubit ${qubit}: the width is ${width}.`);
      if (qubits.indexOf(qubit) < i)
        throw InputError.at(this.at(key, i), `Qubit ${qubit} is listed twice.`);
    });
    return qubits;
  }

  /** Refuses an object for which `faultOf` gives a message: at once, if that is cheap. */
  demand<Value>(
    object: Recipe<Value>,
    key: string,
    faultOf: (value: Value) => string | undefined,
  ): void {
    const check = (value: Value): void => {
      const fault = faultOf(value);
      if (fault) throw InputError.at(this.at(key), fault);
    };
    if (isTiny(object) && object.numQubits <= 4) check(object.make());
    else this.laterChecks.push((made) => check(made(object)));
  }
}
