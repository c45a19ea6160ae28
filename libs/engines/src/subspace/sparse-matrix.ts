import { partsOf, type GroupedOperator } from './grouped-operator.ts';

/** CSR without zeros. The columns of a row ascend. */
export interface SparseMatrix {
  readonly dimension: number;
  readonly rowStarts: Int32Array;
  readonly columns: Int32Array;
  readonly re: Float64Array;
  /** Empty for a real operator. */
  readonly im: Float64Array;
}

export function sparseBytes(
  operator: GroupedOperator,
  dimension: number,
  nonzeros: number,
): number {
  return 4 * (dimension + 1) + (4 + 8 * partsOf(operator)) * nonzeros;
}

export function emptyMatrix(
  operator: GroupedOperator,
  dimension: number,
  nonzeros: number,
): SparseMatrix {
  return {
    dimension,
    rowStarts: new Int32Array(dimension + 1),
    columns: new Int32Array(nonzeros),
    re: new Float64Array(nonzeros),
    im: new Float64Array(partsOf(operator) === 2 ? nonzeros : 0),
  };
}
