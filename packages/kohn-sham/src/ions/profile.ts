/**
 * Functions of the distance from an ion along one axis. Sampling a sharp core on the nodes would make the energy ripple
 * as the ion moves through a cell, so waves that are too short for the grid are filtered out first (Briggs, Sullivan
 * and Bernholc 1996). The filter's edge is smooth, which keeps the function compact.
 */
import { erf, maxNorm } from '@psilux/numerics'

export interface Profile {
  /** It counts as zero beyond this distance. */
  readonly reach: number
  value(distance: number): number
  /** The exact derivative of {@link value}. */
  slope(distance: number): number
}

/** The middle and the width of the filter's edge, as phases per cell. */
export const [CUT_OFF, EDGE] = [0.8 * Math.PI, 0.35]
/** The share of its peak below which a profile is cut off. */
const FAINT = 1e-6
/** The entries of a table per cell or per width, whichever is longer. */
const ENTRIES = 48

/** exp(−x²/2σ²) */
export function gaussian(width: number): Profile {
  const value = (x: number): number => Math.exp(-((x / width) ** 2) / 2)
  return { reach: 7 * width, value, slope: (x) => (-x / width ** 2) * value(x) }
}

/** Heₙ(x) */
const hermite = (n: number, x: number): number => (n < 2 ? x ** n : x * hermite(n - 1, x) - (n - 1) * hermite(n - 2, x))

/** (x/σ)ⁿ exp(−x²/2σ²), filtered for a spacing. It is tabulated, and cubic between the entries. */
export function bandLimited(width: number, power: number, spacing: number): Profile {
  const extent = (7 + power / 2) * Math.hypot(width, spacing / EDGE)
  const step = Math.PI / extent
  const waves = Array.from({ length: Math.ceil((CUT_OFF + 7 * EDGE) / (spacing * step)) }, (_, n) => {
    const k = (n + 0.5) * step
    const [below, above] = [-1, 1].map((sign) => erf((CUT_OFF + sign * k * spacing) / (Math.SQRT2 * EDGE)))
    const transform = width * Math.sqrt(2 * Math.PI) * hermite(power, k * width) * Math.exp(-((k * width) ** 2) / 2)
    return { k, amplitude: ((step / Math.PI) * transform * (below + above)) / 2 }
  })
  const pitch = Math.max(width, spacing) / ENTRIES
  const table = (wave: (k: number, angle: number) => number): Float64Array =>
    Float64Array.from({ length: Math.ceil(extent / pitch) + 2 }, (_, n) =>
      waves.reduce((sum, { k, amplitude }) => sum + amplitude * wave(k, k * n * pitch - (power * Math.PI) / 2), 0),
    )
  const values = table((_, angle) => Math.cos(angle))
  const slopes = table((k, angle) => -k * pitch * Math.sin(angle))
  const peak = maxNorm(values)
  const last = Math.min(
    values.length - 2,
    values.findLastIndex((value) => Math.abs(value) > FAINT * peak),
  )
  // It fades out over the last entries, since a jump would be a force that no slope shows.
  for (let n = 0; n <= ENTRIES; n++) {
    const [at, x] = [last + 1 - n, n / ENTRIES]
    slopes[at] = slopes[at] * x * x * (3 - 2 * x) - (values[at] * 6 * x * (1 - x)) / ENTRIES
    values[at] *= x * x * (3 - 2 * x)
  }
  const cubic = (x: number, order: 0 | 1): number => {
    const n = Math.floor(Math.abs(x) / pitch)
    if (n > last) return 0
    const t = Math.abs(x) / pitch - n
    const third = slopes[n] + slopes[n + 1] - 2 * (values[n + 1] - values[n])
    const second = values[n + 1] - values[n] - slopes[n] - third
    const sign = x < 0 && (power + order) % 2 === 1 ? -1 : 1
    if (order === 0) return sign * (values[n] + t * (slopes[n] + t * (second + t * third)))
    return (sign * (slopes[n] + t * (2 * second + 3 * t * third))) / pitch
  }
  return { reach: (last + 1) * pitch, value: (x) => cubic(x, 0), slope: (x) => cubic(x, 1) }
}
