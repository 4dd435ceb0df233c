import { boxOf, type Engine, type Kernel, kernel } from '@psilux/kernels'
import type { Table } from '../decomposition/tensor.ts'
import { type Allocate, type Coefficients, onAxes } from './coefficients.ts'

/**
 * The kernels that apply a matrix along each side of every box, and where they leave the result. `tables` has one for each
 * of the grid's axes and each strip along it.
 */
export function alongSides(
  coefficients: Coefficients,
  tables: readonly (readonly Table[])[],
  engine: Engine,
  allocate: Allocate,
): { readonly kernels: Kernel[]; readonly result: Coefficients } {
  const axes = tables.length
  const [kernels, all] = [[] as Kernel[], Array.from({ length: 2 * axes }, (_, axis) => axis)]
  const result = tables.reduce((source, strips, a) => {
    const [side, summed] = [axes + a, 2 * axes]
    const extents = source.parts[0].box.hi
    const rows = Math.max(...strips.map(({ length }) => length))
    const matrices = engine
      .array(boxOf(strips.length, rows, extents[side]))
      .fill(([strip, row, column]) => strips[strip][row]?.[column] ?? 0)
    const target = allocate(...extents.with(side, rows))
    const term = source
      .map(onAxes(summed + 1, ...all.with(side, summed)))
      .times(onAxes(summed + 1, a, side, summed)(matrices))
    kernels.push(
      kernel(boxOf(...extents.with(side, rows), extents[side]), target.map(onAxes(summed + 1, ...all)).sum(term)),
    )
    return target
  }, coefficients)
  return { kernels, result }
}
