import { DIRECTIONS, type Grid } from '@psilux/core'
import { type Box, sizeOf } from '@psilux/kernels'
import type { Frame } from './material/orientation.ts'

/** A cell of a filling. Its atoms sit on its node. */
export interface OccupiedCell {
  readonly node: readonly number[]
  /** The part of the cell that is filled. */
  readonly share: number
  /** The centre of that part. */
  readonly centroid: readonly number[]
  /** The density in that part, over the filling's highest. */
  readonly relativeDensity: number
}

/** The atoms that a geometry puts in one field. */
export interface Arrangement {
  readonly summary: string
  /** Where the origin of the matter's grid lies: one place, or one for each atom of an ensemble. */
  readonly places: readonly (readonly number[])[]
  /** False if the field sees all of an atom at one point. */
  readonly resolved: boolean
  /** The σ of the matter's Gaussian profile, along the axes on which the field does not resolve it. */
  readonly width?: number
  /** Only for a filling, whose atoms are samples of a continuum. They are listed cell by cell, equally many in each. */
  readonly cells?: readonly OccupiedCell[]
  /** How each atom is turned. Default: not at all. */
  readonly frames?: readonly Frame[]
  /** The energy by which each atom's levels are raised, from level `shiftFrom` on. */
  readonly shifts?: Float64Array
  readonly shiftFrom?: number
  /**
   * The particles that share a wave function, or in a filling those in a whole cell at the highest density; per length in
   * a 2D field, and per area in a 1D one. Throws unless the grids suit it.
   */
  multiplicity(field: Grid, matter: Grid): number
}

/** The share of the multiplicity that each atom stands for. */
export function weightsOf({ places, cells }: Arrangement): Float64Array {
  const weights = new Float64Array(places.length).fill(1)
  if (!cells) return weights
  const perCell = places.length / cells.length
  return weights.map((_, atom) => {
    const { share, relativeDensity } = cells[Math.floor(atom / perCell)]
    return (share * relativeDensity) / perCell
  })
}

/** The box round the nodes of some cells. */
export const nodesOf = (cells: readonly OccupiedCell[]): Box => ({
  lo: DIRECTIONS.map((d) => cells.reduce((least, { node }) => Math.min(least, node[d]), Infinity)),
  hi: DIRECTIONS.map((d) => cells.reduce((most, { node }) => Math.max(most, node[d]), 0) + 1),
})

/** That box, for a filling that has just one atom on each of its nodes. */
export function latticeOf({ cells, places }: Arrangement): Box | undefined {
  const nodes = cells?.length === places.length ? nodesOf(cells) : undefined
  return nodes && sizeOf(nodes) === places.length ? nodes : undefined
}
