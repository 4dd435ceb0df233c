import type { Interval, SpectralBounds } from '@psilux/core'

const add = (parts: readonly Interval[]): Interval => ({
  lower: parts.reduce((sum, { lower }) => sum + lower, 0),
  upper: parts.reduce((sum, { upper }) => sum + upper, 0),
})

/** Bounds on a sum of operators. */
export function sumOf(parts: readonly SpectralBounds[]): SpectralBounds {
  const imaginary = parts.flatMap((part) => part.imaginary ?? [])
  return imaginary.length > 0 ? { ...add(parts), imaginary: add(imaginary) } : add(parts)
}

/** Bounds on a Hermitian operator times a factor that stays within ±peak. */
export function swingOf({ lower, upper }: Interval, peak: number): Interval {
  const most = peak * Math.max(-lower, upper)
  return { lower: -most, upper: most }
}

/** The range of some numbers, or of the intervals round them. */
export class Range implements Interval {
  lower = Infinity
  upper = -Infinity

  include(centre: number, radius: number = 0): void {
    this.lower = Math.min(this.lower, centre - radius)
    this.upper = Math.max(this.upper, centre + radius)
  }
}
