/** Small linear systems whose entries are numbers, or differ from cell to cell. Numbers are worked out at once. */
import { expr, type Operand } from '@psilux/kernels'

export const times = (a: Operand, b: Operand): Operand => {
  if (a === 0 || b === 0) return 0
  return typeof a === 'number' && typeof b === 'number' ? a * b : expr(a).times(b)
}

export const plus = (a: Operand, b: Operand): Operand =>
  typeof a === 'number' && typeof b === 'number' ? a + b : expr(a).plus(b)

export const inverse = (a: Operand): Operand => (typeof a === 'number' ? 1 / a : expr(1).over(a))

/**
 * Solves (1 + matrix) x = side for each side, by Gauss–Jordan elimination. A kernel cannot swap rows, and need not: the
 * matrices of passive media have no pivot near zero.
 */
export function solveWithUnit(
  matrix: readonly (readonly Operand[])[],
  sides: readonly (readonly Operand[])[],
): Operand[][] {
  const rows = matrix.map((row, n) => [...row.with(n, plus(1, row[n])), ...sides.map((side) => side[n])])
  for (const pivot of rows.keys()) {
    const scale = inverse(rows[pivot][pivot])
    rows[pivot] = rows[pivot].map((entry) => times(entry, scale))
    for (const [n, row] of rows.entries()) {
      const factor = times(row[pivot], -1)
      if (n !== pivot) rows[n] = row.map((entry, column) => plus(entry, times(rows[pivot][column], factor)))
    }
  }
  return sides.map((_, side) => rows.map((row) => row[matrix.length + side]))
}
