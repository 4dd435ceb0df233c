/**
 * A non-local operator in a vector potential that varies in space: V(r, r′) gets the phase χ(r) − χ(r′), where
 * χ = (q/ħ)∫A·dl runs from the ion (Pickard and Mauri 2003). Here the path follows the grid's edges, as the mean over
 * the six orders of the axes. The charge that the operator moves flows along the same paths, so the current is −∂H/∂A
 * and the lattice's continuity equation holds exactly.
 */
import { type Axis, DIRECTIONS, type MatterLinks } from '@psilux/core'
import { type Box, type Expr, type Kernel, kernel, total, type View, withRange } from '@psilux/kernels'
import type { EdgePotential, OrbitalSpace } from '@psilux/matter'

/** An array with its index along a direction moved to a new first axis. */
const summedAlong = (view: View, direction: number): View =>
  view.arrange([direction, ...DIRECTIONS.map((d) => (d === direction ? null : d))])

/** A box with a first axis in front. */
const under = ({ lo, hi }: Box, from: number, to: number): Box => ({ lo: [from, ...lo], hi: [to, ...hi] })

export class Paths {
  private readonly start: readonly number[]
  /** For each axis, by edge and node: ±1 where the way from the start to the node crosses the edge. */
  private readonly crossings: readonly View[]
  private readonly work: View

  constructor(
    private readonly space: OrbitalSpace,
    private readonly charge: number,
    private readonly box: Box,
    from: readonly number[],
  ) {
    const { grid, context } = space
    this.start = grid.axes.map((axis) => Math.round(axis.indexAt(from[axis.direction])))
    this.crossings = DIRECTIONS.map((d) =>
      context.engine
        .array({ lo: [box.lo[d], box.lo[d]], hi: [box.hi[d], box.hi[d]] })
        .fill(([edge, node]) => Number(edge < node) - Number(edge < this.start[d])),
    )
    this.work = context.engine.array(box)
  }

  /** χ on the box, once some kernels have run. */
  phase(field: EdgePotential): { readonly before: Kernel[]; readonly value: Expr } {
    const { box, work } = this
    const { space, charge } = this
    const value = space.context.engine.array(box)
    const before = space.grid.axes.flatMap((axis) => {
      const { direction: d, spacing } = axis
      const crossed = this.crossings[d].arrange([0, ...DIRECTIONS.map((other) => (other === d ? 1 : null))])
      const potential = field.along(axis, (edges) => summedAlong(edges, d))
      const legs = total(this.legs(axis, work).map(([leg, share]) => leg.times(share)))
      const angle = legs.times((charge * spacing) / space.context.units.hbar)
      return [
        kernel(under(box, box.lo[d], box.hi[d] - 1), [work.sum(potential.times(crossed))]),
        kernel(box, [d === 0 ? value.set(angle) : value.add(angle)]),
      ]
    })
    return { before, value }
  }

  /** The kernels that bring the particles which each node gains to it, through the edges of a port. */
  carry(gained: View, links: readonly MatterLinks[]): Kernel[] {
    const { box, work } = this
    const { space, charge } = this
    return links.flatMap(({ direction: d, dipoleChange }) => {
      const axis = space.axis(d)
      const edges = withRange(box, d, box.lo[d], box.hi[d] - 1)
      const crossed = this.crossings[d].arrange([1, ...DIRECTIONS.map((other) => (other === d ? 0 : null))])
      return [
        kernel(under(edges, box.lo[d], box.hi[d]), [work.sum(summedAlong(gained, d).times(crossed))]),
        ...this.legs(axis, dipoleChange).map(([leg, share]) =>
          kernel(edges, [leg.add(work.times(share * charge * axis.spacing))]),
        ),
      ]
    })
  }

  /** An array on the lines that the leg along an axis takes, with the share of the paths on each. */
  private legs({ direction }: Axis, array: View): [View, number][] {
    const [a, b] = DIRECTIONS.filter((d) => d !== direction)
    const pinned = (view: View, d: number): View => view.pin(d, this.start[d])
    return [
      [array, 1 / 3],
      [pinned(array, a), 1 / 6],
      [pinned(array, b), 1 / 6],
      [pinned(pinned(array, a), b), 1 / 3],
    ]
  }
}
