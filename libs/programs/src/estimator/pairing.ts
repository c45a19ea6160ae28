import { offsetOf, padShape, sizeOf, stridesOf, type Shape } from '../pubs/shape.ts';

/**
 * Which observables meet which row of parameters once the two are broadcast. Along an axis where
 * only the observables vary, they all meet the same row. So the observables fall into sets of one
 * size, and every row meets exactly one set.
 */
export class Pairing {
  readonly shape: Shape;
  readonly sets: number;
  readonly setSize: number;
  /** Each has the result's axes, with length 1 where it does not vary. */
  readonly #rowShape: Shape;
  readonly #observableShape: Shape;
  readonly #setShape: Shape;
  readonly #memberShape: Shape;
  readonly #setStrides: readonly number[];
  readonly #observableStrides: readonly number[];
  readonly #resultStrides: readonly number[];

  /** `shape` is the broadcast of the other two. */
  constructor(shape: Shape, parameters: Shape, observables: Shape) {
    const axes = shape.length;
    const observableShape = padShape(observables, axes);
    this.shape = shape;
    this.#rowShape = padShape(parameters, axes);
    this.#observableShape = observableShape;
    this.#setShape = observableShape.map((length, i) => (this.#rowShape[i] > 1 ? length : 1));
    this.#memberShape = observableShape.map((length, i) => (this.#rowShape[i] > 1 ? 1 : length));
    this.sets = sizeOf(this.#setShape);
    this.setSize = sizeOf(this.#memberShape);
    this.#setStrides = stridesOf(this.#setShape, axes);
    this.#observableStrides = stridesOf(observables, axes);
    this.#resultStrides = stridesOf(shape, axes);
  }

  /** With a further, last axis along which only the parameters vary. The sets stay as they are. */
  withRowAxis(length: number): Pairing {
    const rows = [...this.#rowShape, length];
    return new Pairing([...this.shape, length], rows, [...this.#observableShape, 1]);
  }

  setOf(row: number): number {
    return offsetOf(row, this.#rowShape, this.#setStrides);
  }

  /** Positions in the flat list of observables. */
  membersOf(set: number): number[] {
    const first = offsetOf(set, this.#setShape, this.#observableStrides);
    return Array.from(
      { length: this.setSize },
      (_, member) => first + offsetOf(member, this.#memberShape, this.#observableStrides),
    );
  }

  /** Gives each element of the result the value of its row. */
  spread(byRow: readonly number[]): Float64Array {
    return this.arrange(byRow.map((value) => new Float64Array(this.setSize).fill(value)));
  }

  /** Puts values that come row by row, and within a row member by member, in the result's order. */
  arrange(parts: readonly Float64Array[]): Float64Array {
    const result = new Float64Array(sizeOf(this.shape));
    let row = 0;
    for (const part of parts) {
      for (let at = 0; at < part.length; row++) {
        const first = offsetOf(row, this.#rowShape, this.#resultStrides);
        for (let member = 0; member < this.setSize; member++) {
          result[first + offsetOf(member, this.#memberShape, this.#resultStrides)] = part[at++];
        }
      }
    }
    return result;
  }
}
