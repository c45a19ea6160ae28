import { PRECEDENCE } from '../syntax/expressions.ts';
import { checkLength } from './unwritable-circuit.ts';

/** An expression's text, and how tightly its outermost operator binds. */
export interface Phrase {
  readonly text: string;
  readonly level: number;
}

const UNARY = 20;
const POWER = 21;
const ATOM = 22;

function above(level: number, phrase: Phrase): string {
  return phrase.level > level ? phrase.text : `(${phrase.text})`;
}

export function atom(text: string): Phrase {
  return { text, level: text.startsWith('-') ? UNARY : ATOM };
}

export function applied(name: string, ...args: Phrase[]): Phrase {
  checkLength(args.reduce((length, { text }) => length + text.length, 0));
  return {
    text: `${name}(${args.map(({ text }) => text).reduce((list, text) => `${list}, ${text}`)})`,
    level: ATOM,
  };
}

export function negated(operand: Phrase): Phrase {
  return { text: `-${above(UNARY, operand)}`, level: UNARY };
}

/** Keeps the tree as it is, since floating-point sums depend on their order. */
export function joined(left: Phrase, operator: string, right: Phrase): Phrase {
  checkLength(left.text.length + right.text.length);
  const level = PRECEDENCE.get(operator) ?? POWER;
  const first = above(level === POWER ? level : level - 1, left);
  return { text: `${first} ${operator} ${above(level, right)}`, level };
}
