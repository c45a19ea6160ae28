/**
 * The entries of the kernel that are computed, numbered row by row: the lower triangle of the
 * training block with its diagonal, then all of each later row.
 */
export class Pairs {
  readonly rows: number;
  readonly columns: number;
  readonly count: number;
  readonly #triangle: number;

  constructor(rows: number, columns: number) {
    this.rows = rows;
    this.columns = columns;
    this.#triangle = (columns * (columns + 1)) / 2;
    this.count = this.#triangle + (rows - columns) * columns;
  }

  at(index: number): [row: number, column: number] {
    const beyond = index - this.#triangle;
    if (beyond >= 0) {
      return [this.columns + Math.floor(beyond / this.columns), beyond % this.columns];
    }
    const row = Math.floor((Math.sqrt(8 * index + 1) - 1) / 2);
    return [row, index - (row * (row + 1)) / 2];
  }

  /** The whole matrix, from the values of all pairs in consecutive parts. */
  toMatrix(parts: readonly Float64Array[]): Float64Array {
    const matrix = new Float64Array(this.rows * this.columns);
    let index = 0;
    for (const part of parts) {
      for (const value of part) {
        const [row, column] = this.at(index++);
        matrix[row * this.columns + column] = value;
        if (row < this.columns) matrix[column * this.columns + row] = value;
      }
    }
    return matrix;
  }
}
