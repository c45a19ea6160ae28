import { AND, ONES, XOR, ZEROS, type Integers } from './instructions.ts';

/** The rows of a circuit's bits, and Boolean logic on rows, which folds constants. */
export class ClassicalRows {
  /** With `ZEROS` and `ONES`. */
  count = 2;
  readonly #code: Integers;
  readonly #ofBits = new Map<number, number>();
  readonly #scratch: number[] = [];
  #scratchInUse = 0;

  constructor(code: Integers) {
    this.#code = code;
  }

  get isUnused(): boolean {
    return this.count === 2;
  }

  reading(bit: number): number {
    return this.#ofBits.get(bit) ?? ZEROS;
  }

  writing(bit: number): number {
    if (!this.#ofBits.has(bit)) this.#ofBits.set(bit, -++this.count);
    return this.reading(bit);
  }

  /** A row that lasts until `releaseScratch`, as do the results of the logic below. */
  scratch(): number {
    return (this.#scratch[this.#scratchInUse++] ??= -++this.count);
  }

  releaseScratch(): void {
    this.#scratchInUse = 0;
  }

  /** Inverts any row in the shots of `mask`. */
  invert(row: number, mask: number): void {
    if (mask !== ZEROS) this.#code.pushInstruction(XOR, row, row, mask);
  }

  /** A row that later writes to the circuit's bits cannot change. */
  snapshot(row: number): number {
    return row === ZEROS || row === ONES ? row : this.#compute(XOR, row, ZEROS);
  }

  xor(left: number, right: number): number {
    if (left === right) return ZEROS;
    if (left === ZEROS) return right;
    return right === ZEROS ? left : this.#compute(XOR, left, right);
  }

  and(left: number, right: number): number {
    if (left === ZEROS || right === ZEROS) return ZEROS;
    if (left === ONES || left === right) return right;
    return right === ONES ? left : this.#compute(AND, left, right);
  }

  not(row: number): number {
    return this.xor(row, ONES);
  }

  or(left: number, right: number): number {
    return this.not(this.and(this.not(left), this.not(right)));
  }

  #compute(kind: number, left: number, right: number): number {
    const result = this.scratch();
    this.#code.pushInstruction(kind, result, left, right);
    return result;
  }
}
