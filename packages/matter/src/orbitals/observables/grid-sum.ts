import { DIRECTIONS, type GridData, gridData, NODES } from '@psilux/core'
import { type Box, type Expr, type Kernel, kernel, type View, withRange } from '@psilux/kernels'
import type { OrbitalSpace } from '../orbital-space.ts'

/** The kernels that give a periodic axis's last node the value of its first. */
function closed(space: OrbitalSpace, result: View): Kernel[] {
  return space.grid.axes
    .filter((axis) => space.walls(axis) === 'periodic' && result.box.hi[axis.direction] > 1)
    .map(({ direction, cells }) =>
      kernel(withRange(result.box, direction, cells, cells + 1), [result.set(result.shift(direction, -cells))]),
    )
}

/** Sums a value over a box of a block onto the axes that are kept, and divides by their shares to a power. */
export function profile(
  space: OrbitalSpace,
  value: Expr,
  box: Box,
  { kept, power = 1, before = [] }: { kept?: readonly number[]; power?: number; before?: readonly Kernel[] },
): () => GridData {
  const { grid } = space
  const { engine } = space.context
  for (const direction of kept ?? []) space.axis(direction)
  const isKept = (direction: number): boolean => kept?.includes(direction) ?? true
  const result = engine.array(
    grid.box(({ direction, cells }) => [0, isKept(direction) ? cells + 1 : 1]),
    {
      domain: isKept(grid.axes[0].direction) ? grid.domain : undefined,
    },
  )
  const target = DIRECTIONS.filter((d) => !isKept(d)).reduce((view, d) => view.pin(d, 0), result)
  const weighted = grid.axes.reduce(
    (product, axis) =>
      product.times(
        isKept(axis.direction) ? space.line(axis, (node) => space.share(axis, node) ** -power) : axis.spacing,
      ),
    value,
  )
  const program = engine.program([...before, kernel(box, [target.sum(weighted)]), ...closed(space, result)])
  return () => {
    program.run()
    return gridData(grid, result, result.box, NODES)
  }
}
