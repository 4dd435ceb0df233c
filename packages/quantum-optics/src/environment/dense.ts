import { type ComplexNumber, refuse } from '@psilux/core'
import { diagonalise, type RealMatrix } from '@psilux/numerics'

/** A small complex matrix, by rows. */
export class Dense {
  readonly re: Float64Array
  readonly im: Float64Array

  constructor(
    readonly rows: number,
    readonly columns: number,
  ) {
    this.re = new Float64Array(rows * columns)
    this.im = new Float64Array(rows * columns)
  }

  static of(rows: number, columns: number, entry: (row: number, column: number) => number | ComplexNumber): Dense {
    const matrix = new Dense(rows, columns)
    for (let row = 0, n = 0; row < rows; row++)
      for (let column = 0; column < columns; column++, n++) {
        const value = entry(row, column)
        matrix.re[n] = typeof value === 'number' ? value : value[0]
        matrix.im[n] = typeof value === 'number' ? 0 : value[1]
      }
    return matrix
  }

  static diagonal(size: number, entry: (n: number) => number | ComplexNumber): Dense {
    return Dense.of(size, size, (row, column) => (row === column ? entry(row) : 0))
  }

  at(row: number, column: number): ComplexNumber {
    const n = row * this.columns + column
    return [this.re[n], this.im[n]]
  }

  /** The real (0) or imaginary (1) parts. */
  part(which: 0 | 1): number[][] {
    const values = which === 0 ? this.re : this.im
    return Array.from({ length: this.rows }, (_, row) => [
      ...values.subarray(row * this.columns, (row + 1) * this.columns),
    ])
  }

  block(firstRow: number, rows: number, firstColumn: number, columns: number): Dense {
    return Dense.of(rows, columns, (row, column) => this.at(firstRow + row, firstColumn + column))
  }

  /** With the rows of another below its own. */
  above(other: Dense): Dense {
    const both = new Dense(this.rows + other.rows, this.columns)
    for (const part of ['re', 'im'] as const) {
      both[part].set(this[part])
      both[part].set(other[part], this[part].length)
    }
    return both
  }

  transposed(): Dense {
    return Dense.of(this.columns, this.rows, (row, column) => this.at(column, row))
  }

  adjoint(): Dense {
    const matrix = this.transposed()
    for (let n = 0; n < matrix.im.length; n++) matrix.im[n] *= -1
    return matrix
  }

  /** The root of the sum of its entries' squared magnitudes. */
  norm(): number {
    let sum = 0
    for (let n = 0; n < this.re.length; n++) sum += this.re[n] ** 2 + this.im[n] ** 2
    return Math.sqrt(sum)
  }

  /** This plus a multiple of another. */
  plus(other: Dense, [re, im]: ComplexNumber = [1, 0]): Dense {
    const sum = new Dense(this.rows, this.columns)
    for (let n = 0; n < sum.re.length; n++) {
      sum.re[n] = this.re[n] + re * other.re[n] - im * other.im[n]
      sum.im[n] = this.im[n] + re * other.im[n] + im * other.re[n]
    }
    return sum
  }

  minus(other: Dense): Dense {
    return this.plus(other, [-1, 0])
  }

  scaled(factor: number | ComplexNumber): Dense {
    return new Dense(this.rows, this.columns).plus(this, typeof factor === 'number' ? [factor, 0] : factor)
  }

  times(other: Dense): Dense {
    const { columns } = other
    const product = new Dense(this.rows, columns)
    for (let row = 0; row < this.rows; row++)
      for (let k = 0; k < this.columns; k++)
        product.addRow(row, other, k, this.re[row * this.columns + k], this.im[row * this.columns + k])
    return product
  }

  /** The X for which this times X is `right`, by Gauss and Jordan's elimination with partial pivoting. */
  solve(right: Dense): Dense {
    const size = this.rows
    const [left, result] = [this.scaled(1), right.scaled(1)]
    const magnitude = (row: number, k: number): number => Math.hypot(left.re[row * size + k], left.im[row * size + k])
    for (let k = 0; k < size; k++) {
      let pivot = k
      for (let row = k + 1; row < size; row++) if (magnitude(row, k) > magnitude(pivot, k)) pivot = row
      const square = magnitude(pivot, k) ** 2
      if (square === 0)
        refuse('A matrix of the environment is singular.', 'Move an emitter, or change its frequency.', 'diverged')
      const [re, im] = [left.re[pivot * size + k] / square, -left.im[pivot * size + k] / square]
      for (const matrix of [left, result]) matrix.promote(pivot, k, re, im)
      for (let row = 0; row < size; row++) {
        if (row === k) continue
        const [a, b] = [-left.re[row * size + k], -left.im[row * size + k]]
        left.addRow(row, left, k, a, b)
        result.addRow(row, result, k, a, b)
      }
    }
    return result
  }

  /** Exchanges two rows, and multiplies the one that arrives at `to` by a number. */
  private promote(from: number, to: number, re: number, im: number): void {
    for (let n = from * this.columns, m = to * this.columns; m < (to + 1) * this.columns; n++, m++) {
      const [a, b] = [this.re[n], this.im[n]]
      this.re[n] = this.re[m]
      this.im[n] = this.im[m]
      this.re[m] = a * re - b * im
      this.im[m] = a * im + b * re
    }
  }

  private addRow(to: number, source: Dense, from: number, re: number, im: number): void {
    for (let n = from * this.columns, m = to * this.columns; m < (to + 1) * this.columns; n++, m++) {
      this.re[m] += re * source.re[n] - im * source.im[n]
      this.im[m] += re * source.im[n] + im * source.re[n]
    }
  }
}

/** The square root of a real symmetric matrix, with its eigenvalues raised to at least `least`. */
export function squareRoot(matrix: RealMatrix, least: number = 0): Dense {
  const { values, vectors } = diagonalise(matrix)
  return Dense.of(values.length, values.length, (row, column) =>
    values.reduce((sum, value, n) => sum + Math.sqrt(Math.max(value, least)) * vectors[n][row] * vectors[n][column], 0),
  )
}
