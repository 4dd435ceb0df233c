/**
 * The share of each node's cell that solids fill. A cell is first split at the faces of the solids' bounding boxes, which
 * makes the share of a box exact however thin. Parts that a curved surface cuts are then halved a few times.
 */
import { DIRECTIONS, type FieldSystem, moved, SNAP, type Solid } from '@psilux/core'
import { forEachCell } from '@psilux/kernels'

/** The cell centred on a node of the field, which ends at walls that are not periodic. */
export interface FilledCell {
  readonly node: readonly number[]
  /** Of a whole cell. */
  readonly share: number
  /** The centre of the part that is filled. */
  readonly centroid: readonly number[]
}

type Interval = readonly [from: number, to: number]

/** How often a cut part is halved, on a grid of one, two and three axes. */
const HALVINGS = [16, 5, 3]
/** Emptier cells get no atoms. */
const LEAST_SHARE = 1e-6

/** The solids with their copies in the neighbouring periods. */
function repeated(solids: readonly Solid[], { grid, walls }: FieldSystem): readonly Solid[] {
  return grid.axes.reduce((all, { direction, min, max }) => {
    if (walls[direction][0] !== 'periodic') return all
    const copy = (solid: Solid, sign: number): Solid => ({
      ...moved(solid, [0, 0, 0].with(direction, sign * (max - min))),
      isBox: solid.isBox,
    })
    return all.flatMap((solid) =>
      Number.isFinite(solid.lo[direction]) ? [solid, copy(solid, -1), copy(solid, 1)] : [solid],
    )
  }, solids)
}

function split([from, to]: Interval, at: readonly number[]): Interval[] {
  const ends = [from, ...new Set(at.filter((place) => place > from && place < to).sort((a, b) => a - b)), to]
  return ends.slice(1).map((end, n) => [ends[n], end])
}

/** Calls `add` with the centre of each part of a box that solids fill, and its share of the box. */
function integrate(
  solids: readonly Solid[],
  centre: readonly number[],
  size: readonly number[],
  halvings: number,
  add: (centre: readonly number[], share: number) => void,
  share = 1,
): void {
  let distance = Infinity
  for (const solid of solids) distance = Math.min(distance, solid.distance(centre[0], centre[1], centre[2]))
  const reach = Math.hypot(size[0], size[1], size[2]) / 2
  if (distance >= reach) return
  const extended = DIRECTIONS.filter((d) => size[d] > 0)
  if (distance <= -reach || halvings === 0) {
    const thickness = (2 * reach) / Math.sqrt(extended.length)
    add(centre, share * Math.max(0, Math.min(1, 0.5 - distance / thickness)))
    return
  }
  const half = size.map((length) => length / 2)
  for (let corner = 0; corner < 2 ** extended.length; corner++) {
    const middle = [...centre]
    for (const [bit, d] of extended.entries()) middle[d] += corner & (1 << bit) ? half[d] / 2 : -half[d] / 2
    integrate(solids, middle, half, halvings - 1, add, share / 2 ** extended.length)
  }
}

/** The cells that the union of some solids reaches, in the order of the grid's nodes. */
export function filledCells(given: readonly Solid[], field: FieldSystem): FilledCell[] {
  const { grid, walls } = field
  const solids = repeated(given, field)
  const nodes = grid.box((axis) => {
    const { direction: d, cells } = axis
    const lo = solids.reduce((least, solid) => Math.min(least, Math.floor(axis.indexAt(solid.lo[d]))), Infinity)
    const hi = solids.reduce((most, solid) => Math.max(most, Math.ceil(axis.indexAt(solid.hi[d]))), -Infinity)
    const first = Math.max(0, lo)
    return [first, Math.max(first, Math.min(hi + 1, walls[d][0] === 'periodic' ? cells : cells + 1))]
  })
  const halvings = HALVINGS[grid.axes.length - 1]
  const filled: FilledCell[] = []
  forEachCell(nodes, (node) => {
    const cell = DIRECTIONS.map((d): Interval => {
      const axis = grid.axis(d)
      if (!axis) return [0, 0]
      const [from, to] = [axis.coordinate(node[d] - 0.5), axis.coordinate(node[d] + 0.5)]
      return walls[d][0] === 'periodic' ? [from, to] : [Math.max(from, axis.min), Math.min(to, axis.max)]
    })
    const near = solids.filter(({ lo, hi }) => cell.every(([from, to], d) => lo[d] <= to && hi[d] >= from))
    if (near.length === 0) return
    const curved = near.filter(({ isBox }) => !isBox)
    const [xs, ys, zs] = cell.map((along, d) =>
      split(
        along,
        near.flatMap(({ lo, hi }) => [lo[d], hi[d]]),
      ),
    )
    let share = 0
    const moment = [0, 0, 0]
    for (const part of xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])))) {
      const [centre, size] = [part.map(([from, to]) => (from + to) / 2), part.map(([from, to]) => to - from)]
      const whole = grid.axes.reduce((volume, { direction, spacing }) => (volume * size[direction]) / spacing, 1)
      const add = (at: readonly number[], fraction: number): void => {
        share += fraction * whole
        for (const d of DIRECTIONS) moment[d] += fraction * whole * at[d]
      }
      if (near.some((solid) => solid.isBox && solid.distance(centre[0], centre[1], centre[2]) <= 0)) add(centre, 1)
      else integrate(curved, centre, size, halvings, add)
    }
    if (share < LEAST_SHARE) return
    filled.push({ node: [...node], share: share > 1 - SNAP ? 1 : share, centroid: moment.map((sum) => sum / share) })
  })
  return filled
}
