/**
 * Gates as the kernels take them. A position is a bit of an amplitude's index. The code is a series
 * of passes, and each list in it starts with its length:
 *
 *     pass: width, list of the positions in a block, number of gates, the gates
 *     gate: kind, offset of its coefficients, list of targets, list of controls
 *
 * A pass first widens the state with positions in |0>, which must be in its block. A control is
 * twice its position plus the value on which it acts. Controls, and the targets of a diagonal, may
 * be anywhere. Other targets are in the block and not lane bits, bar the first target of a swap.
 */
export const GATE_KINDS = { dense: 0, diagonal: 1, flip: 2, swap: 3 } as const;

export interface KernelProgram {
  readonly code: Int32Array;
  /** Interleaved: a row-major matrix for each dense gate, and the entries of each diagonal. */
  readonly coefficients: Float64Array;
}
