/**
 * The linear way of one control. The values asked of the generator lose their net area, take the ramps and pass the
 * band. The generator then holds each, or is linear between them, and its line takes the signal to the system.
 */
import { brief, refuse } from '@psilux/core'
import { dot } from '@psilux/numerics'
import type { SampledFields } from '../../dynamics/sampled-fields.ts'
import type { ControlSettings } from '../controls.ts'
import { sineModes, strictBand } from './band.ts'
import { inTurn, type LinearMap, symmetric } from './convolution.ts'
import { lineOf } from './transfer.ts'

/** A pulse within a band cannot follow the foot of a ramp. It may exceed it by this share of the peak, or by its ends' size. */
const FOOT = 0.01

/** A map on some of a list's values, which sets the others to zero. */
const within = (first: number, end: number, { apply }: LinearMap): LinearMap =>
  symmetric((row) => {
    const mapped = new Float64Array(row.length)
    mapped.set(apply(row.subarray(first, end)), first)
    return mapped
  })

const times = (factors: Float64Array): LinearMap =>
  symmetric((row) => {
    const product = new Float64Array(row.length)
    for (let n = 0; n < row.length; n++) product[n] = row[n] * factors[n]
    return product
  })

/** Repeats each value over its samples. The last sample starts no interval, and is zero. */
const holding = (repeats: number, samples: number): LinearMap => ({
  apply: (values) => Float64Array.from({ length: samples }, (_, n) => values[Math.floor(n / repeats)] ?? 0),
  transpose(slopes) {
    const sums = new Float64Array((samples - 1) / repeats)
    for (let n = 0; n < samples - 1; n++) sums[Math.floor(n / repeats)] += slopes[n]
    return sums
  },
})

export class SignalPath {
  /** The times of the generator's values: the samples', or the middles of the holds. */
  readonly times: readonly number[]
  /** The time from one to the next. */
  readonly period: number
  /** The intervals between samples that this spans. */
  readonly repeats: number
  /** The factor on each value: the ramps, and zero where the generator is silent. */
  readonly envelope: Float64Array
  /** The share of a peak that each value may reach, where the ramps do not see to that. */
  readonly ceiling?: Float64Array
  /** From the values asked for to the generator's. */
  readonly generate: LinearMap
  /** From those to the samples that the system feels. */
  readonly deliver: LinearMap

  /** With `hasSineBand`, a band is the sine modes within it, under the ramps. */
  constructor({ name, limits }: ControlSettings, fields: SampledFields, hasSineBand: boolean) {
    const { hold, transfer, settle, rise, slew, band, leakage, zeroArea } = limits
    const { samples, interval, duration } = fields
    const repeats = hold ? Math.round(hold / interval) : 1
    const count = hold ? (samples - 1) / repeats : samples
    const period = repeats * interval
    const line = transfer && lineOf(transfer, samples, interval, hold !== undefined)
    this.repeats = repeats
    this.period = period
    this.times = hold ? Array.from({ length: count }, (_, n) => (n + 0.5) * period) : fields.times
    this.deliver = inTurn([...(hold ? [holding(repeats, samples)] : []), ...(line ? [line] : [])])

    const quiet = settle === undefined ? (line?.tail ?? 0) : Math.ceil(settle / interval - 1e-9)
    const early = Math.min(line?.lead ?? 0, settle === undefined ? Number.POSITIVE_INFINITY : quiet)
    const [first, end] = [Math.ceil(early / repeats), count - Math.ceil(quiet / repeats)]
    if (end - first < (hold ? 1 : 3))
      refuse(
        `The line of the control ${name} takes ${brief(((early + quiet) * interval) / duration)} durations to settle.`,
        'Lengthen the pulse, or give a shorter time to "settle".',
      )
    const [half, edge] = hold ? [0.5, 0] : [0, Number(Boolean(line || slew || band))]
    if (rise && 2 * rise > (end - first - 1 + 2 * half) * period * (1 + 1e-12))
      refuse('The ramps overlap.', `Keep "rise" to half the duration${line ? ', less the time to settle' : ''}.`)
    this.envelope = Float64Array.from(this.times, (_, n) => {
      const fromEdge = Math.min(n - first, end - 1 - n)
      const time = (fromEdge + half) * period
      return fromEdge < edge ? 0 : rise && time < rise ? Math.sin((Math.PI * time) / (2 * rise)) ** 2 : 1
    })

    const maps = [times(this.envelope)]
    if (band) {
      const modes = band.map((frequency) => (frequency * duration) / Math.PI)
      if (Math.max(1, Math.ceil(modes[0])) > Math.floor(modes[1]))
        refuse('A pulse of this duration has no frequency within the band.', 'Widen the band, or lengthen the pulse.')
      if (band[1] * period >= Math.PI)
        refuse(
          `${count} ${hold ? 'held values' : 'samples'} cannot resolve the top of the band.`,
          `${hold ? 'Shorten "hold"' : 'Give more "samples"'}, or lower the band.`,
        )
      const turns = band.map((frequency) => frequency * period)
      if (hasSineBand) maps.unshift(sineModes(samples, modes))
      else {
        const projection = strictBand(end - first - 2 * edge, turns, leakage)
        const foot = Math.max(FOOT, 3 * Math.sqrt(projection.leakage))
        this.ceiling = this.envelope.map((share) => Math.min(1, share + foot))
        maps.push(within(first + edge, end - edge, projection))
      }
    }
    if (zeroArea) {
      const isHeld = hold !== undefined && !line
      const weights = Float64Array.from({ length: samples }, (_, n) => (n % (samples - 1) === 0 && !isHeld ? 0.5 : 1))
      const area = inTurn([...maps, this.deliver]).transpose(weights)
      const squared = dot(area, area)
      const withoutArea = (row: Float64Array): Float64Array => {
        const share = dot(row, area) / squared
        return row.map((value, n) => value - share * area[n])
      }
      if (squared > 1e-26) maps.unshift(symmetric(withoutArea))
    }
    this.generate = inTurn(maps)
  }
}
