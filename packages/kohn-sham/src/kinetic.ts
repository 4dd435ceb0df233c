/**
 * The default kinetic energy. The stencil of order 8 gives waves at the cut-off of the cores' filter 10% too little
 * energy. Cores that are narrower than a cell fill those waves, and in a crystal the error is enough to close a gap.
 * There the last weight is chosen to make the stencil exact at the cut-off, which leaves it of order 6.
 */
import type { KineticOperator } from '@psilux/core'
import { stencil } from '@psilux/matter'
import { atomicUnits } from './atomic-units.ts'
import { CUT_OFF } from './ions/profile.ts'
import type { Cluster } from './terms/term.ts'

/** A grid is coarse if its spacing is more than this many radii both of an ion's local part and of one of its projectors. */
const COARSE = 1.35
/** Those of (2 − 2 cos θ)⁴, from the middle outwards. */
const EIGHTH_DIFFERENCE = [70, -56, 28, -8, 1]

/** If the grid is too coarse for the ions' cores, a spacing that resolves them. */
export function finerSpacing({ space, ions }: Cluster): number | undefined {
  const radii = ions.map(({ species: { given } }) =>
    Math.max(given.radius, Math.min(...(given.channels ?? []).map(({ radius }) => radius))),
  )
  const narrowest = atomicUnits(space.context.units).bohr * Math.min(...radii)
  return space.grid.axes.some(({ spacing }) => spacing > COARSE * narrowest) ? narrowest : undefined
}

export function defaultKinetic(cluster: Cluster): KineticOperator {
  const { space } = cluster
  const plain = stencil({ order: 8 }).resolve(space.context.units)
  if (!finerSpacing(cluster) || space.grid.axes.every((axis) => space.walls(axis) !== 'periodic')) return plain
  const second = (phase: number): number => 2 - 2 * Math.cos(phase)
  const share = (CUT_OFF ** 2 - plain.symbol(CUT_OFF)) / second(CUT_OFF) ** 4
  return {
    summary: "stencil of order 6, exact at the cores' cut-off",
    weights: plain.weights?.map((weight, n) => weight - share * EIGHTH_DIFFERENCE[n]),
    symbol: (phase) => plain.symbol(phase) + share * second(phase) ** 4,
    slope: (phase) => plain.slope(phase) + 8 * share * second(phase) ** 3 * Math.sin(phase),
  }
}
