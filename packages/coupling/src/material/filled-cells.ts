/** The share of each node's cell that bodies fill. Cells are cut just as for the field's own media. */
import { DIRECTIONS, type FieldSystem, NODES, SNAP } from '@psilux/core'
import { Bodies, type Body, type MediumComparison } from '@psilux/numerics'

/** The cell centred on a node of the field, which ends at walls that are not periodic. */
export interface FilledCell {
  readonly node: readonly number[]
  /** Of a whole cell. */
  readonly share: number
  /** The centre of the part that is filled. */
  readonly centroid: readonly number[]
}

/** Emptier cells get no atoms. */
const LEAST_SHARE = 1e-6

const FILLED_OR_EMPTY: MediumComparison<boolean> = { contrast: (a, b) => Number(a !== b), prevails: (a, b) => a && !b }

/** The cells that the union of some shapes reaches, in the order of the grid's nodes. */
export function filledCells(shapes: readonly Body<boolean>['inside'][], { grid, walls }: FieldSystem): FilledCell[] {
  const parts = shapes.map((inside) => ({ name: 'The filling', inside, medium: true }))
  const bodies = new Bodies(grid, walls, parts, false)
  const { bounds } = bodies
  const nodes = grid.box((axis) => {
    const { direction: d, cells } = axis
    const lo = bounds.reduce((least, body) => Math.min(least, Math.floor(axis.indexAt(body.lo[d]))), cells)
    const hi = bounds.reduce((most, body) => Math.max(most, Math.ceil(axis.indexAt(body.hi[d]))), -1)
    const first = Math.max(0, lo - 1)
    return [first, Math.max(first, Math.min(hi + 2, walls[d][0] === 'periodic' ? cells : cells + 1))]
  })
  const filled: FilledCell[] = []
  bodies.sample({ box: nodes, stagger: NODES, cut: true }, FILLED_OR_EMPTY, (node, contents) => {
    const { lo, hi, centre, shares } = contents
    const part = shares?.get(true) ?? Number(centre)
    const share = grid.axes.reduce((volume, { direction: d, spacing }) => (volume * (hi[d] - lo[d])) / spacing, part)
    if (share < LEAST_SHARE) return
    const centroid = shares ? contents.centroid(true) : DIRECTIONS.map((d) => (lo[d] + hi[d]) / 2)
    filled.push({ node: [...node], share: share > 1 - SNAP ? 1 : share, centroid })
  })
  return filled
}
