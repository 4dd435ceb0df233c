/** Real values as a sum of terms a exp(decay n) cos(angle n + φ), by the matrix pencil method (Hua and Sarkar 1990). */
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition, solve } from 'ml-matrix'

/** The most columns of the pencil, which resolve half as many terms. */
const MOST_COLUMNS = 160

/** A term exp((decay + i angle) n). It grows if `decay` is positive. */
export interface Term {
  readonly decay: number
  readonly angle: number
}

/** The terms, with their angles from 0 to π. Singular values below the share `noise` of the largest do not count. */
export function pencil(values: readonly number[], noise: number = 1e-9): Term[] {
  const columns = Math.min(MOST_COLUMNS, Math.floor(values.length / 2))
  const hankel = new Matrix(
    Array.from({ length: values.length - columns + 1 }, (_, row) => values.slice(row, row + columns)),
  )
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(hankel, {
    computeLeftSingularVectors: false,
  })
  const rank = Math.min(columns - 2, diagonal.filter((value) => value > noise * diagonal[0]).length)
  if (rank === 0) return []
  const [before, after] = [0, 1].map((shift) => rightSingularVectors.subMatrix(shift, columns - 2 + shift, 0, rank - 1))
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(solve(before, after, true))
  return realEigenvalues
    .map((re, n) => ({
      decay: Math.log(Math.hypot(re, imaginaryEigenvalues[n])),
      angle: Math.atan2(imaginaryEigenvalues[n], re),
    }))
    .filter(({ decay, angle }) => angle >= 0 && Number.isFinite(decay))
}

/** For each of some series of one length, the complex amplitude of each term, by least squares. */
export function amplitudesOf(series: readonly (readonly number[])[], terms: readonly Term[]): number[][][] {
  const [values] = series
  const peakAt = terms.map(({ decay }) => (decay > 0 ? values.length - 1 : 0))
  const basis = values.map((_, n) =>
    terms.flatMap(({ decay, angle }, t) =>
      [Math.cos(angle * n), -Math.sin(angle * n)].map((wave) => wave * Math.exp(decay * (n - peakAt[t]))),
    ),
  )
  const fitted = solve(new Matrix(basis), new Matrix([...series]).transpose(), true)
  return series.map((_, column) =>
    terms.map(({ decay }, t) => [0, 1].map((part) => fitted.get(2 * t + part, column) * Math.exp(-decay * peakAt[t]))),
  )
}
