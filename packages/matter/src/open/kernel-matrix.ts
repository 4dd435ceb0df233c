/** A sparse matrix A₀ + Σ fₖAₖ as kernels read it: by diagonals, entry by entry, or whole. */
import {
  boxOf,
  Complex,
  type ComplexView,
  type Engine,
  type Kernel,
  kernel,
  matrixProduct,
  type View,
} from '@psilux/kernels'
import type { QuantumOperator } from '../operators/quantum-operator.ts'

/** An operator with a real factor that may change between steps. */
export interface ScaledOperator {
  readonly operator: QuantumOperator
  /** On `boxOf(1)` for all matrices of a list alike, or with one value for each. */
  readonly factor: View
}

/** A matrix with more than this share of its entries filled is multiplied whole. */
const DENSE_FROM = 0.05

function eachEntry(
  { size, sparse: { starts, columns, re, im } }: QuantumOperator,
  visit: (row: number, column: number, re: number, im: number) => void,
): void {
  for (let row = 0; row < size; row++)
    for (let n = starts[row]; n < starts[row + 1]; n++) visit(row, columns[n], re[n], im[n])
}

/** The diagonals that some operators fill, by column less row. */
export function offsetsOf(operators: readonly QuantumOperator[]): number[] {
  const offsets = new Set<number>()
  for (const operator of operators) eachEntry(operator, (row, column) => offsets.add(column - row))
  return [...offsets].sort((a, b) => a - b)
}

/** Its values lie in lines: diagonals, single entries or the whole. A line's real or imaginary part is left out if it is zero. */
export class KernelMatrix {
  /** Brings the values up to the present factors. */
  readonly assemble: Kernel[] = []
  private readonly size: number
  private readonly isDense: boolean
  /** By the offset of a diagonal, or by row × size + column of a line's first entry. */
  private readonly lines = new Map<number, { readonly number: number; hasRe: boolean; hasIm: boolean }>()
  /** Over the axes matrix, line and place in the line. */
  private readonly values: ComplexView

  constructor(engine: Engine, fixed: QuantumOperator, terms: readonly ScaledOperator[], byDiagonals: boolean) {
    const { size } = fixed
    const parts = [fixed, ...terms.map(({ operator }) => operator)]
    const isDense =
      !byDiagonals && parts.reduce((sum, { sparse }) => sum + sparse.re.length, 0) > DENSE_FROM * size ** 2
    const keyOf = (row: number, column: number): number =>
      byDiagonals ? column - row : isDense ? 0 : row * size + column
    const placeOf = (row: number, column: number): number => (byDiagonals ? row : isDense ? row * size + column : 0)
    const { lines } = this
    for (const part of parts)
      eachEntry(part, (row, column, re, im) => {
        const line = lines.get(keyOf(row, column)) ?? { number: lines.size, hasRe: false, hasIm: false }
        line.hasRe ||= re !== 0
        line.hasIm ||= im !== 0
        lines.set(keyOf(row, column), line)
      })
    const length = placeOf(size - 1, size - 1) + 1
    const [base, ...others] = parts.map((part) => {
      const array = engine.complexArray(boxOf(1, Math.max(1, lines.size), length))
      eachEntry(part, (row, column, re, im) => {
        const position = (lines.get(keyOf(row, column))?.number ?? 0) * length + placeOf(row, column)
        array.re.data[position] = re
        array.im.data[position] = im
      })
      return array.map((one) => one.pin(0, 0))
    })
    this.size = size
    this.isDense = isDense
    this.values = base
    if (terms.length === 0) return
    const count = Math.max(...terms.map(({ factor }) => factor.box.hi[0]))
    const box = boxOf(count, Math.max(1, lines.size), length)
    const shared = (view: View): View => (view.box.hi[0] === 1 ? view.pin(0, 0) : view)
    this.values = engine.complexArray(box).map(shared)
    const sum = terms.reduce<Complex>(
      (all, { factor }, n) => all.plus(others[n].times(shared(factor).arrange([0, null, null]))),
      base,
    )
    this.assemble.push(kernel(box, this.values.set(sum)))
  }

  /** For a matrix by diagonals: each with its entries laid along the rows of a list of matrices, and along their columns. */
  diagonals(): { offset: number; byRow: Complex; byColumn: Complex }[] {
    return [...this.lines.keys()].map((offset) => ({
      offset,
      byRow: this.line(offset, (line) => line.arrange([0, 1, null])),
      byColumn: this.line(offset, (line) => line.arrange([0, null, 1])),
    }))
  }

  /** For any other: the kernels of target += A source, over the axes matrix, row and column. */
  addProduct(target: ComplexView, source: ComplexView): Kernel[] {
    const { size } = this
    const count = target.re.box.hi[0]
    if (!this.isDense)
      return [...this.lines.keys()].map((key) => {
        const entry = this.line(key, (line) => line.pin(1, 0))
        const row = (of: ComplexView, index: number): ComplexView => of.map((part) => part.slice(1, index))
        return kernel(boxOf(count, size), row(target, Math.floor(key / size)).add(entry.times(row(source, key % size))))
      })
    const matrix = this.line(0, (line) =>
      line.with({ strides: [line.layout.strides[0], size, 1, 0], box: boxOf(count, size, size, size) }),
    )
    const sums = target.map((part) => part.arrange([0, 1, null, 2]))
    return [new Complex(matrix.re), new Complex(0, matrix.im)]
      .filter((_, part) => this.lines.get(0)?.[part === 0 ? 'hasRe' : 'hasIm'])
      .map((part) =>
        matrixProduct(
          boxOf(count, size, size, size),
          sums.add(part.times(source.map((one) => one.arrange([0, null, 1, 2])))),
        ),
      )
  }

  private line(key: number, lay: (line: View) => View): Complex {
    const { number = 0, hasRe, hasIm } = this.lines.get(key) ?? {}
    const { re, im } = this.values.map((part) => lay(part.slice(1, number)))
    return new Complex(hasRe ? re : 0, hasIm ? im : 0)
  }
}
