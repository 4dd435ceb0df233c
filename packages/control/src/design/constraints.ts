/**
 * From an optimiser's free variables to fields that meet every constraint, at every iteration. The linear constraints
 * are projections: on the sine modes within the band, then under the ramps, and away from any net area. A peak alone
 * is a box. Otherwise, and for the fluence, the whole pulse is scaled by a smooth form of 1/max(1, excess).
 */
import { type OptionKit, type Quantity, refuse, type Schema, type Time, type Units } from '@psilux/core'
import { dot, maxNorm } from '@psilux/numerics'
import type { SampledFields } from '../dynamics/sampled-fields.ts'

/** The power in the smooth maximum. It costs a percent or two of the peak, and next to none of the fluence. */
const SHARPNESS = 256
/** A guess beyond a limit is scaled down to this share of it. */
const HEADROOM = 0.95

/** Limits on a designed pulse. */
export interface Constraints {
  /** The largest field along each axis. */
  readonly peak?: Quantity
  /** The largest cε₀∫E²dt, such as `'0.1 J/cm^2'`. */
  readonly fluence?: Quantity
  /** The lowest and highest angular frequency. The spectrum's edges are as sharp as the duration and `rise` allow. */
  readonly band?: readonly [low: Quantity, high: Quantity]
  /** The time over which the pulse rises from zero as sin², and falls back to it. */
  readonly rise?: Time
  /** @deprecated Use `rise`. */
  readonly ramp?: Time
  /** Whether ∫E dt must vanish, as it does for light. */
  readonly zeroArea?: boolean
}

/** {@link Constraints} in the simulation's units. */
export interface Limits {
  readonly peak?: number
  readonly fluence?: number
  readonly band?: readonly [number, number]
  readonly rise?: number
  readonly zeroArea?: boolean
}

/** The schema of {@link Constraints}. */
export function constraintsSchema({ z, object, quantity, aliasOf }: OptionKit): Schema<Limits, Constraints> {
  const frequency = quantity('angular frequency', 'non-negative')
  return object({
    peak: quantity('electric field', 'positive').optional(),
    fluence: quantity('J/m^2', 'positive').optional(),
    band: z.tuple([frequency, frequency]).readonly().optional(),
    rise: quantity('time', 'positive').optional(),
    ramp: aliasOf('rise'),
    zeroArea: z.boolean().optional(),
  }) as never
}

/** The orthogonal projection on the modes sin(kπt/T) within a band. */
function bandPass(
  [low, high]: readonly number[],
  { samples, duration }: SampledFields,
): (row: Float64Array) => Float64Array {
  const period = 2 * (samples - 1)
  const [first, last] = [Math.max(1, Math.ceil((low * duration) / Math.PI)), Math.floor((high * duration) / Math.PI)]
  if (first > last)
    refuse('A pulse of this duration has no frequency within the band.', 'Widen the band, or lengthen the pulse.')
  if (last > samples - 2)
    refuse(`${samples} samples cannot resolve the top of the band.`, 'Give more "samples", or lower the band.')
  const sines = Float64Array.from({ length: period }, (_, n) => Math.sin((2 * Math.PI * n) / period))
  return (row) => {
    const passed = new Float64Array(samples)
    for (let k = first; k <= last; k++) {
      let share = 0
      for (let n = 1; n < samples - 1; n++) share += row[n] * sines[(k * n) % period]
      for (let n = 1; n < samples - 1; n++) passed[n] += (4 / period) * share * sines[(k * n) % period]
    }
    return passed
  }
}

export class PulseShaper {
  /** The bound on each variable. */
  readonly limit: number
  /** The field that a unit of each sample's variable makes, before the projections and the scaling. */
  readonly envelope: Float64Array
  private readonly filter: (row: Float64Array) => Float64Array
  /** The unit vector of variables that would make a net area. */
  private readonly areaMode: Float64Array | undefined
  /** The peak, where a box cannot keep it. */
  private readonly peak: number
  private readonly energy: number

  constructor(
    { peak = Number.POSITIVE_INFINITY, fluence = Number.POSITIVE_INFINITY, band, rise, zeroArea }: Limits,
    private readonly fields: SampledFields,
    /** The field that a variable of 1 stands for. */
    private readonly unit: number,
    { c, epsilon0 }: Units,
  ) {
    const { duration, samples, times } = fields
    if (rise && rise > (duration / 2) * (1 + 1e-12)) refuse('The ramps overlap.', 'Keep "rise" to half the duration.')
    const ramp = (time: number): number => (rise && time < rise ? Math.sin((Math.PI * time) / (2 * rise)) ** 2 : 1)
    this.envelope = Float64Array.from(times, (_, n) => unit * ramp(times[Math.min(n, samples - 1 - n)]))
    this.filter = band ? bandPass(band, fields) : (row) => row
    if (zeroArea) {
      const area = this.filter(this.envelope.map((value, n) => (n % (samples - 1) === 0 ? value / 2 : value)))
      const length = Math.sqrt(dot(area, area))
      this.areaMode = length > 1e-13 * unit ? area.map((value) => value / length) : undefined
    }
    const isBox = !band && !zeroArea
    this.limit = isBox ? peak / unit : Number.POSITIVE_INFINITY
    this.peak = isBox ? Number.POSITIVE_INFINITY : peak
    this.energy = fluence / (c * epsilon0)
  }

  /** The variables for a guess, which the constraints then shape. */
  fit(values: Float64Array): number[] {
    const point = Array.from(values, (value) => value / this.unit)
    const excess = Math.max(maxNorm(point) / this.limit, ...this.excesses(this.linear(point)))
    return point.map((value) => value / Math.max(1, excess / HEADROOM))
  }

  /** The fields at a point. */
  apply(point: readonly number[]): Float64Array {
    const values = this.linear(point)
    if (this.isUnscaled) return values
    const divisor = this.divisor(values)
    return values.map((value) => value / divisor)
  }

  /** A gradient by the fields as one by the variables. */
  pullBack(point: readonly number[], gradient: Float64Array): number[] {
    const unscaled = this.isUnscaled ? gradient : this.throughDivisor(point, gradient)
    const slopes = this.byControl(unscaled, (row) => this.withoutArea(this.filter(this.enveloped(row))))
    return point.map((_, n) => slopes[n])
  }

  /** Whether no limit is kept by scaling the whole pulse. */
  private get isUnscaled(): boolean {
    return this.peak === Number.POSITIVE_INFINITY && this.energy === Number.POSITIVE_INFINITY
  }

  private throughDivisor(point: readonly number[], gradient: Float64Array): Float64Array {
    const values = this.linear(point)
    const divisor = this.divisor(values)
    const weighted = this.weighted(values)
    const byFluence = (this.excesses(values)[1] / divisor) ** (SHARPNESS - 2) / (this.energy * divisor)
    const outward = dot(gradient, values) / divisor ** 2
    return gradient.map((slope, n) => {
      const byPeak = (values[n] / (this.peak * divisor)) ** (SHARPNESS - 1) / this.peak
      return slope / divisor - outward * (byPeak + byFluence * weighted[n])
    })
  }

  private byControl(values: ArrayLike<number>, change: (row: Float64Array) => Float64Array): Float64Array {
    const all = new Float64Array(values)
    const { samples } = this.fields
    for (let start = 0; start < all.length; start += samples)
      all.set(change(all.subarray(start, start + samples)), start)
    return all
  }

  private withoutArea(row: Float64Array): Float64Array {
    const { areaMode } = this
    const share = areaMode ? dot(row, areaMode) : 0
    return areaMode ? row.map((value, n) => value - share * areaMode[n]) : row
  }

  private linear(point: readonly number[]): Float64Array {
    return this.byControl(point, (row) => this.enveloped(this.filter(this.withoutArea(row))))
  }

  private enveloped(row: Float64Array): Float64Array {
    const product = new Float64Array(row.length)
    for (let n = 0; n < row.length; n++) product[n] = row[n] * this.envelope[n]
    return product
  }

  /** Half the derivative of ∫E²dt by each sample. */
  private weighted(values: Float64Array): Float64Array {
    const side = (own: number, other: number | undefined): number => (other === undefined ? 0 : 2 * own + other)
    return this.byControl(values, (row) =>
      row.map((own, n) => ((side(own, row[n - 1]) + side(own, row[n + 1])) * this.fields.interval) / 6),
    )
  }

  private excesses(values: Float64Array): [peak: number, fluence: number] {
    return [maxNorm(values) / this.peak, Math.sqrt(dot(values, this.weighted(values)) / this.energy)]
  }

  private divisor(values: Float64Array): number {
    const [byPeak, byFluence] = this.excesses(values)
    if (byPeak + byFluence === 0) return 1
    const most = Math.max(1, byPeak, byFluence)
    const rest = (1 / most) ** SHARPNESS + (byFluence / most) ** SHARPNESS
    return (
      most * values.reduce((sum, value) => sum + (value / (this.peak * most)) ** SHARPNESS, rest) ** (1 / SHARPNESS)
    )
  }
}
