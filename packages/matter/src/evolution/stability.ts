import { type Interval, roundStep, type SpectralBounds } from '@psilux/core'

/** A default step keeps this far below the limit, where the shortest waves are barely stable. */
const MARGIN = 0.9

/** The largest magnitude in a range of energies. */
export const radiusOf = ({ lower, upper }: Interval): number => Math.max(-lower, upper)

/** The steps of an explicit scheme. */
export const stepsBelow = (limit: number): { preferred: number; limit: number } => ({
  preferred: roundStep(MARGIN * limit),
  limit,
})

/** The default step of a scheme that is stable at any: it turns the whole spectrum by at most an angle. */
export function stepsTurning(
  angle: number,
  { lower, upper, imaginary }: SpectralBounds,
  hbar: number,
): { preferred: number } {
  const width = Math.hypot(upper - lower, imaginary ? imaginary.upper - imaginary.lower : 0)
  return { preferred: roundStep((angle * hbar) / width) }
}
