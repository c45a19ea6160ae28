import {
  call,
  evaluateAngle,
  evaluateClassical,
  gateMatrix,
  outputBits,
  splitFinalMeasurements,
  type Circuit,
  type Measure,
  type Operation,
  type While,
} from '@shotyard/circuit';
import { fromRows, type Matrix } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { applyCall, applyMatrix } from './dense-reference.ts';

// The textbook calculation for noisy dynamic circuits: one density matrix for each value of the
// bits, whose trace is that value's probability. It shares nothing with the engines. Entry (r, c)
// is amplitude r + c 2^n of a vector, so keep to about six qubits.

interface Part {
  readonly bits: Uint8Array;
  readonly rho: Float64Array;
  /** Set while the rest of a loop's body is skipped. */
  readonly jump?: 'break' | 'continue';
}

/** A loop is left once it holds less probability than this. */
const NEGLIGIBLE = 1e-18;

/** |row><col| */
const ketBra = (row: number, col: number): Matrix =>
  fromRows([0, 1].map((r) => [0, 1].map((c) => Number(r === row && c === col))));

const sideOf = (rho: Float64Array): number => Math.sqrt(rho.length / 2);

const add = (a: Float64Array, b: Float64Array): Float64Array => a.map((part, i) => part + b[i]);

function diagonalOf(rho: Float64Array): number[] {
  const side = sideOf(rho);
  return Array.from({ length: side }, (_, i) => rho[2 * i * (side + 1)]);
}

const trace = (rho: Float64Array): number => diagonalOf(rho).reduce((sum, entry) => sum + entry);

/** The sum of K rho K^dagger. */
function evolve(
  rho: Float64Array,
  kraus: readonly Matrix[],
  qubits: readonly number[],
): Float64Array {
  const columns = qubits.map((qubit) => qubit + Math.log2(sideOf(rho)));
  const terms = kraus.map((matrix) => {
    const conjugate = { ...matrix, data: matrix.data.map((part, i) => (i % 2 ? -part : part)) };
    return applyMatrix(applyMatrix(rho, matrix, qubits), conjugate, columns);
  });
  return terms.reduce(add);
}

function measured({ bits, rho }: Part, { qubit, bit, flips = [0, 0] }: Measure): Part[] {
  return [0, 1].flatMap((outcome) => {
    const kept = evolve(rho, [ketBra(outcome, outcome)], [qubit]);
    return [1 - flips[outcome], flips[outcome]].map((chance, isWrong) => ({
      bits: bits.with(bit, outcome ^ isWrong),
      rho: kept.map((part) => chance * part),
    }));
  });
}

function looped(start: Part, { condition, body }: While, values: ArrayLike<number>): Part[] {
  const done: Part[] = [];
  for (let inside = [start]; inside.length > 0;) {
    const turning: Part[] = [];
    for (const { bits, rho, jump } of inside) {
      if (jump === 'break' || !evaluateClassical(condition, bits)) done.push({ bits, rho });
      else if (trace(rho) > NEGLIGIBLE) turning.push({ bits, rho });
    }
    inside = runBlock(turning, body, values);
  }
  return done;
}

function runOperation(part: Part, operation: Operation, values: ArrayLike<number>): Part[] {
  const { bits, rho } = part;
  switch (operation.kind) {
    case 'gate': {
      const angles = operation.params.map((angle) => evaluateAngle(angle, values, bits));
      return [{ bits, rho: evolve(rho, [gateMatrix(operation.gate, angles)], operation.qubits) }];
    }
    case 'noise':
      return [{ bits, rho: evolve(rho, operation.channel.kraus(), operation.qubits) }];
    case 'reset':
      return [{ bits, rho: evolve(rho, [ketBra(0, 0), ketBra(0, 1)], [operation.qubit]) }];
    case 'measure':
      return measured(part, operation);
    case 'assign': {
      const value = evaluateClassical(operation.value, bits);
      const written = bits.slice();
      for (const [i, bit] of operation.bits.entries()) {
        written[bit] = Number(BigInt.asUintN(1, value >> BigInt(i)));
      }
      return [{ bits: written, rho }];
    }
    case 'if': {
      const holds = evaluateClassical(operation.condition, bits);
      return runBlock([part], holds ? operation.then : operation.otherwise, values);
    }
    case 'while':
      return looped(part, operation, values);
    case 'break':
    case 'continue':
      return [{ bits, rho, jump: operation.kind }];
    default:
      return [part];
  }
}

function merged(parts: readonly Part[]): Part[] {
  const byBits = new Map<string, Part>();
  for (const part of parts.filter(({ rho }) => trace(rho) > 0)) {
    const key = `${part.bits.join('')} ${part.jump}`;
    const known = byBits.get(key);
    byBits.set(key, known ? { ...part, rho: add(known.rho, part.rho) } : part);
  }
  return [...byBits.values()];
}

function runBlock(start: Part[], block: readonly Operation[], values: ArrayLike<number>): Part[] {
  return block.reduce(
    (parts, operation) =>
      merged(parts.flatMap((part) => (part.jump ? [part] : runOperation(part, operation, values)))),
    start,
  );
}

function runCircuit(circuit: Circuit, values: ArrayLike<number>): Part[] {
  const rho = new Float64Array(2 * 4 ** circuit.numQubits).fill(1, 0, 1);
  return runBlock([{ bits: new Uint8Array(circuit.numBits), rho }], circuit.operations, values);
}

/** The chance of each shot, read as a number whose bit i is the circuit's i-th output bit. */
export function exactOutcomes(circuit: Circuit, values: ArrayLike<number> = []): number[] {
  const output = outputBits(circuit);
  const probabilities = new Array<number>(2 ** output.length).fill(0);
  for (const { bits, rho } of runCircuit(circuit, values)) {
    probabilities[output.reduce((shot, bit, i) => shot + bits[bit] * 2 ** i, 0)] += trace(rho);
  }
  return probabilities;
}

/** The state without the final measurements, averaged over all other outcomes. */
export function exactDensity(circuit: Circuit, values: ArrayLike<number> = []): Float64Array {
  const parts = runCircuit(splitFinalMeasurements(circuit).body, values);
  return parts.map(({ rho }) => rho).reduce(add);
}

export function densityExpectation(rho: Float64Array, { terms }: Observable): number {
  return terms.reduce((total, { letters, qubits, coefficient }) => {
    const paulis = [...letters].map((letter, i) => call(letter.toLowerCase(), [qubits[i]]));
    return total + coefficient * trace(paulis.reduce((m, pauli) => applyCall(m, pauli, []), rho));
  }, 0);
}

/** The chance of each outcome, whose bit i is that of `qubits[i]` after `rotations[i]`. */
export function densityProbabilities(
  rho: Float64Array,
  qubits: readonly number[],
  rotations: readonly Matrix[] = [],
): number[] {
  const turned = rotations.reduce((m, rotation, i) => evolve(m, [rotation], [qubits[i]]), rho);
  const probabilities = new Array<number>(2 ** qubits.length).fill(0);
  diagonalOf(turned).forEach((chance, index) => {
    probabilities[qubits.reduce((sum, qubit, i) => sum | (((index >> qubit) & 1) << i), 0)] +=
      chance;
  });
  return probabilities;
}
