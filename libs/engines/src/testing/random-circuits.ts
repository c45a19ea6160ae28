import {
  call,
  controlled,
  customGate,
  gateMatrix,
  matrixGate,
  parameter,
  STANDARD_GATES,
  standardGate,
  type Angle,
  type Circuit,
  type Gate,
  type GateCall,
  type Operation,
} from '@shotyard/circuit';
import type { Matrix, RandomStream } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';

export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** All bits are in one register, and there are two parameters. */
export function circuitOf(numQubits: number, numBits: number, operations: Operation[]): Circuit {
  const registers = [{ name: 'c', start: 0, size: numBits }];
  return { numQubits, numBits, registers, parameters: ['a', 'b'], operations };
}

export const measure = (qubit: number, bit = qubit): Operation => ({ kind: 'measure', qubit, bit });

export function pick<Item>(random: RandomStream, items: readonly Item[]): Item {
  return items[random.integer(items.length)];
}

export function someQubits(random: RandomStream, numQubits: number, count: number): number[] {
  const left = range(numQubits);
  return range(count).map(() => left.splice(random.integer(left.length), 1)[0]);
}

export function randomTurn(random: RandomStream, qubit: number): GateCall {
  return call(
    'u',
    [qubit],
    range(3).map(() => 7 * random.uniform()),
  );
}

function scrambler(random: RandomStream, numQubits: number): Gate {
  const body = range(2 * numQubits).flatMap((step) => {
    const qubit = step % numQubits;
    const link = numQubits > 1 ? [call('cx', [qubit, (qubit + 1) % numQubits])] : [];
    return [randomTurn(random, qubit), ...link];
  });
  return customGate('scrambler', numQubits, 0, body);
}

export function randomUnitary(random: RandomStream, numQubits: number): Matrix {
  return gateMatrix(scrambler(random, numQubits), []);
}

/** The compiler has special cases for these, which show only where they meet one another. */
const SPECIAL = ['x', 'cx', 'cx', 'ccx', 'swap', 'h', 'rx', 'ry', 'rz', 'p', 'cp', 'rzz'];

function randomGate(random: RandomStream): Gate {
  const kind = random.integer(20);
  if (kind === 0) return matrixGate(randomUnitary(random, 1 + random.integer(4)));
  if (kind === 1) return scrambler(random, 1 + random.integer(3));
  if (kind < 5) {
    const states = range(1 + random.integer(4)).map(() => pick(random, [0, 1] as const));
    return controlled(randomGate(random), states);
  }
  if (kind < 10) return pick(random, [...STANDARD_GATES.values()]);
  return standardGate(pick(random, SPECIAL));
}

/** Gates of every kind. Some come again a little later, as in circuits that uncompute. */
export function randomCalls(random: RandomStream, numQubits: number, count: number): GateCall[] {
  const angle = (): Angle =>
    random.integer(3) === 0 ? parameter(random.integer(2)) : 7 * random.uniform() - 3;
  const calls: GateCall[] = [];
  while (calls.length < count) {
    const gate = randomGate(random);
    if (gate.numQubits > Math.min(numQubits, 6)) continue;
    const qubits = someQubits(random, numQubits, gate.numQubits);
    const next = call(gate, qubits, range(gate.numParams).map(angle));
    calls.push(next);
    if (qubits.length > 0 && random.integer(4) === 0) {
      calls.push(
        call(pick(random, ['rz', 'p', 'p', 'ry']), [pick(random, qubits)], [angle()]),
        next,
      );
    }
  }
  return calls;
}

export function randomObservable(
  random: RandomStream,
  numQubits: number,
  terms: number,
): Observable {
  return {
    terms: range(terms).map(() => {
      const qubits = someQubits(random, numQubits, random.integer(numQubits + 1));
      const letters = qubits.map(() => pick(random, ['X', 'Y', 'Z', 'Z'])).join('');
      return { letters, qubits: qubits.sort((a, b) => a - b), coefficient: random.uniform() - 0.4 };
    }),
  };
}
