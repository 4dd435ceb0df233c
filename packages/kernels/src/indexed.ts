/** Reading and writing an array at places that another array lists. */
import { KernelError } from './errors.ts'
import { apply, type Expr, expr, type Operand } from './expression.ts'
import { ifLess } from './functions.ts'
import type { Statement, View } from './view.ts'

/** The array's first element, and the distance from there. Generated code checks no bounds, so the distance is clamped. */
function locate(array: View, positions: View): { first: View; at: Expr } {
  const { length } = array.data
  const isOutside = (position: number): boolean => !(Number.isInteger(position) && position >= 0 && position < length)
  if (array.precision !== 'f64' || positions.precision !== 'f64' || positions.data.some(isOutside)) {
    const problem = `Positions must be whole numbers below the array's length, ${length}, and both in double precision.`
    throw new KernelError('invalid-kernel', problem, "Fill them with the array's positionOf().")
  }
  return {
    first: array.with({ offset: 0, strides: [], box: { lo: [], hi: [] }, repeatStride: 0 }),
    at: ifLess(positions, length, ifLess(positions, 0, 0, positions), 0),
  }
}

/** At each cell, the element of `source` whose {@link View.positionOf | position} stands in `positions`. */
export function gather(source: View, positions: View): Expr {
  const { first, at } = locate(source, positions)
  return apply('gather', first, at)
}

/**
 * Adds `value` to the element of `target` whose position stands in `positions`. Cells that name one element add up in the
 * order of the kernel's box, on any back end and any number of threads.
 */
export function scatter(target: View, positions: View, value: Operand): Statement {
  const { first, at } = locate(target, positions)
  return { kind: 'add', target: first, value: apply('scatter', expr(value), at) }
}

/** Whether a statement is a {@link scatter}. */
export const scatters = ({ value }: Statement): boolean => 'operator' in value && value.operator === 'scatter'
