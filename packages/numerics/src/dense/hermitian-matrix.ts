/**
 * The eigensystem of a dense Hermitian matrix. A real one is reduced to tridiagonal form by ml-matrix, which is the
 * faster way; that library has no complex numbers, so a complex one takes Jacobi's rotations.
 */
import type { ComplexNumber } from '@psilux/core'
import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import { complex } from '../complex.ts'
import { jacobi } from './jacobi.ts'

/** A real matrix, by rows. */
export type RealMatrix = readonly ArrayLike<number>[]

/** A complex matrix, by rows. */
export type ComplexMatrix = readonly (readonly ComplexNumber[])[]

/** What {@link diagonalise} finds. */
export interface Eigensystem<Entry = number> {
  /** The eigenvalues, ascending. */
  readonly values: number[]
  /** The orthonormal vector of each. */
  readonly vectors: Entry[][]
}

const isComplex = (matrix: RealMatrix | ComplexMatrix): matrix is ComplexMatrix => Array.isArray(matrix[0]?.[0])

function rotated(matrix: ComplexMatrix): Eigensystem<ComplexNumber> {
  const { values, vectors } = jacobi(matrix.map((row) => row.flat()))
  return { values, vectors: vectors.map((parts) => values.map((_, k) => [parts[2 * k], parts[2 * k + 1]])) }
}

function symmetric(matrix: RealMatrix, method?: 'jacobi'): Eigensystem {
  if (method || matrix.every((row, j) => matrix.every((_, k) => j === k || row[k] === 0))) {
    const { values, vectors } = rotated(matrix.map((row) => Array.from(row, complex.of)))
    return { values, vectors: vectors.map((vector) => vector.map(([re]) => re)) }
  }
  const found = new EigenvalueDecomposition(new Matrix(matrix), { assumeSymmetric: true })
  return { values: found.realEigenvalues, vectors: found.eigenvectorMatrix.transpose().to2DArray() }
}

/**
 * Diagonalises a real symmetric matrix. A diagonal one keeps its basis, and equal entries their order. The method
 * `'jacobi'` is slower, but turns the basis by the least angles, so that round-off flips no vector's sign.
 */
export function diagonalise(matrix: RealMatrix, method?: 'jacobi'): Eigensystem
/** Diagonalises the Hermitian part of a complex matrix. */
export function diagonalise(matrix: ComplexMatrix): Eigensystem<ComplexNumber>
export function diagonalise(
  matrix: RealMatrix | ComplexMatrix,
  method?: 'jacobi',
): Eigensystem<number | ComplexNumber> {
  if (!isComplex(matrix)) return symmetric(matrix, method)
  const hermitian = matrix.map((row, j) =>
    row.map((entry, k) => complex.scaled(complex.plus(entry, complex.conjugate(matrix[k][j])), 0.5)),
  )
  if (hermitian.some((row) => row.some(([, im]) => im !== 0))) return rotated(hermitian)
  const { values, vectors } = symmetric(hermitian.map((row) => row.map(([re]) => re)))
  return { values, vectors: vectors.map((vector) => vector.map(complex.of)) }
}
