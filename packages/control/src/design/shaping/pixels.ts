/**
 * A pulse shaper. With Ê(ω) = ∫E(t) exp(iωt) dt the spectrum that enters, it sends
 *
 *     E(t) = Re Σₚ aₚ exp(iφₚ) bₚ(t),   bₚ(t) = (1/π) ∫ Ê(ω) exp(−iωt) dω over pixel p,
 *
 * so the group delay is dφ/dω. The integrals over the pixels are Gauss's, with enough nodes for round-off.
 */
import { refuse } from '@psilux/core'
import { addTo, dot, gaussLegendre } from '@psilux/numerics'
import type { PixelSettings } from '../controls.ts'
import type { Shape } from './sources.ts'

/** An amplitude is the sine of its variable, squared. It starts a little below 1, where it would have no gradient. */
const OPEN = 1.4
/** The pulse that enters is sampled this often in the shortest period of its own band and the pixels'. */
const PER_PERIOD = 16
const MOST_NUMBERS = 2 ** 26

/** The settings of a shaper's pixels. */
export interface PixelMask {
  /** The middle of each pixel. */
  readonly angularFrequencies: readonly number[]
  /** The factor on the amplitude of its light. */
  readonly amplitudes: readonly number[]
  /** The phase φ that it adds, between ±π. The group delay is dφ/dω. */
  readonly phases: readonly number[]
}

/** Calls `visit` with cos ωt and sin ωt at evenly spaced times. */
function turning(
  omega: number,
  { start, interval, count }: Readonly<Record<'start' | 'interval' | 'count', number>>,
  visit: (n: number, cos: number, sin: number) => void,
): void {
  const [stepCos, stepSin] = [Math.cos(omega * interval), Math.sin(omega * interval)]
  let [cos, sin] = [Math.cos(omega * start), Math.sin(omega * start)]
  for (let n = 0; n < count; n++) {
    visit(n, cos, sin)
    const next = cos * stepCos - sin * stepSin
    sin = sin * stepCos + cos * stepSin
    cos = next
  }
}

export class PixelShaper implements Shape {
  readonly size: number
  /** Each pixel's bₚ, and the ∫E²dt of its light over all time. */
  private readonly beams: readonly { readonly re: Float64Array; readonly im: Float64Array; readonly energy: number }[]

  constructor(
    private readonly settings: PixelSettings,
    times: readonly number[],
    period: number,
  ) {
    const { input, band, count, vary } = settings
    if (2 * count * times.length > MOST_NUMBERS)
      refuse(`${count} pixels at ${times.length} samples take too much memory.`, 'Give fewer pixels or "samples".')
    if (band[1] * period >= Math.PI)
      refuse(`${times.length} samples cannot resolve the pixels' band.`, 'Give more "samples", or a shorter "hold".')
    const [span, last] = [input.end - input.start, times[times.length - 1]]
    if (input.start < -last || input.end > 2 * last)
      refuse('The pulse that enters the pixels reaches far beyond the duration.', 'Lengthen it, or move the pulse.')
    const fastest = Math.max(band[1], input.band?.[1] ?? 2 * band[1])
    const points = Math.max(256, Math.ceil((PER_PERIOD * fastest * span) / (2 * Math.PI)))
    const before = { start: input.start + span / points / 2, interval: span / points, count: points }
    const after = { start: times[0], interval: period, count: times.length }
    const entering = Float64Array.from({ length: points }, (_, n) => input.value(before.start + n * before.interval))
    const width = (band[1] - band[0]) / count
    const nodes = gaussLegendre(8 + Math.ceil(0.4 * width * Math.max(last - input.start, input.end, span)))
    this.size = vary === 'phase' ? count : 2 * count
    this.beams = Array.from({ length: count }, (_, pixel) => {
      const [re, im] = [0, 1].map(() => new Float64Array(times.length))
      let energy = 0
      for (const { node, weight } of nodes) {
        const [omega, share] = [band[0] + (pixel + node) * width, (weight * width) / Math.PI]
        let [real, imaginary] = [0, 0]
        turning(omega, before, (n, cos, sin) => {
          real += entering[n] * cos * before.interval
          imaginary += entering[n] * sin * before.interval
        })
        turning(omega, after, (n, cos, sin) => {
          re[n] += share * (real * cos + imaginary * sin)
          im[n] += share * (imaginary * cos - real * sin)
        })
        energy += share * (real ** 2 + imaginary ** 2)
      }
      return { re, im, energy }
    })
    const passed = this.beams.reduce((sum, { energy }) => sum + energy, 0)
    if (!(passed > 1e-6 * dot(entering, entering) * before.interval))
      refuse("The pulse that enters has no light in the pixels' band.", 'Give the band in angular frequencies.')
  }

  start(): number[] {
    const { count, phases = Array(count).fill(0) } = this.settings
    return [...phases, ...Array(this.size - count).fill(OPEN)]
  }

  values(variables: Float64Array): Float64Array[] {
    const field = new Float64Array(this.beams[0].re.length)
    for (const [pixel, { re, im }] of this.beams.entries()) {
      const amplitude = this.amplitude(variables, pixel)
      addTo(field, amplitude * Math.cos(variables[pixel]), re)
      addTo(field, -amplitude * Math.sin(variables[pixel]), im)
    }
    return [field]
  }

  pullBack(variables: Float64Array, [slopes]: readonly Float64Array[]): Float64Array {
    const { count } = this.settings
    const gradient = new Float64Array(this.size)
    for (const [pixel, beam] of this.beams.entries()) {
      const [re, im] = [dot(slopes, beam.re), dot(slopes, beam.im)]
      const [cos, sin] = [Math.cos(variables[pixel]), Math.sin(variables[pixel])]
      gradient[pixel] = -this.amplitude(variables, pixel) * (sin * re + cos * im)
      if (this.size > count) gradient[count + pixel] = Math.sin(2 * variables[count + pixel]) * (cos * re - sin * im)
    }
    return gradient
  }

  /** What some variables make of the pixels. */
  mask(variables: Float64Array): PixelMask {
    const { band, count } = this.settings
    return {
      angularFrequencies: this.beams.map((_, pixel) => band[0] + ((pixel + 0.5) * (band[1] - band[0])) / count),
      amplitudes: this.beams.map((_, pixel) => this.amplitude(variables, pixel)),
      phases: this.beams.map((_, pixel) => Math.atan2(Math.sin(variables[pixel]), Math.cos(variables[pixel]))),
    }
  }

  /** The ∫E²dt that leaves the shaper, over all time. */
  energy(variables: Float64Array): number {
    return this.beams.reduce((sum, { energy }, pixel) => sum + energy * this.amplitude(variables, pixel) ** 2, 0)
  }

  private amplitude(variables: Float64Array, pixel: number): number {
    const { count } = this.settings
    return this.size > count ? Math.sin(variables[count + pixel]) ** 2 : 1
  }
}
