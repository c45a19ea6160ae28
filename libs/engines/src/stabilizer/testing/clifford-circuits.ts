import {
  call,
  customGate,
  gateMatrix,
  matrixGate,
  parameter,
  standardGate,
  type Circuit,
  type Classical,
  type ClassicalOperator,
  type GateCall,
  type Operation,
} from '@shotyard/circuit';
import type { RandomStream } from '@shotyard/linalg';
import { circuitOf, measure, pick, range, someQubits } from '../../testing/random-circuits.ts';
import { noise, randomPauliChannel } from '../../testing/random-noise.ts';

/** For the two parameters of `circuitOf`. */
export const CLIFFORD_VALUES = Float64Array.of(Math.PI / 2, -Math.PI);

const FIXED = 'h h s sdg sx sxdg x y z id cx cx cx cy cz swap iswap dcx ecr'.split(' ');
const QUARTER_TURNS = 'rx ry rz p u u2 rzz rxx ryy rzx'.split(' ');
const HALF_TURNS = 'cp crx cry crz'.split(' ');

export const bits = (...indices: number[]): Classical => ({ kind: 'bits', bits: indices });
export const constant = (value: number): Classical => ({ kind: 'constant', value: BigInt(value) });
export const reset = (qubit: number): Operation => ({ kind: 'reset', qubit });

export function binary(
  left: Classical,
  operator: ClassicalOperator,
  right: Classical | number,
): Classical {
  const operand = typeof right === 'number' ? constant(right) : right;
  return { kind: 'binary', operator, left, right: operand };
}

export function when(
  condition: Classical,
  then: Operation[],
  otherwise: Operation[] = [],
): Operation {
  return { kind: 'if', condition, then, otherwise };
}

function standardCall(random: RandomStream, numQubits: number, isFixed: boolean): GateCall {
  const names = pick(random, [FIXED, FIXED, FIXED, QUARTER_TURNS, QUARTER_TURNS, HALF_TURNS]);
  const gate = standardGate(pick(random, names));
  if (gate.numQubits > numQubits) return standardCall(random, numQubits, isFixed);
  const unit = names === HALF_TURNS ? 1 : 0;
  const angles = range(gate.numParams).map(() =>
    isFixed || random.integer(4) > 0
      ? (random.integer(9) - 4) * CLIFFORD_VALUES[unit]
      : parameter(unit),
  );
  return call(gate, someQubits(random, numQubits, gate.numQubits), angles);
}

/** Standard gates, custom gates and matrices. */
export function cliffordCalls(random: RandomStream, numQubits: number, count: number): GateCall[] {
  return range(count).map(() => {
    const kind = random.integer(12);
    if (kind > 1) return standardCall(random, numQubits, false);
    const width = 1 + random.integer(Math.min(numQubits, 4));
    const body = range(6 * width).map(() => standardCall(random, width, true));
    const custom = customGate('custom', width, 0, body);
    const gate = kind === 0 ? custom : matrixGate(gateMatrix(custom, []));
    return call(gate, someQubits(random, numQubits, width));
  });
}

/** `parities` has exact expectation values, `paulis` runs in frames, and `any` needs branches. */
export type Control = 'parities' | 'paulis' | 'any';

const MIDDLE_BITS = 3;

class Author {
  readonly #random: RandomStream;
  readonly #numQubits: number;
  readonly #control: Control;
  readonly #isNoisy: boolean;

  constructor(random: RandomStream, numQubits: number, control: Control, isNoisy: boolean) {
    [this.#random, this.#numQubits] = [random, numQubits];
    [this.#control, this.#isNoisy] = [control, isNoisy];
  }

  round(place: number): Operation[] {
    const random = this.#random;
    return [
      ...cliffordCalls(random, this.#numQubits, 4),
      ...this.#noise(),
      ...cliffordCalls(random, this.#numQubits, 2),
      this.#measure(this.#numQubits + (place % MIDDLE_BITS)),
      ...(random.integer(3) === 0 ? [reset(this.#qubit())] : []),
      this.#control === 'any' && place === 1 ? this.#loop() : this.#controlled(1),
    ];
  }

  #qubit = (): number => this.#random.integer(this.#numQubits);
  #bit = (): number => this.#numQubits + this.#random.integer(MIDDLE_BITS);

  #noise(): Operation[] {
    if (!this.#isNoisy) return [];
    const width = 1 + this.#random.integer(Math.min(this.#numQubits, 3));
    const channel = randomPauliChannel(this.#random, width, 0.25 * this.#random.uniform());
    return [noise(channel, ...someQubits(this.#random, this.#numQubits, width))];
  }

  #measure(bit: number): Operation {
    const chance = 0.2 * this.#random.uniform();
    const flips = [chance, this.#control === 'parities' ? chance : 0.25 - chance] as const;
    return { kind: 'measure', qubit: this.#qubit(), bit, ...(this.#isNoisy && { flips }) };
  }

  #condition(): Classical {
    const [one, other] = [bits(this.#bit()), bits(this.#bit())];
    const register = bits(...range(MIDDLE_BITS).map((i) => this.#numQubits + i));
    const linear = [one, binary(one, '==', 0), binary(one, '^', other)];
    const others = [binary(register, '==', 2), binary(register, '>', 2), binary(one, '||', other)];
    return pick(this.#random, this.#control === 'parities' ? linear : [...linear, ...others]);
  }

  #block(depth: number): Operation[] {
    const pauli = call(pick(this.#random, ['x', 'y', 'z']), [this.#qubit()]);
    if (this.#control === 'parities') return [pauli];
    const inner = depth > 0 ? [this.#controlled(depth - 1)] : [];
    if (this.#control === 'paulis') return [pauli, ...this.#noise(), ...inner];
    const last = pick(this.#random, [reset(this.#qubit()), this.#measure(this.#bit())]);
    return [...cliffordCalls(this.#random, this.#numQubits, 2), ...this.#noise(), ...inner, last];
  }

  #controlled(depth: number): Operation {
    if (this.#random.integer(4) === 0) {
      return { kind: 'assign', bits: [this.#bit()], value: this.#condition() };
    }
    const otherwise = this.#random.integer(2) ? this.#block(depth) : [];
    return when(this.#condition(), this.#block(depth), otherwise);
  }

  /** Each turn is the last with a chance near a half. */
  #loop(): Operation {
    const [qubit, bit] = [this.#qubit(), this.#bit()];
    const body = [
      ...cliffordCalls(this.#random, this.#numQubits, 1),
      reset(qubit),
      call('h', [qubit]),
      measure(qubit, bit),
    ];
    return { kind: 'while', condition: binary(bits(bit), '==', 0), body };
  }
}

/** It ends by measuring qubit i into bit i. The `MIDDLE_BITS` above those serve classical control. */
export function dynamicClifford(
  random: RandomStream,
  numQubits: number,
  control: Control,
  isNoisy: boolean = true,
): Circuit {
  const author = new Author(random, numQubits, control, isNoisy);
  return circuitOf(numQubits, numQubits + MIDDLE_BITS, [
    ...range(4).flatMap((place) => author.round(place)),
    ...cliffordCalls(random, numQubits, 2),
    ...range(numQubits).map((qubit) => measure(qubit)),
  ]);
}

/** Layers of one-qubit gates, each followed by CX on random pairs. */
export function cliffordLayers(random: RandomStream, numQubits: number, depth: number): GateCall[] {
  return range(depth).flatMap(() => {
    const order = someQubits(random, numQubits, numQubits);
    return [
      ...order.map((qubit) => call(pick(random, ['h', 's', 'sx', 'sdg', 'y']), [qubit])),
      ...range(numQubits >> 1).map((pair) => call('cx', order.slice(2 * pair, 2 * pair + 2))),
    ];
  });
}
