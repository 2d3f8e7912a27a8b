// Small dense matrices, as lists of rows.

/** Typed entries have about 16 digits, and a factorisation loses a few. */
export const ROUNDING = 1e-12;

/** The lower triangular L with L Lᵀ = the matrix (Cholesky), or nothing if it has a negative eigenvalue. */
export function choleskyOf(matrix: number[][]): number[][] | undefined {
  const lower = matrix.map((row) => row.map(() => 0));
  for (let j = 0; j < matrix.length; j++) {
    const rest = (i: number): number =>
      lower[j].reduce((left, each, k) => (k < j ? left - each * lower[i][k] : left), matrix[i][j]);
    const pivot = rest(j);
    const isSingular = Math.abs(pivot) <= ROUNDING * matrix[j][j];
    if (!isSingular && !(pivot > 0)) return undefined;
    for (let i = j; i < matrix.length; i++) {
      if (!isSingular) lower[i][j] = rest(i) / Math.sqrt(pivot);
      else if (rest(i) ** 2 > ROUNDING * matrix[i][i] * matrix[j][j]) return undefined;
    }
  }
  return lower;
}

export const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((total, each, i) => total + each * b[i], 0);

/** The x with matrix x = right, by elimination with partial pivoting. Undefined if a pivot is not over `leastPivot`. */
export function solveLinear(matrix: number[][], right: number[], leastPivot = 0): number[] | undefined {
  const size = right.length;
  const rows = matrix.map((row, i) => [...row, right[i]]);
  for (let j = 0; j < size; j++) {
    const [pivot] = rows.slice(j).sort((a, b) => Math.abs(b[j]) - Math.abs(a[j]));
    if (!(Math.abs(pivot[j]) > leastPivot)) return undefined;
    rows[rows.indexOf(pivot)] = rows[j];
    rows[j] = pivot;
    rows.forEach((row, i) => {
      if (i !== j) rows[i] = row.map((each, k) => each - (row[j] / pivot[j]) * pivot[k]);
    });
  }
  return rows.map((row, i) => row[size] / row[i]);
}
