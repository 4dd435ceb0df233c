/**
 * A Hermitian matrix ρ is kept as the real matrix R = Re ρ + Im ρ, whose symmetric part is Re ρ and whose antisymmetric part
 * is Im ρ. That halves memory and work, and no round-off can break the symmetry. With both packed, tr(Oρ) = Σ Oⱼₖ Rⱼₖ.
 */
import type { View } from '@psilux/kernels'
import { QuantumOperator } from '../operators/quantum-operator.ts'
import { buildRows } from '../operators/sparse.ts'

/** A list of Hermitian matrices in one real array, over the axes matrix, row and column. */
export class PackedMatrices {
  /** The number of matrices. */
  readonly count: number
  /** The rows of each. */
  readonly size: number

  /** Wraps an array on `boxOf(count, size, size)`, each of whose entries is Re ρ + Im ρ. */
  constructor(
    /** The array. */
    readonly array: View,
  ) {
    this.count = array.box.hi[0]
    this.size = array.box.hi[1]
  }

  /** Overwrites one with a Hermitian operator. */
  write(index: number, { sparse: { starts, columns, re, im } }: QuantumOperator): void {
    const { array, size } = this
    const [, down, across] = array.layout.strides
    const [data, first] = [array.data, array.positionOf([index, 0, 0])]
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) data[first + row * down + column * across] = 0
      for (let n = starts[row]; n < starts[row + 1]; n++) data[first + row * down + columns[n] * across] = re[n] + im[n]
    }
  }

  /** A copy of one, on a space with some factors. */
  read(index: number, dimensions?: readonly number[]): QuantumOperator {
    const { array, size } = this
    const [, down, across] = array.layout.strides
    const [data, first] = [array.data, array.positionOf([index, 0, 0])]
    const rows = buildRows(size, (row, add) => {
      for (let column = 0; column < size; column++) {
        const [own, mirrored] = [data[first + row * down + column * across], data[first + column * down + row * across]]
        add(column, (own + mirrored) / 2, (own - mirrored) / 2)
      }
    })
    return new QuantumOperator(rows, dimensions)
  }

  /** tr(Oρ) of one, for a Hermitian O. */
  mean(index: number, { sparse: { starts, columns, re, im } }: QuantumOperator): number {
    const { data, layout } = this.array
    const { offset, strides } = layout
    let sum = 0
    for (let row = 0, first = offset + index * strides[0]; row < this.size; row++, first += strides[1])
      for (let n = starts[row]; n < starts[row + 1]; n++) sum += (re[n] + im[n]) * data[first + columns[n] * strides[2]]
    return sum
  }

  /** tr ρ² of one. */
  purity(index: number): number {
    const { data, layout } = this.array
    const { offset, strides } = layout
    let sum = 0
    for (let row = 0, first = offset + index * strides[0]; row < this.size; row++, first += strides[1])
      for (let column = 0; column < this.size; column++) sum += data[first + column * strides[2]] ** 2
    return sum
  }
}
