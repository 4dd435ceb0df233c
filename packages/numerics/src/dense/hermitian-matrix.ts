/** Small dense Hermitian matrices. */
import type { ComplexNumber } from '@psilux/core'
import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import { conjugate, plus, scaled } from '../complex.ts'
import { jacobi } from './jacobi.ts'

/** A square matrix, by rows. */
export type Square = readonly (readonly ComplexNumber[])[]

/** Eigenvalues, ascending, and the orthonormal vector of each. */
export interface Eigensystem {
  readonly values: number[]
  readonly vectors: Square
}

function rotated(matrix: Square): Eigensystem {
  const { values, vectors } = jacobi(matrix.map((row) => row.flat()))
  return { values, vectors: vectors.map((parts) => values.map((_, k) => [parts[2 * k], parts[2 * k + 1]])) }
}

/** Diagonalises the Hermitian part of a matrix. A diagonal one keeps its basis, and equal entries their order. */
export function diagonalise(matrix: Square): Eigensystem {
  const hermitian = matrix.map((row, j) => row.map((entry, k) => scaled(plus(entry, conjugate(matrix[k][j])), 0.5)))
  const isReal = hermitian.every((row) => row.every(([, im]) => im === 0))
  const isDiagonal = hermitian.every((row, j) => row.every(([re], k) => re === 0 || j === k))
  if (!isReal || isDiagonal) return rotated(hermitian)
  const real = new Matrix(hermitian.map((row) => row.map(([re]) => re)))
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(real, { assumeSymmetric: true })
  return {
    values: realEigenvalues,
    vectors: realEigenvalues.map((_, n) => eigenvectorMatrix.getColumn(n).map((re): ComplexNumber => [re, 0])),
  }
}
