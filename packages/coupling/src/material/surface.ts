/**
 * The depolarising field that atoms at the surface of a filling lack. Across a surface with normal n, E jumps by
 * n(n·P)/ε₀. An atom there reads the field through a stencil that reaches outside, and so sees only a share g of the jump.
 * The rest is (1 − g) nn·P/ε₀. With it, even a film far thinner than a cell rings across itself at the longitudinal frequency.
 *
 * nn is taken as the mean of ∇s∇s over its trace, where s is the filled share. That has no sign to lose in a thin film, and
 * gives a thin wire its ½ and a small grain its ⅓.
 */
import { DIRECTIONS, type FieldSystem, type Weights } from '@psilux/core'
import { forEachCell, sizeOf } from '@psilux/kernels'
import { convolved, dot } from '@psilux/numerics'
import { nodesOf, type OccupiedCell } from '../arrangement.ts'
import { originalOf } from '../transfer/patch.ts'

/** By the component of the field, and then that of the polarisation. */
export type Tensor = readonly (readonly number[])[]

/** The filled share round each node, over a box with a margin, and with the images that walls make. */
interface Shares {
  readonly values: Float64Array
  /** From a node to the next along x, y and z; 0 where the grid has no such axis. */
  readonly strides: readonly number[]
  placeOf(node: readonly number[]): number
}

/** A smaller lack is left. */
const NEGLIGIBLE = 1e-3

function sharesRound(cells: readonly OccupiedCell[], margin: number, field: FieldSystem): Shares {
  const { grid, walls } = field
  const around = nodesOf(cells)
  const box = grid.box(({ direction: d }) => [around.lo[d] - margin, around.hi[d] + margin])
  const { lo, hi } = box
  const strides = DIRECTIONS.map((d) => (grid.axis(d) ? sizeOf({ lo: lo.slice(d + 1), hi: hi.slice(d + 1) }) : 0))
  const placeOf = ([x, y, z]: readonly number[]): number =>
    (x - lo[0]) * strides[0] + (y - lo[1]) * strides[1] + (z - lo[2]) * strides[2]
  const own = new Float64Array(sizeOf(box))
  for (const { node, share } of cells) {
    const touched = grid.axes.filter(({ direction: d, cells }) => walls[d][0] !== 'periodic' && node[d] % cells === 0)
    own[placeOf(node)] = share * 2 ** touched.length
  }
  // An original beyond the box is empty, and has no place in it.
  const [xs, ys, zs] = DIRECTIONS.map((d) =>
    Array.from({ length: hi[d] - lo[d] }, (_, n) => {
      const { index } = originalOf(field, d, lo[d] + n)
      return index >= lo[d] && index < hi[d] ? (index - lo[d]) * strides[d] : Number.NaN
    }),
  )
  const values = new Float64Array(own.length)
  let place = 0
  for (const x of xs) for (const y of ys) for (const z of zs) values[place++] = own[x + y + z] ?? 0
  return { values, strides, placeOf }
}

/** Σ ∇s∇s over the corners of the cells within some distance of a node. */
function gradientsRound(
  node: readonly number[],
  distance: number,
  { values, strides, placeOf }: Shares,
  { grid }: FieldSystem,
): number[][] {
  const sum = DIRECTIONS.map(() => [0, 0, 0])
  const [sides, gradient] = [2 ** grid.axes.length, [0, 0, 0]]
  forEachCell(
    grid.box(({ direction }) => [node[direction] - distance, node[direction] + distance]),
    (lowest) => {
      gradient.fill(0)
      // Each bit of a side's number says whether it is the upper one along an axis.
      for (let side = 0; side < sides; side++) {
        let place = placeOf(lowest)
        for (let n = 0; n < grid.axes.length; n++) if ((side >> n) & 1) place += strides[grid.axes[n].direction]
        for (let n = 0; n < grid.axes.length; n++)
          gradient[grid.axes[n].direction] += ((side >> n) & 1 ? values[place] : -values[place]) / grid.axes[n].spacing
      }
      for (let a = 0; a < 3; a++) for (let b = 0; b < 3; b++) sum[a][b] += gradient[a] * gradient[b]
    },
  )
  return sum
}

/** (1 − g) nn for each cell; none in the bulk. `readers` are the weights that read each component along its own axis. */
export function lackingDepolarisation(
  cells: readonly OccupiedCell[],
  readers: readonly Weights[],
  field: FieldSystem,
): (Tensor | undefined)[] {
  const roundTrips = readers.map((reader) => convolved(reader, reader))
  const reach = Math.max(...roundTrips.map(({ first }) => 1 - first))
  const shares = sharesRound(cells, reach, field)
  return cells.map(({ node }) => {
    const place = shares.placeOf(node)
    const lacks = roundTrips.map(({ first, weights }, d) =>
      weights.reduce((lack, weight, n) => lack - weight * shares.values[place + (first + n) * shares.strides[d]], 1),
    )
    if (field.grid.axes.every(({ direction }) => lacks[direction] < NEGLIGIBLE)) return undefined
    for (let distance = 1; distance <= reach; distance++) {
      const gradients = gradientsRound(node, distance, shares, field)
      const diagonal = DIRECTIONS.map((d) => gradients[d][d])
      const trace = diagonal.reduce((a, b) => a + b)
      if (trace === 0) continue
      // An excess is left: taking it away would make short waves of dense matter grow.
      const lack = Math.max(0, dot(lacks, diagonal) / trace)
      return gradients.map((row) => row.map((entry) => (lack * entry) / trace))
    }
    return undefined
  })
}
