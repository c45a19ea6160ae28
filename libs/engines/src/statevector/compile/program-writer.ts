import { GATE_KINDS } from '../kernels/kernel-program.ts';
import type { FusedGate } from './fused-gate.ts';

/** Writes the code that kernel-program.ts describes. */
export class ProgramWriter {
  readonly code: number[] = [];
  readonly #offsetOf: (gate: FusedGate) => number;
  /** Where the present pass's number of gates is. */
  #countAt = 0;

  /** `offsetOf` finds a place for a gate's coefficients. */
  constructor(offsetOf: (gate: FusedGate) => number) {
    this.#offsetOf = offsetOf;
  }

  beginPass(width: number, block: readonly number[]): void {
    this.#countAt = this.code.push(width, block.length, ...block, 0) - 1;
  }

  /** `order` has the wire at each position. */
  gate(gate: FusedGate, order: readonly number[]): void {
    const { kind, targets, controls } = gate;
    const code = this.code;
    code[this.#countAt]++;
    code.push(GATE_KINDS[kind], kind === 'flip' ? 0 : this.#offsetOf(gate), targets.length);
    for (const wire of targets) code.push(order.indexOf(wire));
    code.push(controls.length);
    for (const control of controls) code.push(2 * order.indexOf(control >> 1) + (control & 1));
  }

  /** Only `low` may be a lane bit. */
  swap(low: number, high: number): void {
    this.code[this.#countAt]++;
    this.code.push(GATE_KINDS.swap, 0, 2, low, high, 0);
  }
}
