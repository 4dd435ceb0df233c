/**
 * Ax = b for a sparse real A, by multifrontal Gaussian elimination. Each front is a dense matrix, which hands what is left of it to
 * the next. A row without a large enough pivot in its own front waits for that one, which keeps the elimination stable.
 */
import type { Dissection, SparseEntries } from './nested-dissection.ts'

/** A pivot is at least this share of the largest entry of its row. */
const THRESHOLD = 0.01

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

/** Subtracts the pivots' rows from `from` up to `to` from a row, four at a time, and leaves their multiples in their columns. */
function reduceRow(a: Float64Array, width: number, row: number, from: number, to: number): void {
  const target = row * width
  for (let pivot = from; pivot < to; ) {
    const group = to - pivot >= 4 ? 4 : 1
    const end = group === 4 ? pivot + 4 : width
    for (let k = pivot; k < pivot + group; k++) {
      const multiple = a[target + k] / a[k * width + k]
      a[target + k] = multiple
      if (multiple !== 0) for (let n = k + 1; n < end; n++) a[target + n] -= multiple * a[k * width + n]
    }
    if (group === 4) {
      const m0 = a[target + pivot]
      const m1 = a[target + pivot + 1]
      const m2 = a[target + pivot + 2]
      const m3 = a[target + pivot + 3]
      if (m0 !== 0 || m1 !== 0 || m2 !== 0 || m3 !== 0)
        for (let n = target + end, p = pivot * width + end; n < target + width; n++, p++)
          a[n] -= m0 * a[p] + m1 * a[p + width] + (m2 * a[p + 2 * width] + m3 * a[p + 3 * width])
    }
    pivot += group
  }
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
    reduceRow(values, width, row, 0, pivots)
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
  for (let row = pivots; row < width; row++) reduceRow(values, width, row, reduced[row], pivots)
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

/** The function that writes the x with Ax = b, and uses up b. A must not be singular. */
export function frontalSolver(
  matrix: SparseEntries,
  dissection: Dissection,
): (right: Float64Array, unknown: Float64Array) => void {
  const factors = factorise(matrix, dissection)
  const backwards = factors.toReversed()
  return (right, unknown) => {
    for (const { rows, pivots, values, lower } of factors)
      for (let row = 1; row < rows.length; row++) {
        const multiples = row < pivots ? values : lower
        const start = row < pivots ? row * rows.length : (row - pivots) * pivots
        let sum = 0
        for (let k = Math.min(row, pivots) - 1; k >= 0; k--) sum += multiples[start + k] * right[rows[k]]
        right[rows[row]] -= sum
      }
    for (const { rows, columns, pivots, values } of backwards)
      for (let row = pivots - 1; row >= 0; row--) {
        const start = row * rows.length
        let sum = right[rows[row]]
        for (let k = row + 1; k < rows.length; k++) sum -= values[start + k] * unknown[columns[k]]
        unknown[columns[row]] = sum / values[start + row]
      }
  }
}
