import { DIRECTIONS, type FieldSystem, type Grid, moved, NODES, type Position, type Solid } from '@psilux/core'
import { forEachCell } from '@psilux/kernels'
import type { Material } from './medium.ts'

/** A material in one place on a grid. */
export interface Body extends Solid {
  readonly material: Material
  /** False for a function of position, whose `distance` has only a sign. */
  readonly measured: boolean
}

type Inside = (position: Position) => boolean

/** A function of position as a solid. Its bounds are found by trying all nodes and the middles of all cells. */
function traced(inside: Inside, grid: Grid, walls: FieldSystem['walls']): Solid {
  const isPeriodic = (d: number): boolean => walls[d][0] === 'periodic'
  const [wrapX, wrapY, wrapZ] = DIRECTIONS.map((d): ((at: number) => number) => {
    const axis = grid.axis(d)
    if (!axis || !isPeriodic(d)) return (at) => at
    const { min, max } = axis
    return (at) => (at < min ? at + max - min : at > max ? at - (max - min) : at)
  })
  const [lo, hi] = [DIRECTIONS.map(() => Infinity), DIRECTIONS.map(() => -Infinity)]
  const [origin, spacing] = [
    DIRECTIONS.map((d) => grid.axis(d)?.min ?? 0),
    DIRECTIONS.map((d) => grid.axis(d)?.spacing ?? 0),
  ]
  for (const stagger of [NODES, [0.5, 0.5, 0.5]]) {
    const point = [0, 0, 0]
    forEachCell(grid.points(stagger), (index) => {
      for (let d = 0; d < 3; d++) point[d] = origin[d] + (index[d] + stagger[d]) * spacing[d]
      if (!inside({ x: point[0], y: point[1], z: point[2] })) return
      for (let d = 0; d < 3; d++) {
        lo[d] = Math.min(lo[d], point[d] - spacing[d])
        hi[d] = Math.max(hi[d], point[d] + spacing[d])
      }
    })
  }
  for (const { direction: d, min, max } of grid.axes) {
    if (isPeriodic(d) && (lo[d] < min || hi[d] > max)) [lo[d], hi[d]] = [-Infinity, Infinity]
  }
  return { lo, hi, distance: (x, y, z) => (inside({ x: wrapX(x), y: wrapY(y), z: wrapZ(z) }) ? -Infinity : Infinity) }
}

/** The bodies of a material that reach a grid: its own, and its copies in the neighbouring periods. */
export function bodiesOf(material: Material, grid: Grid, walls: FieldSystem['walls']): Body[] {
  const { inside } = material
  if (!inside) return []
  const measured = typeof inside !== 'function'
  let solids = [measured ? inside : traced(inside, grid, walls)]
  for (const { direction, min, max } of grid.axes) {
    if (!measured || walls[direction][0] !== 'periodic' || !Number.isFinite(inside.lo[direction])) continue
    const shifted = (solid: Solid, sign: number): Solid => moved(solid, [0, 0, 0].with(direction, sign * (max - min)))
    solids = solids.flatMap((solid) => [solid, shifted(solid, -1), shifted(solid, 1)])
  }
  const reaches = ({ lo, hi }: Solid): boolean =>
    grid.axes.every(({ direction: d, min, max, spacing }) => hi[d] >= min - spacing && lo[d] <= max + spacing)
  return solids.filter(reaches).map((solid) => ({
    lo: solid.lo,
    hi: solid.hi,
    distance: (x, y, z) => solid.distance(x, y, z),
    material,
    measured,
  }))
}
