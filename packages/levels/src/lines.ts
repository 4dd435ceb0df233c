import type { ComplexNumber, DipoleLines } from '@psilux/core'
import { type ComplexMatrix, complex, diagonalise } from '@psilux/numerics'

/** A line that radiates less than this share of the brightest does not count as the lowest. */
const FAINT = 1e-2
/** A smaller share is round-off. */
const DARK = 1e-20

const inner = (a: readonly ComplexNumber[], b: readonly ComplexNumber[]): ComplexNumber =>
  a.reduce<ComplexNumber>((sum, entry, n) => complex.plus(sum, complex.times(complex.conjugate(entry), b[n])), [0, 0])

/** The range of the transitions that some dipole matrices make between the levels of a Hamiltonian, if they make any. */
export function linesOf(
  hamiltonian: ComplexMatrix,
  dipoles: readonly (ComplexMatrix | undefined)[],
  hbar: number,
): DipoleLines | undefined {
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
  if (brightest === 0) return undefined
  const above = (share: number): number[] =>
    lines.flatMap(({ frequency, rate }) => (rate > share * brightest ? frequency : []))
  return {
    lowest: above(FAINT).reduce((a, b) => Math.min(a, b)),
    highest: above(DARK).reduce((a, b) => Math.max(a, b)),
  }
}
