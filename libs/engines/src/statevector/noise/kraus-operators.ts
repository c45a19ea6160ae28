import { call, type Gate, type Noise } from '@shotyard/circuit';
import { adjoint, multiply, type Matrix } from '@shotyard/linalg';
import { countWordBits, type NoiseChannel, type Observable } from '@shotyard/quantum';
import { oddsOf } from '../../dynamic/noise-odds.ts';
import { gateWeight, type GateRun } from '../../dynamic/steps.ts';
import type { Amplitudes } from '../kernels/kernels.ts';
import type { Layout } from '../layout.ts';
import { PauliTable } from '../pauli-table.ts';

/** Where the terms of a chance cancel to this part of their size, only rounding is left. */
const ROUNDING = 1e-14;

/** The compiler and the kernels take any matrix. They may drop a scalar factor. */
function gateOf(matrix: Matrix): Gate {
  const numQubits = Math.log2(matrix.rows);
  return { name: 'kraus', numQubits, numParams: 0, size: 1, matrix: () => matrix };
}

function runOf(gate: Gate, qubits: readonly number[]): GateRun {
  const only = call(gate, qubits);
  return { kind: 'gates', calls: [only], weight: gateWeight(only) };
}

/** One of the channel's operators, times a number. */
export function krausRun({ channel, qubits }: Noise, index: number, scale: number): GateRun {
  const operator = channel.kraus()[index];
  return runOf(gateOf({ ...operator, data: operator.data.map((part) => scale * part) }), qubits);
}

const usualGates = new WeakMap<NoiseChannel, Gate>();

export function usualRun({ channel, qubits }: Noise): GateRun {
  if (!usualGates.has(channel)) {
    usualGates.set(channel, gateOf(channel.kraus()[oddsOf(channel).usual]));
  }
  return runOf(usualGates.get(channel)!, qubits);
}

/** A Pauli string on a channel's qubits, and its coefficient in K^dagger K for each operator K. */
interface Component {
  readonly letters: readonly string[];
  readonly coefficients: readonly number[];
}

/** Tr(P M) / d for a Hermitian M, where P = i^|x & z| X^x Z^z. */
function coefficientOf({ rows, data }: Matrix, x: number, z: number): number {
  const turns = countWordBits(x & z) % 4;
  let sum = 0;
  for (let row = 0; row < rows; row++) {
    const part = data[2 * (row * rows + (row ^ x)) + (turns % 2)];
    sum += countWordBits(row & z) % 2 ? -part : part;
  }
  return (turns === 1 || turns === 2 ? -sum : sum) / rows;
}

function findComponents(channel: NoiseChannel): Component[] {
  const effects = channel.kraus().map((operator) => multiply(adjoint(operator), operator));
  const components: Component[] = [];
  for (let x = 0; x < effects[0].rows; x++) {
    for (let z = 0; z < effects[0].rows; z++) {
      const coefficients = effects.map((effect) => coefficientOf(effect, x, z));
      if (coefficients.every((coefficient) => coefficient === 0)) continue;
      const letterOf = (_: unknown, i: number): string =>
        'IXZY'[((x >> i) & 1) + 2 * ((z >> i) & 1)];
      const letters = Array.from({ length: channel.numQubits }, letterOf);
      components.push({ letters, coefficients });
    }
  }
  return components;
}

const knownComponents = new WeakMap<NoiseChannel, Component[]>();

function observableOf({ letters }: Component, qubits: readonly number[]): Observable {
  const acted = qubits.filter((_, i) => letters[i] !== 'I');
  return {
    terms: [{ letters: letters.join('').replaceAll('I', ''), qubits: acted, coefficient: 1 }],
  };
}

/** The chance <K^dagger K> of each operator, and the squared norm that they were divided by. */
export function weighOperators(
  { channel, qubits }: Noise,
  { amplitudes, layout }: { readonly amplitudes: Amplitudes; readonly layout: Layout },
  threads: number,
): { chances: number[]; weight: number } {
  if (!knownComponents.has(channel)) knownComponents.set(channel, findComponents(channel));
  const components = knownComponents.get(channel)!;
  const observables = components.map((component) => observableOf(component, qubits));
  const table = new PauliTable(observables, layout);
  const sums = new Float64Array(table.size);
  const values = new Float64Array(components.length);
  amplitudes.pauliSums(table.masks, sums, threads);
  table.addValues(values, sums, 1);
  const chances = channel.kraus().map((_, index) => {
    let [chance, size] = [0, 0];
    components.forEach(({ coefficients }, i) => {
      chance += coefficients[index] * values[i];
      size += Math.abs(coefficients[index]);
    });
    return chance > ROUNDING * size ? chance : 0;
  });
  return { chances, weight: sums[0] };
}
