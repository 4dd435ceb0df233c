/** Small dense Hermitian matrices. Complex ones are diagonalised by Jacobi rotations (Jacobi 1846). */
import type { ComplexNumber } from '@psilux/core'
import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import { conjugate, minus, modulus, plus, scaled, times } from '../scalars.ts'

/** A square matrix, by rows. */
export type Square = readonly (readonly ComplexNumber[])[]

/** Eigenvalues, ascending, and the orthonormal vector of each. */
export interface Eigensystem {
  readonly values: number[]
  readonly vectors: Square
}

const MOST_SWEEPS = 60

function jacobi(a: ComplexNumber[][]): Eigensystem {
  const vectors = a.map((_, j) => a.map((__, k): ComplexNumber => [Number(j === k), 0]))
  const negligible = 1e-18 * a.flat().reduce((most, entry) => Math.max(most, modulus(entry)), 0)
  const rotate = (p: number, q: number): void => {
    const size = modulus(a[p][q])
    const angle = Math.atan((2 * size) / (a[q][q][0] - a[p][p][0])) / 2
    const [c, s] = [Math.cos(angle), scaled(a[p][q], Math.sin(angle) / size)]
    const mix = (u: ComplexNumber, v: ComplexNumber, by: ComplexNumber): ComplexNumber[] => [
      minus(scaled(u, c), times(conjugate(by), v)),
      plus(times(by, u), scaled(v, c)),
    ]
    for (const row of a) [row[p], row[q]] = mix(row[p], row[q], s)
    for (let k = 0; k < a.length; k++) {
      ;[a[p][k], a[q][k]] = mix(a[p][k], a[q][k], conjugate(s))
      ;[vectors[p][k], vectors[q][k]] = mix(vectors[p][k], vectors[q][k], s)
    }
    a[p][q] = a[q][p] = [0, 0]
  }
  for (let sweep = 0, isDone = false; sweep < MOST_SWEEPS && !isDone; sweep++) {
    isDone = true
    for (let p = 0; p < a.length; p++) {
      for (let q = p + 1; q < a.length; q++) {
        if (modulus(a[p][q]) <= negligible) continue
        rotate(p, q)
        isDone = false
      }
    }
  }
  const order = a.map((_, n) => n).sort((j, k) => a[j][j][0] - a[k][k][0])
  return { values: order.map((n) => a[n][n][0]), vectors: order.map((n) => vectors[n]) }
}

/** Diagonalises the Hermitian part of a matrix. A diagonal one keeps its basis, and equal entries their order. */
export function diagonalise(matrix: Square): Eigensystem {
  const hermitian = matrix.map((row, j) => row.map((entry, k) => scaled(plus(entry, conjugate(matrix[k][j])), 0.5)))
  const isReal = hermitian.every((row) => row.every(([, im]) => im === 0))
  const isDiagonal = hermitian.every((row, j) => row.every(([re], k) => re === 0 || j === k))
  if (!isReal || isDiagonal) return jacobi(hermitian)
  const real = new Matrix(hermitian.map((row) => row.map(([re]) => re)))
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(real, { assumeSymmetric: true })
  return {
    values: realEigenvalues,
    vectors: realEigenvalues.map((_, n) => eigenvectorMatrix.getColumn(n).map((re): ComplexNumber => [re, 0])),
  }
}
