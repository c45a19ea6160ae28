import type { Angle, AngleExpression } from '@shotyard/circuit';
import type { BitNames } from './bit-names.ts';
import { classicalText } from './classical-text.ts';
import { applied, atom, joined, negated, type Phrase } from './phrase.ts';
import { UnwritableCircuit } from './unwritable-circuit.ts';

export type AngleWriter = (angle: Angle) => Phrase;

/** The shortest text that reads back exactly. Always a float, which no reader divides as an integer. */
export function realText(value: number): string {
  if (!Number.isFinite(value)) throw new UnwritableCircuit(`An angle or a duration is ${value}.`);
  const text = Object.is(value, -0) ? '-0' : String(value);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

export function angleWriter(parameters: readonly string[], bits: BitNames): AngleWriter {
  const seen = new Map<AngleExpression, Phrase>();

  function compose(angle: AngleExpression): Phrase {
    switch (angle.kind) {
      case 'parameter':
        return atom(parameters[angle.index]);
      case 'stored': {
        const integer = classicalText(angle.value, bits);
        // Under "|", a reader divides integers as integers even though a float is wanted.
        return applied(
          'float',
          angle.value.kind === 'binary' ? joined(integer, '|', atom('0')) : integer,
        );
      }
      case 'function':
        return angle.name === 'negate'
          ? negated(write(angle.operand))
          : applied(angle.name, write(angle.operand));
      case 'binary': {
        const [left, right] = [write(angle.left), write(angle.right)];
        return angle.operator === '%'
          ? applied('mod', left, right)
          : joined(left, angle.operator, right);
      }
    }
  }

  function write(angle: Angle): Phrase {
    if (typeof angle === 'number') return atom(realText(angle));
    const phrase = seen.get(angle) ?? compose(angle);
    seen.set(angle, phrase);
    return phrase;
  }

  return write;
}
