import { type Interval, roundStep } from '@psilux/core'

/** A default step keeps this far below the limit, where the shortest waves are barely stable. */
const MARGIN = 0.9

/** The largest magnitude in a range of energies. */
export const radiusOf = ({ lower, upper }: Interval): number => Math.max(-lower, upper)

/** The steps of an explicit scheme. */
export const stepsBelow = (limit: number): { preferred: number; limit: number } => ({
  preferred: roundStep(MARGIN * limit),
  limit,
})
