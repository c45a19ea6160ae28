import { GATE_KINDS, type KernelProgram } from './kernel-program.ts';

/** Amplitudes, interleaved. */
export type Reals = Float64Array | Float32Array;

/** A gate acts once on each group: the indices that differ only in its targets. */
interface Groups {
  readonly size: number;
  /** The first index of a group has `ones` in its `fixed` bits. */
  readonly fixed: number;
  readonly ones: number;
  /** From there to each member. */
  readonly offsets: Int32Array;
}

function groupsOf(width: number, targets: Int32Array, controls: Int32Array): Groups {
  const offsets = new Int32Array(2 ** targets.length).map((_, member) =>
    targets.reduce((offset, position, i) => offset | (((member >> i) & 1) << position), 0),
  );
  let fixed = offsets[offsets.length - 1];
  let ones = 0;
  for (const control of controls) {
    fixed |= 1 << (control >> 1);
    ones |= (control & 1) << (control >> 1);
  }
  return { size: 1 << width, fixed, ones, offsets };
}

function applyOnOne(state: Reals, groups: Groups, matrix: Float64Array): void {
  const { size, fixed, ones, offsets } = groups;
  const [aRe, aIm, bRe, bIm, cRe, cIm, dRe, dIm] = matrix;
  for (let free = 0; free < size; free = ((free | fixed) + 1) & ~fixed) {
    const zero = 2 * (free | ones);
    const one = zero + 2 * offsets[1];
    const re0 = state[zero];
    const im0 = state[zero + 1];
    const re1 = state[one];
    const im1 = state[one + 1];
    state[zero] = aRe * re0 - aIm * im0 + bRe * re1 - bIm * im1;
    state[zero + 1] = aRe * im0 + aIm * re0 + bRe * im1 + bIm * re1;
    state[one] = cRe * re0 - cIm * im0 + dRe * re1 - dIm * im1;
    state[one + 1] = cRe * im0 + cIm * re0 + dRe * im1 + dIm * re1;
  }
}

function applyOnTwo(state: Reals, groups: Groups, m: Float64Array): void {
  const { size, fixed, ones, offsets } = groups;
  const [, to1, to2, to3] = offsets.map((offset) => 2 * offset);
  for (let free = 0; free < size; free = ((free | fixed) + 1) & ~fixed) {
    const first = 2 * (free | ones);
    const re0 = state[first];
    const im0 = state[first + 1];
    const re1 = state[first + to1];
    const im1 = state[first + to1 + 1];
    const re2 = state[first + to2];
    const im2 = state[first + to2 + 1];
    const re3 = state[first + to3];
    const im3 = state[first + to3 + 1];
    for (let row = 0, k = 0; row < 4; row++, k += 8) {
      const at = first + 2 * offsets[row];
      const lowRe = m[k] * re0 - m[k + 1] * im0 + m[k + 2] * re1 - m[k + 3] * im1;
      const lowIm = m[k] * im0 + m[k + 1] * re0 + m[k + 2] * im1 + m[k + 3] * re1;
      state[at] = lowRe + m[k + 4] * re2 - m[k + 5] * im2 + m[k + 6] * re3 - m[k + 7] * im3;
      state[at + 1] = lowIm + m[k + 4] * im2 + m[k + 5] * re2 + m[k + 6] * im3 + m[k + 7] * re3;
    }
  }
}

function applyDense(state: Reals, groups: Groups, matrix: Float64Array): void {
  const { size, fixed, ones, offsets } = groups;
  // Written out, the common sizes are several times quicker.
  if (offsets.length === 2) return applyOnOne(state, groups, matrix);
  if (offsets.length === 4) return applyOnTwo(state, groups, matrix);
  const column = new Float64Array(2 * offsets.length);
  for (let free = 0; free < size; free = ((free | fixed) + 1) & ~fixed) {
    for (let col = 0; col < offsets.length; col++) {
      const at = 2 * (free | ones | offsets[col]);
      column[2 * col] = state[at];
      column[2 * col + 1] = state[at + 1];
    }
    for (let row = 0, entry = 0; row < offsets.length; row++) {
      let re = 0;
      let im = 0;
      for (let col = 0; col < column.length; col += 2, entry += 2) {
        re += matrix[entry] * column[col] - matrix[entry + 1] * column[col + 1];
        im += matrix[entry] * column[col + 1] + matrix[entry + 1] * column[col];
      }
      const at = 2 * (free | ones | offsets[row]);
      state[at] = re;
      state[at + 1] = im;
    }
  }
}

function applyDiagonal(state: Reals, groups: Groups, entries: Float64Array): void {
  const { size, fixed, ones, offsets } = groups;
  for (let free = 0; free < size; free = ((free | fixed) + 1) & ~fixed) {
    for (let member = 0; member < offsets.length; member++) {
      const at = 2 * (free | ones | offsets[member]);
      const re = state[at];
      const im = state[at + 1];
      state[at] = entries[2 * member] * re - entries[2 * member + 1] * im;
      state[at + 1] = entries[2 * member] * im + entries[2 * member + 1] * re;
    }
  }
}

function exchange(state: Reals, groups: Groups, first: number, second: number): void {
  const { size, fixed, ones, offsets } = groups;
  for (let free = 0; free < size; free = ((free | fixed) + 1) & ~fixed) {
    const a = 2 * (free | ones | offsets[first]);
    const b = 2 * (free | ones | offsets[second]);
    for (let part = 0; part < 2; part++) {
      const kept = state[a + part];
      state[a + part] = state[b + part];
      state[b + part] = kept;
    }
  }
}

/** Applies each gate to the whole state, heedless of blocks, and gives the new width. */
export function runProgram(state: Reals, startWidth: number, program: KernelProgram): number {
  const { code, coefficients } = program;
  let at = 0;
  let width = startWidth;
  const nextList = (): Int32Array => code.subarray(at + 1, (at += code[at] + 1));
  while (at < code.length) {
    state.fill(0, 2 * 2 ** width, 2 * 2 ** code[at]);
    width = code[at++];
    nextList();
    for (let gates = code[at++]; gates > 0; gates--) {
      const kind = code[at++];
      const values = coefficients.subarray(code[at++]);
      const groups = groupsOf(width, nextList(), nextList());
      if (kind === GATE_KINDS.dense) applyDense(state, groups, values);
      else if (kind === GATE_KINDS.diagonal) applyDiagonal(state, groups, values);
      else if (kind === GATE_KINDS.flip) exchange(state, groups, 0, 1);
      else exchange(state, groups, 1, 2);
    }
  }
  return width;
}
