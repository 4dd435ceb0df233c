/**
 * The default kinetic energy. The stencil of order 8 gives waves at the cut-off of the cores' filter 10% too little
 * energy. Cores that are narrower than a cell fill those waves, and in a crystal the error is enough to close a gap.
 * There the last weight is chosen to make the stencil exact at the cut-off, which leaves it of order 6.
 */
import type { KineticOperator, Propagator, Time } from '@psilux/core'
import { stencil } from '@psilux/matter'
import { atomicUnits } from './atomic-units.ts'
import { halvingBeyondLimit } from './halved-steps.ts'
import { CUT_OFF } from './ions/profile.ts'
import type { Cluster } from './terms/term.ts'

/** A grid is coarse if its spacing is more than this many radii both of an ion's local part and of one of its projectors. */
const COARSE = 1.35
/** Those of (2 − 2 cos θ)⁴, from the middle outwards. */
const EIGHTH_DIFFERENCE = [70, -56, 28, -8, 1]
/** A checkpoint without this state was taken with the stencil of order 8, and its run ends with that. */
const MARK = "stencil is exact at the cores' cut-off"

/** If the grid is too coarse for the ions' cores, a spacing that resolves them. */
export function finerSpacing({ space, ions }: Cluster): number | undefined {
  const radii = ions.map(({ species: { given } }) =>
    Math.max(given.radius, Math.min(...(given.channels ?? []).map(({ radius }) => radius))),
  )
  const narrowest = atomicUnits(space.context.units).bohr * Math.min(...radii)
  return space.grid.axes.some(({ spacing }) => spacing > COARSE * narrowest) ? narrowest : undefined
}

/** The stencil, and the propagator with which it takes any step that is stable under the stencil of order 8. */
export function defaultKinetic(
  cluster: Cluster,
  { propagator, step }: { readonly propagator: Propagator; readonly step?: Time },
): { kinetic: KineticOperator; propagator: Propagator } {
  const { space } = cluster
  const { units, store } = space.context
  const plain = stencil({ order: 8 }).resolve(units)
  const isCrystal = space.grid.axes.some((axis) => space.walls(axis) === 'periodic')
  if (!finerSpacing(cluster) || !isCrystal || store.isMissing(MARK)) return { kinetic: plain, propagator }
  store.numbers(MARK, 1)
  const second = (phase: number): number => 2 - 2 * Math.cos(phase)
  const share = (CUT_OFF ** 2 - plain.symbol(CUT_OFF)) / second(CUT_OFF) ** 4
  const kinetic: KineticOperator = {
    summary: "stencil of order 6, exact at the cores' cut-off",
    weights: plain.weights?.map((weight, n) => weight - share * EIGHTH_DIFFERENCE[n]),
    symbol: (phase) => plain.symbol(phase) + share * second(phase) ** 4,
    slope: (phase) => plain.slope(phase) + 8 * share * second(phase) ** 3 * Math.sin(phase),
  }
  const margin = kinetic.symbol(Math.PI) / plain.symbol(Math.PI)
  if (step === undefined) return { kinetic, propagator }
  return { kinetic, propagator: halvingBeyondLimit(propagator, units.value(step, 'time'), margin) }
}
