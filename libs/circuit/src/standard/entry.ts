import type { Matrix } from '@shotyard/linalg';
import { applyFunction, combine, parameter, type Angle } from '../angle.ts';

/** A call of a standard gate, by name. */
export type Step = readonly [gate: string, qubits: readonly number[], ...params: Angle[]];

interface Identities {
  /** Absent only for u, cx and gphase, in which all the others end. */
  readonly definition?: readonly Step[];
  /** Absent where nothing is simpler than the definition in reverse. */
  readonly inverse?: 'self' | 'negated' | readonly Step[];
}

interface PlainEntry extends Identities {
  readonly qubits: number;
  readonly params?: number;
  readonly matrix: (params: readonly number[]) => Matrix;
}

interface ControlledEntry extends Identities {
  readonly controls: number;
  /** An earlier entry. */
  readonly base: string;
}

/** A row of the gate table. The inverse is `negated` for a gate exp(i angle H), and no other. */
export type Entry = PlainEntry | ControlledEntry;

/** A gate's own parameters, by position. */
export const [first, second, third, fourth] = [0, 1, 2, 3].map(parameter);

export const minus = (angle: Angle): Angle => applyFunction('negate', angle);
export const over = (angle: Angle, divisor: number): Angle => combine(angle, '/', divisor);
export const sum = (left: Angle, right: Angle): Angle => combine(left, '+', right);
