import type { Grid, Stagger } from '@psilux/core'
import { type Engine, type Expr, expr } from '@psilux/kernels'

/**
 * 0 on the walls and 1 inside, for a field that a perfect conductor holds at zero there. With this factor in their
 * gains, all components can be updated in one sweep over the same box.
 */
export function insideWalls(grid: Grid, stagger: Stagger, engine: Engine, scale: number): Expr {
  return grid.axes
    .filter(({ direction }) => stagger[direction] === 0)
    .reduce(
      (mask, axis) => mask.times(grid.line(engine, axis, (index) => (index > 0 && index < axis.cells ? 1 : 0))),
      expr(scale),
    )
}
