import type { ComplexNumber } from '@psilux/core'
import { type ComplexMatrix, complex, diagonalise } from '@psilux/numerics'

/** A line that radiates less than this share of the brightest does not come first. */
const FAINT = 1e-2
/** A smaller share is round-off. */
const DARK = 1e-20

const inner = (a: readonly ComplexNumber[], b: readonly ComplexNumber[]): ComplexNumber =>
  a.reduce<ComplexNumber>((sum, entry, n) => complex.plus(sum, complex.times(complex.conjugate(entry), b[n])), [0, 0])

/** The angular frequencies of the transitions that some dipole matrices make. The lowest bright one comes first. */
export function linesOf(
  hamiltonian: ComplexMatrix,
  dipoles: readonly (ComplexMatrix | undefined)[],
  hbar: number,
): number[] {
  const { values, vectors } = diagonalise(hamiltonian)
  const matrices = dipoles.filter((matrix) => matrix !== undefined)
  const lines = vectors.flatMap((upper, n) => {
    const moved = matrices.map((matrix) => matrix.map((row) => inner(row.map(complex.conjugate), upper)))
    return vectors.slice(0, n).map((lower, m) => {
      const frequency = (values[n] - values[m]) / hbar
      return {
        frequency,
        rate: frequency ** 3 * moved.reduce((sum, one) => sum + complex.modulus(inner(lower, one)) ** 2, 0),
      }
    })
  })
  const brightest = lines.reduce((most, { rate }) => Math.max(most, rate), 0)
  const rising = lines.filter(({ rate }) => rate > DARK * brightest).sort((a, b) => a.frequency - b.frequency)
  const first = rising.findIndex(({ rate }) => rate > FAINT * brightest)
  return [...rising.splice(first, 1), ...rising].map(({ frequency }) => frequency)
}
