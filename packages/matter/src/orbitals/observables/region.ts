import { type Axis, type AxisName, type Length, PsiluxError, parseOptions } from '@psilux/core'
import { type Expr, expr } from '@psilux/kernels'
import type { Space } from '../space.ts'

/** A box, by its two ends along some axes; `null` stands for the wall. It spans the other axes whole. */
export type Region = Readonly<Partial<Record<AxisName, readonly [from: Length | null, to: Length | null]>>>

/** A region's ends along one axis. */
export interface Extent {
  readonly axis: Axis
  readonly ends: readonly (number | null)[]
}

export function extentsOf(region: Region | undefined, space: Space): Extent[] {
  const { x, y, z } = parseOptions(
    ({ z: zod, quantity }) => {
      const end = quantity('length').nullable()
      const ends = zod.tuple([end, end]).optional()
      return { x: ends, y: ends, z: ends }
    },
    region,
    space.context.units,
  )
  return [x, y, z].flatMap((ends, direction) => {
    if (!ends) return []
    const axis = space.axis(direction)
    if ((ends[0] ?? -Infinity) < (ends[1] ?? Infinity)) return [{ axis, ends }]
    throw new PsiluxError({
      code: 'invalid-option',
      problem: `The region along ${axis.name} is empty.`,
      remedy: 'Give the lower end first.',
    })
  })
}

/** The share of each node's cell that lies within the extents. */
export function coverage(extents: readonly Extent[], space: Space): Expr {
  return extents.reduce((product, { axis, ends: [from, to] }) => {
    const halfway = (node: number, side: number): number =>
      space.walls(axis) === 'neumann' && (node + side < 0 || node + side > axis.cells)
        ? axis.coordinate(node)
        : (axis.coordinate(node) + axis.coordinate(node + side)) / 2
    const share = (node: number): number => {
      const [lo, hi] = [halfway(node, -1), halfway(node, 1)]
      return Math.max(0, Math.min(hi, to ?? hi) - Math.max(lo, from ?? lo)) / (hi - lo)
    }
    return product.times(space.coefficients(axis, (node) => [share(node), 0]).re)
  }, expr(1))
}
