import { call, matrixGate } from '@shotyard/circuit';
import type { Matrix } from '@shotyard/linalg';
import type { Bases } from '../backend.ts';
import { divideShots } from '../dynamic/shares.ts';
import { compile, layoutAfter } from './compile/compile.ts';
import { drawShots, setBit, type Drawing } from './draw-shots.ts';
import type { Amplitudes, Kernels } from './kernels/kernels.ts';
import type { Layout } from './layout.ts';
import { orderWithout } from './state.ts';

/** From this many shots of one setting on, rotating the state and drawing them all is quicker. */
const MANY_SHOTS = 8;

interface Node {
  readonly amplitudes: Amplitudes;
  readonly layout: Layout;
}

/** Row `outcome` of the rotation, as it acts on stored amplitudes. */
function braOf({ data }: Matrix, outcome: number, isFlipped: boolean): Float64Array {
  const [zero, one] = isFlipped ? [4 * outcome + 2, 4 * outcome] : [4 * outcome, 4 * outcome + 2];
  return Float64Array.of(data[zero], data[zero + 1], data[one], data[one + 1]);
}

/** <b|rho|b>, where `bloch` has the sums of I, Z, X and Y. */
function weightOf(bra: Float64Array, bloch: Float64Array): number {
  const zero = bra[0] ** 2 + bra[1] ** 2;
  const one = bra[2] ** 2 + bra[3] ** 2;
  const crossRe = bra[0] * bra[2] + bra[1] * bra[3];
  const crossIm = bra[1] * bra[2] - bra[0] * bra[3];
  const diagonal = zero * (bloch[0] + bloch[1]) + one * (bloch[0] - bloch[1]);
  return diagonal / 2 + crossRe * bloch[2] + crossIm * bloch[3];
}

/**
 * Measures qubit by qubit, which halves the state each time. Shots that agree so far in bases and
 * outcomes share the work.
 */
export class BasisTree {
  readonly #kernels: Kernels;
  readonly #bases: Bases;
  readonly #settings: Uint32Array;
  readonly #drawing: Drawing;
  /** Places in `bases.qubits`, in the order of measurement. */
  #places: number[] = [];
  /** Room for the state after each measurement. */
  #halves: Amplitudes[] = [];

  /** `settings` has the setting of each shot. */
  constructor(kernels: Kernels, bases: Bases, settings: Uint32Array, drawing: Drawing) {
    this.#kernels = kernels;
    this.#bases = bases;
    this.#settings = settings;
    this.#drawing = drawing;
  }

  /** Fills in the shots with these numbers, and spoils the state. */
  measure(root: Node, numbers: Uint32Array): void {
    const { order, flipped } = root.layout;
    const positions = this.#bases.qubits.map((qubit) => order.indexOf(qubit));
    this.#places = [];
    positions.forEach((position, place) => {
      if (position >= 0) this.#places.push(place);
      else this.#measureKnown(numbers, place, flipped.has(this.#bases.qubits[place]));
    });
    this.#places.sort((a, b) => positions[b] - positions[a]);
    try {
      if (numbers.length > 0) this.#descend(root, 0, numbers);
    } finally {
      for (const half of this.#halves) half.free();
      this.#halves = [];
    }
  }

  #choice(shot: number, place: number): number {
    return this.#bases.choices[this.#settings[shot] * this.#bases.qubits.length + place];
  }

  #measureKnown(numbers: Uint32Array, place: number, isOne: boolean): void {
    const { shots, random } = this.#drawing;
    const entry = isOne ? 6 : 4;
    const ones = numbers.filter((shot) => {
      const { data } = this.#bases.rotations[this.#choice(shot, place)];
      return random.uniform() < data[entry] ** 2 + data[entry + 1] ** 2;
    });
    setBit(shots, ones, place);
  }

  #byChoice(numbers: Uint32Array, place: number): Uint32Array[] {
    const groups = new Map<number, { size: number; end: number }>();
    for (const shot of numbers) {
      const choice = this.#choice(shot, place);
      const group = groups.get(choice);
      if (group) group.size++;
      else groups.set(choice, { size: 1, end: 0 });
    }
    if (groups.size === 1) return [numbers];
    let start = 0;
    const parts = [...groups.values()].map((group) => {
      group.end = start;
      return numbers.subarray(start, (start += group.size));
    });
    for (const shot of numbers.slice())
      numbers[groups.get(this.#choice(shot, place))!.end++] = shot;
    return parts;
  }

  #descend(node: Node, depth: number, numbers: Uint32Array): void {
    if (depth === this.#places.length) return;
    const setting = this.#settings[numbers[0]];
    if (numbers.length >= MANY_SHOTS && numbers.every((shot) => this.#settings[shot] === setting)) {
      return this.#rotateAndDraw(node, depth, numbers);
    }
    const { shots, random, threads } = this.#drawing;
    const { laneBits } = this.#kernels;
    const { order, flipped } = node.layout;
    const place = this.#places[depth];
    const qubit = this.#bases.qubits[place];
    const position = order.indexOf(qubit);
    const bit = 2 ** position;
    const bloch = new Float64Array(4);
    node.amplitudes.pauliSums(Float64Array.of(0, 0, 0, bit, bit, 0, bit, bit), bloch, threads);

    const layout = { order: orderWithout(order, position, laneBits), flipped };
    this.#halves[depth] ??= this.#kernels.allocate(Math.max(layout.order.length, laneBits + 1));
    const child = { amplitudes: this.#halves[depth], layout };
    for (const group of this.#byChoice(numbers, place)) {
      const rotation = this.#bases.rotations[this.#choice(group[0], place)];
      const bras = [0, 1].map((outcome) => braOf(rotation, outcome, flipped.has(qubit)));
      const parts = divideShots(group, weightOf(bras[1], bloch) / bloch[0], random);
      setBit(shots, parts[1], place);
      parts.forEach((part, outcome) => {
        if (part.length === 0 || depth + 1 === this.#places.length) return;
        child.amplitudes.project(node.amplitudes, position, bras[outcome], threads);
        this.#descend(child, depth + 1, part);
      });
    }
  }

  #rotateAndDraw({ amplitudes, layout }: Node, depth: number, numbers: Uint32Array): void {
    const places = this.#places.slice(depth);
    const qubits = places.map((place) => this.#bases.qubits[place]);
    const calls = places.map((place, i) =>
      call(matrixGate(this.#bases.rotations[this.#choice(numbers[0], place)]), [qubits[i]]),
    );
    const compiled = compile(calls, layout, this.#kernels);
    const coefficients = compiled.coefficients.for(new Float64Array());
    amplitudes.run({ code: compiled.code, coefficients }, this.#drawing.threads);
    const rotated = { amplitudes, layout: layoutAfter(compiled, layout) };
    drawShots(this.#drawing, numbers, rotated, qubits, places);
  }
}
