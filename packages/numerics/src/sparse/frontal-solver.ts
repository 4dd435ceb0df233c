/**
 * Ax = b for a sparse real A, by multifrontal Gaussian elimination. Each front is a dense matrix, which hands what is left of it to
 * the next. A row without a large enough pivot in its own front waits for that one, which keeps the elimination stable.
 */
import type { Dissection, SparseEntries } from './nested-dissection.ts'

/** A pivot is at least this share of the largest entry of its row. */
const THRESHOLD = 0.01
/** The rows that are reduced together. */
const GROUP = 4

/** A dense matrix by rows, with the equation of each row and the unknown of each column. */
interface Block {
  readonly rows: Int32Array
  readonly columns: Int32Array
  readonly values: Float64Array
}

/** The rows of a front's pivots in full, and the other rows' multiples of them. */
interface Factor extends Block {
  readonly pivots: number
  readonly lower: Float64Array
}

/** Subtracts the pivots' rows from `from` up to `to` from a row, in the columns before `end`, and leaves their multiples. */
function reduceRow(a: Float64Array, width: number, row: number, from: number, to: number, end = width): void {
  const target = row * width
  for (let k = from; k < to; k++) {
    const multiple = a[target + k] / a[k * width + k]
    a[target + k] = multiple
    if (multiple !== 0) for (let n = k + 1; n < end; n++) a[target + n] -= multiple * a[k * width + n]
  }
}

/** The same for some rows and the pivots before `to`. Four rows meet three pivots at a time, which spares most of the loads. */
function reduceRows(a: Float64Array, width: number, first: number, count: number, to: number): void {
  const blocked = count === GROUP ? to - (to % 3) : 0
  for (let pivot = 0; pivot < blocked; pivot += 3) {
    for (let row = first; row < first + GROUP; row++) reduceRow(a, width, row, pivot, pivot + 3, pivot + 3)
    const r0 = first * width + pivot
    const r1 = r0 + width
    const r2 = r1 + width
    const r3 = r2 + width
    const p0 = pivot * width + pivot
    const p1 = p0 + width
    const p2 = p1 + width
    const m00 = a[r0]
    const m01 = a[r0 + 1]
    const m02 = a[r0 + 2]
    const m10 = a[r1]
    const m11 = a[r1 + 1]
    const m12 = a[r1 + 2]
    const m20 = a[r2]
    const m21 = a[r2 + 1]
    const m22 = a[r2 + 2]
    const m30 = a[r3]
    const m31 = a[r3 + 1]
    const m32 = a[r3 + 2]
    for (let n = 3, end = width - pivot; n < end; n++) {
      const x = a[p0 + n]
      const y = a[p1 + n]
      const z = a[p2 + n]
      a[r0 + n] -= m00 * x + m01 * y + m02 * z
      a[r1 + n] -= m10 * x + m11 * y + m12 * z
      a[r2 + n] -= m20 * x + m21 * y + m22 * z
      a[r3 + n] -= m30 * x + m31 * y + m32 * z
    }
  }
  for (let row = first; row < first + count; row++) reduceRow(a, width, row, blocked, to)
}

function swap(list: Int32Array | Float64Array, first: number, second: number, count = 1, stride = 1): void {
  for (let n = 0, p = first, q = second; n < count && p !== q; n++, p += stride, q += stride) {
    const kept = list[p]
    list[p] = list[q]
    list[q] = kept
  }
}

/** Eliminates what it safely can of the first `complete` rows and columns, moves those to the front, and returns their number. */
function eliminate({ rows, columns, values }: Block, complete: number): number {
  const width = rows.length
  const reduced = new Int32Array(width)
  let pivots = 0
  for (let row = 0; row < complete; row++) {
    if (row % GROUP === 0) {
      reduceRows(values, width, row, Math.min(GROUP, complete - row), pivots)
      reduced.fill(pivots, row, Math.min(row + GROUP, complete))
    }
    reduceRow(values, width, row, reduced[row], pivots)
    reduced[row] = pivots
    let [best, largest] = [pivots, 0]
    for (let column = pivots; column < width; column++) {
      const size = Math.abs(values[row * width + column])
      if (size > largest && column < complete) best = column
      largest = Math.max(largest, size)
    }
    if (Math.abs(values[row * width + best]) < THRESHOLD * largest) continue
    swap(values, row * width, pivots * width, width)
    swap(rows, row, pivots)
    swap(reduced, row, pivots)
    swap(values, best, pivots, width, width)
    swap(columns, best, pivots++)
  }
  for (let row = pivots; row < complete; row++) reduceRow(values, width, row, reduced[row], pivots)
  for (let row = complete; row < width; row += GROUP)
    reduceRows(values, width, row, Math.min(GROUP, width - row), pivots)
  return pivots
}

/** The entries that each front is the first to meet. */
function entriesByFront({ size, rows, columns }: SparseEntries, { fronts }: Dissection): number[][] {
  const frontOf = new Int32Array(size)
  for (const [place, { own }] of fronts.entries()) for (const unknown of own) frontOf[unknown] = place
  const lists = fronts.map((): number[] => [])
  for (let n = 0; n < rows.length; n++) lists[Math.min(frontOf[rows[n]], frontOf[columns[n]])].push(n)
  return lists
}

function factorise(matrix: SparseEntries, dissection: Dissection): Factor[] {
  const entries = entriesByFront(matrix, dissection)
  const [rowPlaces, columnPlaces] = [new Int32Array(matrix.size), new Int32Array(matrix.size)]
  const remainders = new Map<number, Block & { waiting: number }>()
  return dissection.fronts.map(({ own, boundary, children }, place) => {
    const handed = children.flatMap((child) => remainders.get(child) ?? [])
    for (const child of children) remainders.delete(child)
    const listOf = (side: 'rows' | 'columns', places: Int32Array): Int32Array => {
      const list = Int32Array.from(
        own.concat(...handed.map((one) => [...one[side].subarray(0, one.waiting)]), boundary),
      )
      for (let n = 0; n < list.length; n++) places[list[n]] = n
      return list
    }
    const [rows, columns] = [listOf('rows', rowPlaces), listOf('columns', columnPlaces)]
    const width = rows.length
    const values = new Float64Array(width ** 2)
    for (const n of entries[place])
      values[rowPlaces[matrix.rows[n]] * width + columnPlaces[matrix.columns[n]]] += matrix.values[n]
    for (const block of handed) {
      const targets = block.columns.map((column) => columnPlaces[column])
      for (let row = 0, n = 0; row < targets.length; row++) {
        const start = rowPlaces[block.rows[row]] * width
        for (let column = 0; column < targets.length; column++) values[start + targets[column]] += block.values[n++]
      }
    }
    const pivots = eliminate({ rows, columns, values }, width - boundary.length)
    const left = width - pivots
    const [lower, rest] = [new Float64Array(left * pivots), new Float64Array(left ** 2)]
    for (let row = 0, start = pivots * width; row < left; row++, start += width) {
      lower.set(values.subarray(start, start + pivots), row * pivots)
      rest.set(values.subarray(start + pivots, start + width), row * left)
    }
    const waiting = left - boundary.length
    remainders.set(place, { rows: rows.subarray(pivots), columns: columns.subarray(pivots), values: rest, waiting })
    return { rows, columns, pivots, lower, values: values.slice(0, pivots * width) }
  })
}

/** The sum of a row's entries times a vector's, between two columns. */
function rowProduct(values: Float64Array, start: number, vector: Float64Array, from: number, to: number): number {
  let even = 0
  let odd = 0
  let n = from
  for (; n + 1 < to; n += 2) {
    even += values[start + n] * vector[n]
    odd += values[start + n + 1] * vector[n + 1]
  }
  return even + odd + (n < to ? values[start + n] * vector[n] : 0)
}

/** The function that writes the x with Ax = b, and uses up b. A must not be singular. */
export function frontalSolver(
  matrix: SparseEntries,
  dissection: Dissection,
): (right: Float64Array, unknown: Float64Array) => void {
  const factors = factorise(matrix, dissection)
  const backwards = factors.toReversed()
  const near = new Float64Array(factors.reduce((most, { rows }) => Math.max(most, rows.length), 0))
  return (right, unknown) => {
    for (const { rows, pivots, values, lower } of factors) {
      for (let row = 0; row < pivots; row++)
        near[row] = right[rows[row]] -= rowProduct(values, row * rows.length, near, 0, row)
      for (let row = pivots; row < rows.length; row++)
        right[rows[row]] -= rowProduct(lower, (row - pivots) * pivots, near, 0, pivots)
    }
    for (const { rows, columns, pivots, values } of backwards) {
      const width = rows.length
      for (let column = pivots; column < width; column++) near[column] = unknown[columns[column]]
      for (let row = pivots - 1; row >= 0; row--) {
        const rest = right[rows[row]] - rowProduct(values, row * width, near, row + 1, width)
        near[row] = unknown[columns[row]] = rest / values[row * width + row]
      }
    }
  }
}
