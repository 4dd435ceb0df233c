import { refuse } from '../errors.ts'
import { definePart } from '../options/define-part.ts'
import type { Place } from '../options/geometry.ts'
import type { Part } from '../options/part.ts'
import { type Token, token } from '../plugins/token.ts'
import type { Length } from '../units/quantity.ts'
import { Grid } from './grid.ts'
import { MappedAxis, type NodeDensity, nodesOf, refinement } from './mapped-axis.ts'
import { type GridOptions, grid } from './uniform-grid.ts'

/** The contract of a grid whose cells differ in size. It is one of its own, so that solvers for equal cells refuse it. */
export const mappedGridContract: Token<Grid> = token(
  'mapped grid',
  'mappedGrid({ x: [-20, 20], cells: 61, finest: 0.1 })',
)

/** The options of {@link mappedGrid}. */
export interface MappedGridOptions extends Pick<GridOptions, 'x' | 'y' | 'z'> {
  /** The number of cells, for all axes or for each. An odd number keeps the nodes off a centre in the middle. */
  readonly cells: number | readonly number[]
  /** The size of the cells at the centres. */
  readonly finest: Length
  /** Where the grid is finest, each with its weight when merged, by default 1. Default: the origin. */
  readonly centres?: readonly (Place<Length> & { readonly weight?: number })[]
  /** Centres that lie closer than this along an axis count as one there, at their weighted mean. Default: 2 × finest. */
  readonly merge?: Length
  /** The density of nodes at a distance from a centre, in the simulation's units. It must not rise. Default: 1/r. */
  readonly density?: (distance: number) => number
}

/** Ascending coordinates, with each run of close ones replaced by its weighted mean. */
function merged(points: readonly { at: number; weight: number }[], distance: number): number[] {
  const runs: (typeof points)[number][][] = []
  for (const point of points.toSorted((a, b) => a.at - b.at)) {
    const run = runs.at(-1)
    if (run && point.at - run[run.length - 1].at <= distance) run.push(point)
    else runs.push([point])
  }
  return runs.map(
    (run) =>
      run.reduce((sum, { at, weight }) => sum + at * weight, 0) / run.reduce((sum, { weight }) => sum + weight, 0),
  )
}

/** A grid that is fine near some centres, such as nuclei, and coarse far from them. For wave functions only. */
export const mappedGrid: (options: MappedGridOptions) => Part<Grid> = definePart({
  name: 'mappedGrid',
  fills: mappedGridContract,
  options: ({ z, quantity, list, object, callback }) => {
    const range = z
      .tuple([quantity('length'), quantity('length')])
      .readonly()
      .optional()
    const coordinate = quantity('length').default(0)
    const centre = object({ x: coordinate, y: coordinate, z: coordinate, weight: z.number().positive().default(1) })
    return {
      x: range,
      y: range,
      z: range,
      cells: list(z.int().min(2)),
      finest: quantity('length', 'positive'),
      centres: z.array(centre).min(1).readonly().prefault([{}]),
      merge: quantity('length', 'non-negative').optional(),
      density: callback<NodeDensity>().optional(),
    }
  },
  create({ finest, centres, merge = 2 * finest, density = (distance: number) => 1 / distance, ...extent }, units) {
    if (!(extent.x ?? extent.y ?? extent.z)) refuse('A mapped grid needs the range of each axis.', 'Give x, y or z.')
    const checked: NodeDensity = (distance) => {
      const value = density(distance)
      if (value > 0 && value < Infinity && density(1.01 * distance) <= value) return value
      return refuse(
        `The density of nodes is ${value} at ${units.format(distance, 'length')}.`,
        'Return a positive number that does not rise with the distance.',
      )
    }
    const axes = grid(extent)
      .resolve(units)
      .axes.map((axis) => {
        const along = merged(
          centres.map((centre) => ({ at: centre[axis.name], weight: centre.weight })),
          merge,
        )
        if (!along.every((at) => at >= axis.min && at <= axis.max))
          refuse(`A centre lies outside the grid along ${axis.name}.`, 'Enlarge the range.')
        const map = refinement(axis, along, finest, checked)
        if (!map) {
          refuse(
            `The ${axis.cells} cells along ${axis.name} cannot be at least ${units.format(finest, 'length')} wide round every centre.`,
            'Make "finest" smaller, take fewer cells, or merge close centres.',
          )
        }
        return new MappedAxis(axis.direction, nodesOf(axis, map))
      })
    return new Grid(axes, units)
  },
})
