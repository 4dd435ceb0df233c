/** Solids and functions of position, as they lie on a grid. */
import { DIRECTIONS, type FieldSystem, type Grid, type Position, refuse, type Solid } from '@psilux/core'
import { periodicCopies } from './periodic-copies.ts'
import { Survey } from './survey.ts'

/** A medium in a place. */
export interface Body<Medium> {
  /** What errors call it, such as `'Medium 2'`. */
  readonly name: string
  /** A solid, which repeats between periodic walls, or a function that says which points of the grid it holds. */
  readonly inside: Solid | ((position: Position) => boolean)
  readonly medium: Medium
}

/** One copy of a body. */
export interface Placed<Medium> {
  readonly name: string
  readonly medium: Medium
  readonly solid: Solid
  /** For a function, whose distance has only a sign: where its surface is. */
  readonly survey: Survey | undefined
  /** The number of its medium among those of the cell at hand. */
  label: number
}

type Walls = FieldSystem['walls']

function described(answer: unknown): string {
  if (answer instanceof Promise) return 'a promise'
  return answer === undefined || answer === null || typeof answer === 'number'
    ? String(answer)
    : `a value of type ${typeof answer}`
}

/** The function's distance. Beyond a periodic wall it is asked about the same place within the grid. */
function distanceOf(
  inside: (position: Position) => boolean,
  name: string,
  grid: Grid,
  walls: Walls,
): Solid['distance'] {
  const [wrapX, wrapY, wrapZ] = DIRECTIONS.map((d): ((at: number) => number) => {
    const axis = grid.axis(d)
    if (!axis || walls[d][0] !== 'periodic') return (at) => at
    const { min, max } = axis
    return (at) => (at < min || at > max ? at - (max - min) * Math.floor((at - min) / (max - min)) : at)
  })
  return (x, y, z) => {
    const answer: unknown = inside({ x: wrapX(x), y: wrapY(y), z: wrapZ(z) })
    if (typeof answer === 'boolean') return answer ? -Infinity : Infinity
    return refuse(
      `${name} has a function as "inside" that returned ${described(answer)}, not true or false.`,
      typeof answer === 'number'
        ? 'Return a comparison, such as distance < 0 for a signed distance.'
        : 'Return true or false for every position, and without async.',
    )
  }
}

/** A solid's distance from a point, which a user's solid may fail to give. */
export function distanceTo({ name, solid }: Pick<Placed<unknown>, 'name' | 'solid'>, point: readonly number[]): number {
  const distance: unknown = solid.distance(point[0], point[1], point[2])
  if (typeof distance === 'number' && !Number.isNaN(distance)) return distance
  return refuse(
    `${name} has a solid whose "distance" returned ${described(distance)}.`,
    'Return a number for every position: negative inside, and positive outside.',
  )
}

function requireSolid(solid: Solid, name: string): void {
  const { lo, hi } = solid
  if (typeof solid.distance !== 'function' || !DIRECTIONS.every((d) => lo?.[d] <= hi?.[d])) {
    refuse(
      `${name} has a solid without a "distance" function, or without proper bounds.`,
      'Give "lo" and "hi" three coordinates each, with "lo" below "hi". They may be infinite.',
    )
  }
  distanceTo({ name, solid }, [0, 0, 0])
}

/** The copies of a body that come within a cell of a grid. */
export function place<Medium>({ name, inside, medium }: Body<Medium>, grid: Grid, walls: Walls): Placed<Medium>[] {
  const reaches = ({ lo, hi }: Solid): boolean =>
    grid.axes.every(({ direction: d, min, max, spacing }) => hi[d] >= min - spacing && lo[d] <= max + spacing)
  const periodic = grid.axes.filter(({ direction }) => walls[direction][0] === 'periodic')
  if (typeof inside === 'function') {
    const survey = new Survey(distanceOf(inside, name, grid, walls), grid, periodic)
    return [survey.solid].filter(reaches).map((solid) => ({ name, medium, solid, survey, label: 0 }))
  }
  requireSolid(inside, name)
  return periodicCopies(inside, grid, periodic, name)
    .filter(reaches)
    .map((solid) => ({ name, medium, solid, survey: undefined, label: 0 }))
}
