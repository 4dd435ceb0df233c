/**
 * The depolarising field that atoms at the surface of a filling lack. Across a surface with normal n, E jumps by
 * n(n·P)/ε₀. An atom there reads the field through a stencil that reaches outside, and so sees only a share g of the jump.
 * The rest is (1 − g) nn·P/ε₀. With it, even a film far thinner than a cell rings across itself at the longitudinal frequency.
 *
 * nn is taken as the mean of ∇s∇s over its trace, where s is the filled share. That has no sign to lose in a thin film, and
 * gives a thin wire its ½ and a small grain its ⅓.
 */
import { DIRECTIONS, type FieldSystem, type Weights } from '@psilux/core'
import { forEachCell } from '@psilux/kernels'
import { convolved, dot } from '@psilux/numerics'
import type { OccupiedCell } from '../arrangement.ts'
import { originalOf } from '../transfer/patch.ts'

/** By the component of the field, and then that of the polarisation. */
export type Tensor = readonly (readonly number[])[]

type Share = (node: readonly number[]) => number

/** A smaller lack is left. */
const NEGLIGIBLE = 1e-3

/** The filled share round any node, with the images that walls make. */
function shareOf(cells: readonly OccupiedCell[], field: FieldSystem): Share {
  const { grid, walls } = field
  const counts = DIRECTIONS.map((d) => (grid.axis(d)?.cells ?? 0) + 1)
  const packed = (node: readonly number[]): number =>
    DIRECTIONS.reduce(
      (all, d) =>
        all * counts[d] + (node[d] > 0 && node[d] < counts[d] - 1 ? node[d] : originalOf(field, d, node[d]).index),
      0,
    )
  const shares = new Map<number, number>()
  for (const { node, share } of cells) {
    const touched = grid.axes.filter(({ direction: d, cells }) => walls[d][0] !== 'periodic' && node[d] % cells === 0)
    shares.set(packed(node), share * 2 ** touched.length)
  }
  return (node) => shares.get(packed(node)) ?? 0
}

/** Σ ∇s∇s over the corners of the cells within some distance of a node. */
function gradientsRound(node: readonly number[], distance: number, share: Share, { grid }: FieldSystem): number[][] {
  const sum = DIRECTIONS.map(() => [0, 0, 0])
  const sides = grid.box(() => [0, 2])
  forEachCell(
    grid.box(({ direction }) => [node[direction] - distance, node[direction] + distance]),
    (lowest) => {
      const gradient = [0, 0, 0]
      forEachCell(sides, (side) => {
        const value = share(DIRECTIONS.map((d) => lowest[d] + side[d]))
        for (const { direction, spacing } of grid.axes)
          gradient[direction] += (side[direction] ? value : -value) / spacing
      })
      for (const a of DIRECTIONS) for (const b of DIRECTIONS) sum[a][b] += gradient[a] * gradient[b]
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
  const share = shareOf(cells, field)
  const roundTrips = readers.map((reader) => convolved(reader, reader))
  const reach = Math.max(...roundTrips.map(({ first }) => 1 - first))
  return cells.map(({ node }) => {
    const lacks = roundTrips.map(({ first, weights }, d) =>
      weights.reduce((lack, weight, n) => lack - weight * share(node.with(d, node[d] + first + n)), 1),
    )
    if (field.grid.axes.every(({ direction }) => lacks[direction] < NEGLIGIBLE)) return undefined
    for (let distance = 1; distance <= reach; distance++) {
      const gradients = gradientsRound(node, distance, share, field)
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
