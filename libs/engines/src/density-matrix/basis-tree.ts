import type { Matrix, RandomStream } from '@shotyard/linalg';
import type { Bases, Shots } from '../backend.ts';
import { release } from '../statevector/kernels/typescript-kernels.ts';
import { settingsOfShots } from '../shots.ts';
import type { PauliVector } from './pauli-vector.ts';

/** The weights of Z, X and Y in U^dagger Z U, which is what a rotation U lets one measure. */
function axisOf({ data }: Matrix): number[] {
  const [aRe, aIm, bRe, bIm] = data;
  const z = aRe * aRe + aIm * aIm - bRe * bRe - bIm * bIm;
  return [z, 2 * (aRe * bRe + aIm * bIm), 2 * (aIm * bRe - aRe * bIm)];
}

/** The measurement of one qubit, in a state that has lost the qubits before it. */
interface Level {
  /** In `Bases.qubits`. */
  readonly place: number;
  /** The strides of its wires. */
  readonly z: number;
  readonly x: number;
  /** Room for the state that it leaves. */
  readonly rest: Float64Array;
}

/** The qubit with the highest wire comes first, so that memory is read in long runs. */
function levelsOf(positions: readonly (readonly number[])[], width: number): Level[] {
  const left = [...Array(width).keys()];
  const highest = (place: number): number => Math.max(...positions[place]);
  const places = [...positions.keys()].filter((place) => positions[place].length > 0);
  return places
    .sort((a, b) => highest(b) - highest(a))
    .map((place) => {
      const [z, x] = positions[place].map((position) => 2 ** left.indexOf(position));
      for (const position of positions[place]) left.splice(left.indexOf(position), 1);
      return { place, z, x, rest: new Float64Array(2 ** left.length) };
    });
}

/** Writes what is left, not normalised, when the qubit is found along `sign` times an axis. */
function contract(state: Float64Array, level: Level, axis: readonly number[], sign: number): void {
  const { z, x, rest } = level;
  const alongZ = sign * axis[0];
  const alongX = sign * axis[1];
  const alongY = sign * axis[2];
  const low = Math.min(z, x);
  const high = Math.max(z, x);
  for (let outer = 0, into = 0; into < rest.length; outer += 2 * high) {
    for (let start = outer; start < outer + high; start += 2 * low) {
      for (let at = start; at < start + low; at++) {
        rest[into++] =
          state[at] + alongZ * state[at + z] + alongX * state[at + x] + alongY * state[at + z + x];
      }
    }
  }
}

/**
 * Measures qubit by qubit, which quarters the state each time. Shots share that work for as long as
 * their bases and outcomes agree.
 */
export class BasisTree {
  readonly #bases: Bases;
  readonly #shots: Shots;
  readonly #random: RandomStream;
  readonly #axes: readonly number[][];
  readonly #settings: Int32Array;

  constructor(bases: Bases, shots: Shots, random: RandomStream) {
    this.#bases = bases;
    this.#shots = shots;
    this.#random = random;
    this.#axes = bases.rotations.map(axisOf);
    this.#settings = settingsOfShots(bases.shots);
  }

  /** `positions` has each qubit's z and x wire, or nothing if it is idle and so in |0>. */
  draw(vector: PauliVector, positions: readonly number[][], numbers: Uint32Array): void {
    positions.forEach(({ length }, place) => {
      for (const shot of length === 0 ? numbers : []) this.#measure(shot, place, 1, 0, 0);
    });
    const levels = levelsOf(positions, vector.width);
    try {
      if (levels.length > 0) this.#descend(vector.data, levels, 0, Array.from(numbers));
    } finally {
      for (const { rest } of levels) release(rest);
    }
  }

  /** Records a shot's outcome on a qubit with this Bloch vector. Gives 2 x its rotation + that. */
  #measure(shot: number, place: number, z: number, x: number, y: number): number {
    const { choices, qubits } = this.#bases;
    const choice = choices[this.#settings[shot] * qubits.length + place];
    const axis = this.#axes[choice];
    const chanceOfOne = (1 - axis[0] * z - axis[1] * x - axis[2] * y) / 2;
    const outcome = Number(this.#random.uniform() < chanceOfOne);
    this.#shots.data[shot * Math.ceil(qubits.length / 8) + (place >> 3)] |= outcome << (place & 7);
    return 2 * choice + outcome;
  }

  #descend(state: Float64Array, levels: readonly Level[], depth: number, shots: number[]): void {
    const level = levels[depth];
    const z = state[level.z] / state[0];
    const x = state[level.x] / state[0];
    const y = state[level.z + level.x] / state[0];
    const children = new Map<number, number[]>();
    for (const shot of shots) {
      const key = this.#measure(shot, level.place, z, x, y);
      (children.get(key) ?? children.set(key, []).get(key)!).push(shot);
    }
    if (depth + 1 === levels.length) return;
    for (const [key, own] of children) {
      contract(state, level, this.#axes[Math.floor(key / 2)], key % 2 ? -1 : 1);
      this.#descend(level.rest, levels, depth + 1, own);
    }
  }
}
