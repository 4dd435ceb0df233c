import { type Dimension, type OptionKit, PsiluxError, type Quantity, type Schema } from '@psilux/core'
import type { Modulation } from '@psilux/matter'
import { type ComplexMatrix, complex } from '@psilux/numerics'

/** A Hermitian matrix by rows. An entry is a quantity, or `[re, im]`. */
export type LevelMatrix = readonly (readonly (Quantity | readonly [re: Quantity, im: Quantity])[])[]

/** A matrix of energies times a function of time. */
export interface DrivenMatrix extends Modulation {
  /** The matrix at unit amplitude. */
  readonly matrix: LevelMatrix
}

/** The schema of a {@link LevelMatrix}. */
export const matrixSchema = (kit: OptionKit, dimension: Dimension): Schema<ComplexMatrix, LevelMatrix> =>
  kit.z.array(kit.z.array(kit.complex(dimension)).readonly()).readonly()

/** Throws unless a matrix is Hermitian and of a size. */
export function requireHermitian(matrix: ComplexMatrix, size: number, what: string): void {
  if (matrix.length !== size || matrix.some(({ length }) => length !== size)) {
    const problem = `${what} is not a ${size} × ${size} matrix.`
    throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Give one row and one column for each level.' })
  }
  const largest = matrix.flat().reduce((most, entry) => Math.max(most, complex.modulus(entry)), 0)
  for (const [j, row] of matrix.entries()) {
    const k = row.findIndex(
      (entry, column) => complex.modulus(complex.minus(entry, complex.conjugate(matrix[column][j]))) > 1e-12 * largest,
    )
    if (k < 0) continue
    throw new PsiluxError({
      code: 'invalid-option',
      problem: `${what} is not Hermitian: entry [${j}][${k}] is not the conjugate of [${k}][${j}].`,
      remedy: 'Fill in both triangles, and give losses as "decay".',
    })
  }
}
