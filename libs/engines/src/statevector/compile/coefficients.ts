import { evaluateAngle } from '@shotyard/circuit';
import type { Factor, FusedGate } from './fused-gate.ts';

/** A factor in terms of the rows of the fused gate's matrix. */
interface PlacedFactor {
  readonly factor: Factor;
  /** For each target, its bit of a row's number; 0 if its value is known. */
  readonly strides: readonly number[];
  /** The factor acts on rows that have `ones` in their `controlled` bits. */
  readonly controlled: number;
  readonly ones: number;
}

/** A diagonal is kept as one column. */
interface Table {
  readonly offset: number;
  readonly rows: number;
  readonly cols: number;
  readonly factors: readonly PlacedFactor[];
}

function place(factor: Factor, targets: readonly number[]): PlacedFactor {
  const bitOf = (wire: number): number => (targets.includes(wire) ? 1 << targets.indexOf(wire) : 0);
  let controlled = 0;
  let ones = 0;
  for (const control of factor.controls) {
    controlled |= bitOf(control >> 1);
    ones |= (control & 1) * bitOf(control >> 1);
  }
  return { factor, strides: factor.targets.map(bitOf), controlled, ones };
}

function scaleRows(into: Float64Array, table: Table, placed: PlacedFactor, by: Float64Array): void {
  const { offset, rows, cols } = table;
  const { factor, strides, controlled, ones } = placed;
  const step = 2 * ((1 << factor.gate.numQubits) + 1);
  for (let free = 0; free < rows; free = ((free | controlled) + 1) & ~controlled) {
    const row = free | ones;
    let entry = factor.flips;
    for (let i = 0; i < strides.length; i++) if (row & strides[i]) entry ^= 1 << i;
    const re = by[entry * step];
    const im = by[entry * step + 1];
    for (let at = offset + 2 * row * cols, end = at + 2 * cols; at < end; at += 2) {
      const oldRe = into[at];
      into[at] = re * oldRe - im * into[at + 1];
      into[at + 1] = re * into[at + 1] + im * oldRe;
    }
  }
}

// Scratch for `mixRows`, whose factors have at most two targets.
const starts = new Int32Array(4);
const column = new Float64Array(8);

function mixRows(into: Float64Array, table: Table, placed: PlacedFactor, by: Float64Array): void {
  const { offset, rows, cols } = table;
  const { factor, strides, controlled, ones } = placed;
  const size = 1 << strides.length;
  const low = strides[0];
  const high = size === 4 ? strides[1] : 0;
  const fixed = controlled | low | high;
  for (let free = 0; free < rows; free = ((free | fixed) + 1) & ~fixed) {
    for (let i = 0; i < size; i++) {
      const row = free | ones | (i & 1 ? low : 0) | (i & 2 ? high : 0);
      starts[i ^ factor.flips] = offset + 2 * row * cols;
    }
    for (let col = 0; col < 2 * cols; col += 2) {
      for (let i = 0; i < size; i++) {
        column[2 * i] = into[starts[i] + col];
        column[2 * i + 1] = into[starts[i] + col + 1];
      }
      for (let i = 0, entry = 0; i < size; i++) {
        let re = 0;
        let im = 0;
        for (let k = 0; k < 2 * size; k += 2, entry += 2) {
          re += by[entry] * column[k] - by[entry + 1] * column[k + 1];
          im += by[entry] * column[k + 1] + by[entry + 1] * column[k];
        }
        into[starts[i] + col] = re;
        into[starts[i] + col + 1] = im;
      }
    }
  }
}

function copyMatrix(into: Float64Array, table: Table, flips: number, from: Float64Array): void {
  const { offset, rows } = table;
  const bothFlips = flips * rows + flips;
  for (let entry = 0; entry < rows * rows; entry++) {
    into[offset + 2 * entry] = from[2 * (entry ^ bothFlips)];
    into[offset + 2 * entry + 1] = from[2 * (entry ^ bothFlips) + 1];
  }
}

function matrixOf(factor: Factor, values: ArrayLike<number>, bits?: Uint8Array): Float64Array {
  if (factor.matrix) return factor.matrix;
  return factor.gate.matrix!(factor.params.map((angle) => evaluateAngle(angle, values, bits))).data;
}

/** Applies the factors to the identity, or for a diagonal to a column of ones. `into` holds zeros. */
function fill(
  into: Float64Array,
  table: Table,
  values: ArrayLike<number>,
  bits?: Uint8Array,
): void {
  const { offset, rows, cols, factors } = table;
  if (cols > 1 && factors.length === 1) {
    const { factor } = factors[0];
    return copyMatrix(into, table, factor.flips, matrixOf(factor, values, bits));
  }
  for (let row = 0; row < rows; row++) into[offset + 2 * (row * cols + (row % cols))] = 1;
  for (const placed of factors) {
    const matrix = matrixOf(placed.factor, values, bits);
    if (placed.factor.isDiagonal) scaleRows(into, table, placed, matrix);
    else mixRows(into, table, placed, matrix);
  }
}

/** The matrices and diagonals of a program. Those without open angles are worked out once. */
export class Coefficients {
  readonly #fixed: Table[] = [];
  readonly #open: Table[] = [];
  #template: Float64Array | undefined;
  #latest: { values: Float64Array; result: Float64Array } | undefined;
  length = 0;

  /** Gives the gate's offset. */
  add({ kind, targets, factors }: FusedGate): number {
    const rows = 1 << targets.length;
    const cols = kind === 'diagonal' ? 1 : rows;
    const offset = this.length;
    const tables = factors.every(({ matrix }) => matrix) ? this.#fixed : this.#open;
    tables.push({ offset, rows, cols, factors: factors.map((factor) => place(factor, targets)) });
    this.length += 2 * rows * cols;
    return offset;
  }

  #fixedPart(): Float64Array {
    this.#template ??= new Float64Array(this.length);
    for (let table = this.#fixed.pop(); table; table = this.#fixed.pop()) {
      fill(this.#template, table, []);
    }
    return this.#template;
  }

  write(into: Float64Array, values: Float64Array, bits?: Uint8Array): void {
    into.set(this.#fixedPart());
    for (const table of this.#open) fill(into, table, values, bits);
  }

  /** Do not change the result. Without `bits`, it is kept for as long as `values` is one object. */
  for(values: Float64Array, bits?: Uint8Array): Float64Array {
    if (this.#open.length === 0) return this.#fixedPart();
    if (!bits && this.#latest?.values === values) return this.#latest.result;
    const result = new Float64Array(this.length);
    this.write(result, values, bits);
    if (!bits) this.#latest = { values, result };
    return result;
  }
}
