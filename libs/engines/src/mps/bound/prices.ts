/** Measured on one core of an AMD EPYC with AVX-512. */
export const SECONDS = {
  row: 50e-6,
  /** To plan a gate, and to multiply it into its block. */
  gate: 2e-6,
  /** For a call into the kernels, with the arrays that it makes. */
  call: 3e-6,
  /** For each entry of a matrix that goes into the kernels. */
  entry: 5e-9,
  /** For each complex product in a product of matrices. */
  product: 0.17e-9,
  /** For an exact split of m x n, m >= n, for each of m n n. */
  split: 0.45e-9,
  /** What finding the Schmidt vectors adds to that. */
  truncation: 0.6e-9,
  shotSite: 25e-9,
  term: 0.3e-6,
};

export function productSeconds(rows: number, inner: number, cols: number): number {
  const entries = (rows + inner) * cols;
  return SECONDS.call + entries * SECONDS.entry + rows * inner * cols * SECONDS.product;
}

function splitSeconds(rows: number, cols: number, truncates = false): number {
  const rate = SECONDS.split + (truncates ? SECONDS.truncation : 0);
  const entries = rows * cols;
  return 2 * SECONDS.call + entries * (4 * SECONDS.entry + Math.min(rows, cols) * rate);
}

/** To move the centre across a site. */
export function moveSeconds(bond: number): number {
  return bond === 1 ? 10e-9 : splitSeconds(2 * bond, bond) + productSeconds(bond, bond, 2 * bond);
}

/** For one cut of an operator on neighbours, with these sizes on its two sides. */
export function neighbourSeconds(rows: number, cols: number, truncates: boolean): number {
  const bond = Math.min(rows, cols) / 2;
  return SECONDS.call + productSeconds(rows, bond, cols) + splitSeconds(rows, cols, truncates);
}

/** For one cut under a chain of links, where the bond swells before it is cut back. */
export function linkSeconds(bond: number, swollen: number, truncates: boolean): number {
  const products = productSeconds(2 * swollen, bond, 2 * swollen);
  const splits = splitSeconds(2 * swollen, swollen) + splitSeconds(swollen, 2 * bond, truncates);
  return 2 * SECONDS.call + products + splits;
}
