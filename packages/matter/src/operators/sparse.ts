/** Square complex matrices in compressed rows. The product is Gustavson's, row by row through one dense row. */
import type { ComplexNumber } from '@psilux/core'
import type { ComplexArray } from '@psilux/numerics'
import { requireRoom } from './dimensions.ts'

/** The entries of a square matrix that are not zero, row by row with ascending columns. Never write to them. */
export interface SparseRows extends ComplexArray {
  /** Where each row's entries start, and where the last one's end. */
  readonly starts: Int32Array
  /** The column of each entry. */
  readonly columns: Int32Array
}

/** Adds a number to a column of the row that is being built. */
type AddEntry = (column: number, re: number, im: number) => void

function grown<List extends Int32Array | Float64Array>(list: List, length: number): List {
  const longer = new (list.constructor as new (length: number) => List)(length)
  longer.set(list)
  return longer
}

/** A matrix from a function that adds up each of its rows. */
export function buildRows(size: number, fill: (row: number, add: AddEntry) => void): SparseRows {
  const starts = new Int32Array(size + 1)
  let [columns, re, im] = [new Int32Array(size), new Float64Array(size), new Float64Array(size)]
  const [rowRe, rowIm] = [new Float64Array(size), new Float64Array(size)]
  const [lastRow, touched] = [new Int32Array(size).fill(-1), new Int32Array(size)]
  let [row, width, count] = [0, 0, 0]
  const add: AddEntry = (column, real, imaginary) => {
    if (lastRow[column] !== row) {
      lastRow[column] = row
      touched[width++] = column
      rowRe[column] = rowIm[column] = 0
    }
    rowRe[column] += real
    rowIm[column] += imaginary
  }
  for (; row < size; row++) {
    width = 0
    fill(row, add)
    if (count + width > columns.length) {
      requireRoom(count + width, 'An operator')
      const length = 2 * columns.length
      ;[columns, re, im] = [grown(columns, length), grown(re, length), grown(im, length)]
    }
    if (width > 1) touched.subarray(0, width).sort()
    for (let n = 0; n < width; n++) {
      const column = touched[n]
      if (rowRe[column] === 0 && rowIm[column] === 0) continue
      columns[count] = column
      re[count] = rowRe[column]
      im[count++] = rowIm[column]
    }
    starts[row + 1] = count
  }
  return { starts, columns: columns.slice(0, count), re: re.slice(0, count), im: im.slice(0, count) }
}

/** A matrix from entries in any order. Those at one place add up. */
export function fromEntries(
  size: number,
  rows: ArrayLike<number>,
  columns: ArrayLike<number>,
  re: ArrayLike<number>,
  im: ArrayLike<number>,
): SparseRows {
  const [first, next] = [new Int32Array(size).fill(-1), new Int32Array(rows.length)]
  for (let n = rows.length - 1; n >= 0; n--) {
    next[n] = first[rows[n]]
    first[rows[n]] = n
  }
  return buildRows(size, (row, add) => {
    for (let n = first[row]; n >= 0; n = next[n]) add(columns[n], re[n], im[n])
  })
}

const sizeOf = ({ starts }: SparseRows): number => starts.length - 1

function addRow({ starts, columns, re, im }: SparseRows, row: number, x: number, y: number, add: AddEntry): void {
  for (let n = starts[row]; n < starts[row + 1]; n++) add(columns[n], x * re[n] - y * im[n], x * im[n] + y * re[n])
}

/** Σ factor × matrix */
export const combination = (terms: readonly (readonly [ComplexNumber, SparseRows])[]): SparseRows =>
  buildRows(sizeOf(terms[0][1]), (row, add) => {
    for (const [factor, matrix] of terms) addRow(matrix, row, factor[0], factor[1], add)
  })

/** AB */
export const product = (a: SparseRows, b: SparseRows): SparseRows =>
  buildRows(sizeOf(a), (row, add) => {
    for (let n = a.starts[row]; n < a.starts[row + 1]; n++) addRow(b, a.columns[n], a.re[n], a.im[n], add)
  })

/** A ⊗ B, in which B's index runs faster. */
export function kronecker(a: SparseRows, b: SparseRows): SparseRows {
  const inner = sizeOf(b)
  requireRoom(Math.max(sizeOf(a) * inner, a.re.length * b.re.length), 'The tensor product')
  return buildRows(sizeOf(a) * inner, (row, add) => {
    const [rowOfA, rowOfB] = [Math.floor(row / inner), row % inner]
    for (let j = a.starts[rowOfA]; j < a.starts[rowOfA + 1]; j++)
      for (let k = b.starts[rowOfB]; k < b.starts[rowOfB + 1]; k++)
        add(
          a.columns[j] * inner + b.columns[k],
          a.re[j] * b.re[k] - a.im[j] * b.im[k],
          a.re[j] * b.im[k] + a.im[j] * b.re[k],
        )
  })
}

/** Aᵀ */
export function transposed(a: SparseRows): SparseRows {
  const rows = new Int32Array(a.columns.length)
  for (let row = 0; row < sizeOf(a); row++) rows.fill(row, a.starts[row], a.starts[row + 1])
  return fromEntries(sizeOf(a), a.columns, rows, a.re, a.im)
}

/** The complex conjugate of each entry. */
export const conjugated = (a: SparseRows): SparseRows => ({ ...a, im: a.im.map((part) => 0 - part) })

/** Av, in another vector if one is given. */
export function applied(
  { starts, columns, re, im }: SparseRows,
  { re: x, im: y }: ComplexArray,
  into: ComplexArray = { re: new Float64Array(x.length), im: new Float64Array(x.length) },
): ComplexArray {
  for (let row = 0; row < x.length; row++) {
    let real = 0
    let imaginary = 0
    for (let n = starts[row]; n < starts[row + 1]; n++) {
      real += re[n] * x[columns[n]] - im[n] * y[columns[n]]
      imaginary += re[n] * y[columns[n]] + im[n] * x[columns[n]]
    }
    into.re[row] = real
    into.im[row] = imaginary
  }
  return into
}

/** Where an entry is kept, or −1 for a zero. */
export function placeOf({ starts, columns }: SparseRows, row: number, column: number): number {
  let [low, high] = [starts[row], starts[row + 1]]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (columns[middle] < column) low = middle + 1
    else high = middle
  }
  return low < starts[row + 1] && columns[low] === column ? low : -1
}

/** The largest sum of magnitudes along a row, which bounds every eigenvalue. */
export function rowNorm(a: SparseRows): number {
  let most = 0
  for (let row = 0; row < sizeOf(a); row++) {
    let sum = 0
    for (let n = a.starts[row]; n < a.starts[row + 1]; n++) sum += Math.hypot(a.re[n], a.im[n])
    most = Math.max(most, sum)
  }
  return most
}

/** The sets of states that the entries join, each ascending. The matrix has one block for each. */
export function blocksOf(a: SparseRows): number[][] {
  const parent = Int32Array.from({ length: sizeOf(a) }, (_, state) => state)
  const rootOf = (state: number): number => {
    let root = state
    while (parent[root] !== root) root = parent[root] = parent[parent[root]]
    return root
  }
  for (let row = 0; row < sizeOf(a); row++)
    for (let n = a.starts[row]; n < a.starts[row + 1]; n++) parent[rootOf(a.columns[n])] = rootOf(row)
  const blocks = new Map<number, number[]>()
  for (let state = 0; state < sizeOf(a); state++) {
    const root = rootOf(state)
    if (!blocks.get(root)?.push(state)) blocks.set(root, [state])
  }
  return [...blocks.values()]
}

/** A checksum (FNV-1a) of lists of numbers, to single precision so that round-off seldom changes it. */
export function checksumOf(...lists: readonly ArrayLike<number>[]): number {
  let sum = 0x811c9dc5
  for (const list of lists) {
    const words = new Int32Array(Float64Array.from(list).buffer)
    for (let n = 1; n < words.length; n += 2)
      sum = Math.imul(Math.imul(sum ^ words[n], 0x01000193) ^ (words[n - 1] >>> 24), 0x01000193)
  }
  return sum >>> 0
}

/** A dense square matrix, given by rows. */
export function fromDense({ re, im }: ComplexArray): SparseRows {
  const size = Math.round(Math.sqrt(re.length))
  return buildRows(size, (row, add) => {
    for (let column = 0; column < size; column++) add(column, re[row * size + column], im[row * size + column])
  })
}

/** Adds factor × AB to a dense matrix, for a dense B. */
export function addProduct(factor: number, a: SparseRows, b: ComplexArray, { re, im }: ComplexArray): void {
  const size = sizeOf(a)
  for (let row = 0; row < size; row++)
    for (let n = a.starts[row]; n < a.starts[row + 1]; n++) {
      const [x, y, from, to] = [factor * a.re[n], factor * a.im[n], a.columns[n] * size, row * size]
      for (let k = 0; k < size; k++) {
        re[to + k] += x * b.re[from + k] - y * b.im[from + k]
        im[to + k] += x * b.im[from + k] + y * b.re[from + k]
      }
    }
}
