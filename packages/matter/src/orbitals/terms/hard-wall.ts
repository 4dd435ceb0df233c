/**
 * A potential such as 1e30 stands for an impenetrable wall, and no step could follow it. So orbitals are held at zero on
 * the nodes that it shuts, H → PHP, and the step is chosen for the others.
 */
import { brief, type Eigenproblem, type Interval } from '@psilux/core'
import { type ComplexView, type Expr, ifLess, kernel } from '@psilux/kernels'
import { openPoints, shutAbove } from '../../eigenstates/walls.ts'
import type { Space } from '../space.ts'

/** A loss of probability that is worth a warning. */
const NOTICEABLE = 1e-6

export interface HardWall {
  /** P: 1 where orbitals may be, and else 0. */
  readonly open: Expr
  /** The range of the potential's diagonal there. */
  readonly range: Interval
  /** Takes away what a block has in the wall. */
  clear(psi: ComplexView): void
}

export function hardWallOf(diagonal: Eigenproblem['diagonal'], space: Space): HardWall | undefined {
  if (!diagonal || diagonal.upper <= shutAbove(diagonal)) return undefined
  const { context, grid } = space
  const open = ifLess(shutAbove(diagonal), diagonal.values, 0, 1)
  return {
    open,
    range: { lower: diagonal.lower, upper: openPoints(diagonal, space.box).highest },
    clear(psi) {
      const [sum, box] = [context.engine.scalar(), space.blockBox(psi)]
      const inside = psi.abs2().times(open.negate().plus(1))
      context.engine.program([kernel(box, [sum.sum(inside)]), kernel(box, psi.set(psi.times(open)))]).run()
      const lost = sum.data[0] * grid.cellVolume
      if (lost > NOTICEABLE)
        context.warn(
          `The initial state has a probability of ${brief(lost, 2)} where the potential is an impenetrable wall. That part is left out.`,
        )
    },
  }
}
