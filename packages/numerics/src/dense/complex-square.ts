/**
 * Dense complex square matrices, by rows in a {@link ComplexArray}. Schur's form comes from Givens rotations to Hessenberg
 * form and the QR iteration with Wilkinson's shift. Lyapunov's equation is then solved by substitution, after Bartels and
 * Stewart. Both are backward stable, whatever the eigenvectors are, and cost n³.
 */
import { type ComplexNumber, refuse } from '@psilux/core'
import { type ComplexArray, complex } from '../complex.ts'

const MOST_SWEEPS = 60

/** An n × n matrix of zeros. */
export const zeroSquare = (n: number): ComplexArray => ({ re: new Float64Array(n * n), im: new Float64Array(n * n) })

const orderOf = ({ re }: ComplexArray): number => Math.round(Math.sqrt(re.length))

/** Writes A† into another matrix. */
export function writeAdjoint(a: ComplexArray, into: ComplexArray): void {
  const n = orderOf(a)
  for (let row = 0; row < n; row++)
    for (let column = 0; column < n; column++) {
      into.re[row * n + column] = a.re[column * n + row]
      into.im[row * n + column] = -a.im[column * n + row]
    }
}

/** Writes AB†, two rows of each at a time. Of a product that is known to be Hermitian, only half is worked out. */
function writeProduct(a: ComplexArray, b: ComplexArray, into: ComplexArray, isHermitian: boolean): void {
  const n = orderOf(a)
  const [{ re: aRe, im: aIm }, { re: bRe, im: bIm }] = [a, b]
  const put = (row: number, column: number, re: number, im: number): void => {
    into.re[row * n + column] = re
    into.im[row * n + column] = im
    if (!isHermitian) return
    into.re[column * n + row] = re
    into.im[column * n + row] = -im
  }
  for (let row = 0; row < n; row += 2)
    for (let column = isHermitian ? row : 0; column < n; column += 2) {
      const [nextRow, nextColumn] = [Math.min(row + 1, n - 1), Math.min(column + 1, n - 1)]
      const [a0, a1, b0, b1] = [row * n, nextRow * n, column * n, nextColumn * n]
      let [re00, im00, re01, im01, re10, im10, re11, im11] = [0, 0, 0, 0, 0, 0, 0, 0]
      for (let k = 0; k < n; k++) {
        const x0 = aRe[a0 + k]
        const y0 = aIm[a0 + k]
        const x1 = aRe[a1 + k]
        const y1 = aIm[a1 + k]
        const u0 = bRe[b0 + k]
        const v0 = bIm[b0 + k]
        const u1 = bRe[b1 + k]
        const v1 = bIm[b1 + k]
        re00 += x0 * u0 + y0 * v0
        im00 += y0 * u0 - x0 * v0
        re01 += x0 * u1 + y0 * v1
        im01 += y0 * u1 - x0 * v1
        re10 += x1 * u0 + y1 * v0
        im10 += y1 * u0 - x1 * v0
        re11 += x1 * u1 + y1 * v1
        im11 += y1 * u1 - x1 * v1
      }
      put(row, column, re00, im00)
      put(row, nextColumn, re01, im01)
      put(nextRow, column, re10, im10)
      put(nextRow, nextColumn, re11, im11)
    }
}

/** Replaces two lines x and y of a matrix by cx + sy and cy − s*x. Their entries lie `stride` apart. */
function rotate(
  { re, im }: ComplexArray,
  [first, second]: readonly number[],
  count: number,
  stride: number,
  c: number,
  [sRe, sIm]: ComplexNumber,
): void {
  for (let k = 0, p = first, q = second; k < count; k++, p += stride, q += stride) {
    const xRe = re[p]
    const xIm = im[p]
    const yRe = re[q]
    const yIm = im[q]
    re[p] = c * xRe + sRe * yRe - sIm * yIm
    im[p] = c * xIm + sRe * yIm + sIm * yRe
    re[q] = c * yRe - sRe * xRe - sIm * xIm
    im[q] = c * yIm - sRe * xIm + sIm * xRe
  }
}

/** An upper triangular T and a unitary U with T = UAU†. */
function schur(matrix: ComplexArray): { triangle: ComplexArray; basis: ComplexArray } {
  const n = orderOf(matrix)
  const [triangle, basis] = [{ re: matrix.re.slice(), im: matrix.im.slice() }, zeroSquare(n)]
  for (let k = 0; k < n; k++) basis.re[k * n + k] = 1
  const at = (row: number, column: number): ComplexNumber => [
    triangle.re[row * n + column],
    triangle.im[row * n + column],
  ]
  const clear = (row: number, column: number): void => {
    triangle.re[row * n + column] = triangle.im[row * n + column] = 0
  }
  /** Mixes states p and q so that (a, b) turns into (r, 0). Columns before `from` and rows from `to` hold only zeros of theirs. */
  const turn = (p: number, q: number, a: ComplexNumber, b: ComplexNumber, from: number, to: number): void => {
    const [size, other] = [complex.modulus(a), complex.modulus(b)]
    if (other < 1e-200) return
    const length = Math.hypot(size, other)
    const phase: ComplexNumber = size === 0 ? [1, 0] : [a[0] / size, a[1] / size]
    const [c, s] = [size / length, complex.times(phase, [b[0] / length, -b[1] / length])]
    rotate(triangle, [p * n + from, q * n + from], n - from, 1, c, s)
    rotate(triangle, [p, q], to, n, c, complex.conjugate(s))
    rotate(basis, [p * n, q * n], n, 1, c, s)
  }
  for (let column = 0; column < n - 2; column++)
    for (let row = column + 2; row < n; row++) {
      turn(column + 1, row, at(column + 1, column), at(row, column), column, n)
      clear(row, column)
    }
  const scale = triangle.re.reduce((most, re, k) => Math.max(most, Math.abs(re), Math.abs(triangle.im[k])), 0)
  for (let last = n - 1, sweeps = 0; last > 0; ) {
    let first = last
    while (first > 0 && complex.modulus(at(first, first - 1)) > Number.EPSILON * scale) first--
    if (first > 0) clear(first, first - 1)
    if (first === last) {
      last--
      sweeps = 0
      continue
    }
    if (++sweeps > MOST_SWEEPS)
      refuse('The QR iteration did not converge.', 'Check that the matrix is finite.', 'not-converged')
    const [corner, below] = [at(last, last), at(last, last - 1)]
    const half = complex.scaled(complex.minus(at(last - 1, last - 1), corner), 0.5)
    const root = complex.sqrt(complex.plus(complex.times(half, half), complex.times(below, at(last - 1, last))))
    const nearer = complex.minus(half, complex.scaled(root, half[0] * root[0] + half[1] * root[1] < 0 ? -1 : 1))
    // An odd shift now and then breaks a cycle.
    const shift = complex.plus(corner, sweeps % 10 === 0 ? complex.polar(complex.modulus(below), sweeps) : nearer)
    turn(first, first + 1, complex.minus(at(first, first), shift), at(first + 1, first), first, Math.min(n, first + 3))
    for (let k = first + 1; k < last; k++) {
      turn(k, k + 1, at(k, k - 1), at(k + 1, k - 1), k - 1, Math.min(n, k + 3))
      clear(k + 1, k - 1)
    }
  }
  return { triangle, basis }
}

/** Replaces a Hermitian C by the Y with TY + YT† = C. */
function substitute(triangle: ComplexArray, y: ComplexArray): void {
  const n = orderOf(y)
  const [{ re: tRe, im: tIm }, { re: yRe, im: yIm }] = [triangle, y]
  for (let row = n - 1; row >= 0; row--)
    for (let column = n - 1; column >= row; column--) {
      const [j, k] = [row * n, column * n]
      let re = yRe[j + column]
      let im = yIm[j + column]
      for (let m = row + 1; m < n; m++) {
        re -= tRe[j + m] * yRe[k + m] + tIm[j + m] * yIm[k + m]
        im -= tIm[j + m] * yRe[k + m] - tRe[j + m] * yIm[k + m]
      }
      for (let m = column + 1; m < n; m++) {
        re -= yRe[j + m] * tRe[k + m] + yIm[j + m] * tIm[k + m]
        im -= yIm[j + m] * tRe[k + m] - yRe[j + m] * tIm[k + m]
      }
      const solved = complex.over([re, im], [tRe[j + row] + tRe[k + column], tIm[j + row] - tIm[k + column]])
      yRe[j + column] = yRe[k + row] = solved[0]
      yIm[j + column] = row === column ? 0 : solved[1]
      yIm[k + row] = -yIm[j + column]
    }
}

/** The function that replaces a Hermitian C by the X with AX + XA† = C. The eigenvalues of A must have positive real parts. */
export function lyapunovSolver(matrix: ComplexArray): (right: ComplexArray) => void {
  const n = orderOf(matrix)
  const { triangle, basis } = schur(matrix)
  const [back, half] = [zeroSquare(n), zeroSquare(n)]
  writeAdjoint(basis, back)
  const transform = (unitary: ComplexArray, hermitian: ComplexArray): void => {
    writeProduct(unitary, hermitian, half, false)
    writeProduct(half, unitary, hermitian, true)
  }
  return (right) => {
    transform(basis, right)
    substitute(triangle, right)
    transform(back, right)
  }
}
