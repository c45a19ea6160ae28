import {
  applyFunction,
  call,
  combine,
  controlled,
  customGate,
  inverted,
  matrixGate,
  parameter,
  powered,
  sortParameters,
  STANDARD_GATES,
  standardGate,
  type Angle,
  type Circuit,
  type Classical,
  type ClassicalOperator,
  type Gate,
  type GateCall,
  type Operation,
} from '@shotyard/circuit';
import type { RandomStream } from '@shotyard/linalg';

const ODD_NAMES = [
  'theta',
  'x',
  'q',
  'q0',
  'p0',
  'pi',
  'rzz',
  'a b',
  'a_b',
  '2',
  'θ',
  'for',
  '__proto__',
  'scratch',
  'w[1]',
  'U',
];
const TABLE = [...STANDARD_GATES.values()];
const NUM_QUBITS = 5;
const NUM_BITS = 7;
const SAFE_OPERATORS = '+ - * & | ^ == != < <= > >= && ||'.split(' ') as ClassicalOperator[];

/** Draws circuits that use all of the model. */
export class CircuitDraws {
  readonly #random: RandomStream;

  constructor(random: RandomStream) {
    this.#random = random;
  }

  #pick<Item>(items: readonly Item[]): Item {
    return items[this.#random.integer(items.length)];
  }

  #either<Item>(...options: (() => Item)[]): Item {
    return this.#pick(options)();
  }

  #distinct(count: number, bound: number): number[] {
    const pool = Array.from({ length: bound }, (_, i) => i);
    return Array.from(
      { length: count },
      () => pool.splice(this.#random.integer(pool.length), 1)[0],
    );
  }

  #number(): number {
    return this.#pick([1, 1, 1, 1e-9]) * (14 * this.#random.uniform() - 7);
  }

  #bits(): number[] {
    return this.#either(
      () => [1, 2, 3],
      () => this.#distinct(1, NUM_BITS),
      () => this.#distinct(3, NUM_BITS),
    );
  }

  #classical(depth: number): Classical {
    const constant = (value: number): Classical => ({ kind: 'constant', value: BigInt(value) });
    if (depth === 0)
      return this.#either(
        () => constant(this.#random.integer(12) - 3),
        () => ({ kind: 'bits', bits: this.#bits() }),
      );
    const inner = (): Classical => this.#classical(this.#random.integer(depth));
    return this.#either<Classical>(
      () => ({
        kind: 'wrap',
        operand: inner(),
        width: this.#pick([1, 2, 3, 5]),
        signed: this.#pick([true, false]),
      }),
      () => ({
        kind: 'binary',
        operator: this.#pick(SAFE_OPERATORS),
        left: inner(),
        right: inner(),
      }),
      () => ({
        kind: 'binary',
        operator: this.#pick(['/', '%', '<<', '>>'] as const),
        left: inner(),
        right: constant(3),
      }),
    );
  }

  #angle(numParams: number, readsBits: boolean, depth = 2): Angle {
    const inner = (): Angle => this.#angle(numParams, readsBits, depth - 1);
    const leaves: (() => Angle)[] = [() => this.#number()];
    if (numParams > 0) leaves.push(() => parameter(this.#random.integer(numParams)));
    if (readsBits) leaves.push(() => ({ kind: 'stored', value: this.#classical(2) }));
    if (depth === 0) return this.#either(...leaves);
    return this.#either(
      ...leaves,
      () => applyFunction('negate', inner()),
      () => combine(inner(), this.#pick(['+', '-'] as const), inner()),
      () => combine(inner(), this.#pick(['*', '/'] as const), 1.5),

      () => applyFunction(this.#pick(['sin', 'arctan', 'abs'] as const), inner()),
      () => combine(inner(), '*', inner()),
      () => combine(inner(), this.#pick(['**', '%'] as const), 2),
    );
  }

  #gate(room: number, depth: number): Gate {
    if (depth === 0 || room === 0)
      return this.#pick(TABLE.filter(({ numQubits }) => numQubits <= room));
    const inner = (space = room): Gate => this.#gate(space, this.#random.integer(depth));
    return this.#either(
      () => this.#gate(room, 0),
      () => inverted(inner()),
      () => controlled(inner(room - 1), [this.#pick([0, 1] as const)]),
      () => powered(inner(), this.#pick([-2, 0, 3])),
      () => powered(inner(Math.min(room, 2)), this.#pick([0.3, -1.5])),
      () => matrixGate(standardGate('u').matrix!([1, 2, 3].map(() => this.#number()))),
      () => {
        const numQubits = this.#random.integer(Math.min(room, 3) + 1);
        const numParams = this.#pick([0, 1, 2, 12]);
        const body = [0, 1].map(() => this.#call(numQubits, numParams, false, depth - 1));
        return customGate(this.#pick(ODD_NAMES), numQubits, numParams, body);
      },
    );
  }

  #call(room: number, numParams: number, readsBits: boolean, depth: number): GateCall {
    const gate = this.#gate(room, depth);
    const params = Array.from({ length: gate.numParams }, () => this.#angle(numParams, readsBits));
    return call(gate, this.#distinct(gate.numQubits, room), params);
  }

  #operation(numParams: number, depth: number): Operation {
    const gate = (): Operation => this.#call(NUM_QUBITS, numParams, true, 2);

    const block = (): Operation[] =>
      depth === 0 ? [] : [0, 1].map(() => this.#operation(numParams, depth - 1));
    const [qubit, other] = this.#distinct(2, NUM_QUBITS);
    const measure: Operation = { kind: 'measure', qubit, bit: this.#random.integer(NUM_BITS) };
    const onMeasured: Classical = { kind: 'bits', bits: [measure.bit] };
    const again: Operation = {
      kind: 'if',
      condition: onMeasured,
      then: [{ kind: 'continue' }],
      otherwise: [{ kind: 'break' }],
    };
    return this.#either<Operation>(
      gate,
      gate,
      () => measure,
      () => measure,
      () =>
        this.#pick([
          { kind: 'reset', qubit },
          { kind: 'barrier', qubits: [qubit, other] },
        ] as const),
      () => ({
        kind: 'delay',
        qubits: [qubit],
        duration: applyFunction('abs', this.#angle(numParams, false)),
        unit: this.#pick(['s', 'dt'] as const),
      }),
      () => ({ kind: 'assign', bits: this.#bits(), value: this.#classical(3) }),
      () => ({ kind: 'if', condition: this.#classical(3), then: block(), otherwise: block() }),
      () => ({ kind: 'while', condition: this.#classical(1), body: [...block(), measure, again] }),
    );
  }

  circuit(length: number): Circuit {
    const names = this.#distinct(5, ODD_NAMES.length).map((i) => ODD_NAMES[i]);
    return {
      numQubits: NUM_QUBITS,
      numBits: NUM_BITS,
      registers: [
        { name: names[0], start: 1, size: 3 },
        { name: names[3], start: 5, size: 1 },
      ],
      parameters: sortParameters(names.slice(0, 3)),
      operations: Array.from({ length }, () => this.#operation(3, 2)),
    };
  }
}
