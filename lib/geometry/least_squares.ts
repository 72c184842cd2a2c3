import { range } from "../collections.ts";

/**
 * The shortest x that best satisfies `rows · x = values`. Directions whose eigenvalue in the normal equations is under
 * `cutoff` times the largest are left at zero, so that nearly dependent rows do not turn noise into a long step.
 */
export function leastSquares(
  rows: readonly (readonly number[])[],
  values: readonly number[],
  cutoff = 1e-14,
): number[] {
  const size = rows[0].length;
  const normal = range(size).map(() => new Array<number>(size).fill(0));
  const right = new Array<number>(size).fill(0);
  rows.forEach((row, k) => {
    for (let i = 0; i < size; i++) {
      right[i] += row[i] * values[k];
      for (let j = 0; j < size; j++) normal[i][j] += row[i] * row[j];
    }
  });
  const vectors = diagonalise(normal);
  const largest = Math.max(...normal.map((row, i) => row[i]));
  const x = new Array<number>(size).fill(0);
  for (let k = 0; k < size; k++) {
    if (normal[k][k] <= cutoff * largest) continue;
    const share = vectors[k].reduce((total, v, i) => total + v * right[i], 0) / normal[k][k];
    for (let i = 0; i < size; i++) x[i] += share * vectors[k][i];
  }
  return x;
}

/** Jacobi rotations: leaves the eigenvalues on the diagonal of the symmetric `a` and returns the eigenvectors. */
function diagonalise(a: number[][]): number[][] {
  const size = a.length;
  const vectors = range(size).map((i) => range(size).map((j) => Number(i === j)));
  for (let sweep = 0, rotated = true; rotated && sweep < 30; sweep++) {
    rotated = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        if (Math.abs(a[p][q]) <= 1e-16 * (a[p][p] + a[q][q])) continue;
        rotated = true;
        const angle = Math.atan(2 * a[p][q] / (a[q][q] - a[p][p])) / 2;
        const c = Math.cos(angle);
        const s = Math.sin(angle);
        for (const row of a) {
          const first = row[p];
          row[p] = c * first - s * row[q];
          row[q] = s * first + c * row[q];
        }
        for (const matrix of [a, vectors]) {
          for (let k = 0; k < size; k++) {
            const first = matrix[p][k];
            matrix[p][k] = c * first - s * matrix[q][k];
            matrix[q][k] = s * first + c * matrix[q][k];
          }
        }
      }
    }
  }
  return vectors;
}
