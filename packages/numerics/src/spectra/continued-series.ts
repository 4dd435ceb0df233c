/**
 * The transform ∫ f exp(iωt) dt of series that are still ringing when their record ends. The last stretch of the record
 * is a sum of damped oscillations, which the matrix pencil method finds (Hua and Sarkar 1990), and the sum of each beyond
 * the record is a geometric series. The series must start from rest, and be sampled above twice their highest frequency.
 */
import type { ComplexNumber } from '@psilux/core'
import { complex } from '../complex.ts'
import { maxNorm } from '../dense/vectors.ts'
import { amplitudesOf, pencil, type Term } from './pencil.ts'

/** Below these shares of the last stretch, and of the whole record's peak, all is noise. */
const [NOISE, ROUND_OFF] = [1e-9, 1e-13]
/** A term that never reaches this share of the last stretch is not trusted to outlast it for long. */
const FAINT = 1e-6

/** An oscillation exp(−iΩt) that goes on beyond a record. */
export interface Ringing {
  /** Ω, whose imaginary part is not positive. */
  readonly pole: ComplexNumber
  /** Its amplitude in the guide at the end of the record. */
  readonly amplitude: number
}

/** Evenly sampled series of one linear system, continued for ever by the oscillations that they share. */
export class ContinuedSeries {
  /** What still rings, the strongest first. */
  readonly ringing: readonly Ringing[]
  private readonly series: readonly Float64Array[]
  private readonly terms: readonly Term[] = []
  /** By series and term: the complex amplitude one sample after the record. */
  private readonly amplitudes: readonly (readonly ComplexNumber[])[]

  /** `guide` is a series in which all the oscillations show. In the last `stretch` samples the system must run freely. */
  constructor(
    series: readonly (readonly number[])[],
    guide: readonly number[],
    private readonly sampling: { readonly first: number; readonly interval: number; readonly stretch: number },
  ) {
    const { interval, stretch } = sampling
    this.series = series.map((values) => Float64Array.from(values))
    const last = [guide, ...series].map((values) => values.slice(-stretch))
    const size = maxNorm(last[0])
    const noise = Math.max(NOISE, (ROUND_OFF * maxNorm(guide)) / size)
    const found = noise < 0.1 ? pencil(last[0], noise).filter(({ decay }) => decay * stretch < 1) : []
    const [guiding = [], ...fitted] = found.length > 0 ? amplitudesOf(last, found) : last.map(() => [])
    const atEnd = ([re, im]: readonly number[], t: number): ComplexNumber =>
      complex.times([re, im], complex.polar(Math.exp(found[t].decay * stretch), found[t].angle * stretch))
    this.terms = found.map(({ decay, angle }, t) => ({
      angle,
      decay: -Math.max(Math.abs(decay), Math.hypot(...guiding[t]) < FAINT * size ? 1 / stretch : 0),
    }))
    this.amplitudes = fitted.map((amplitudes) => amplitudes.map(atEnd))
    this.ringing = this.terms
      .map(
        ({ decay, angle }, t): Ringing => ({
          pole: [angle / interval, decay / interval],
          amplitude: complex.modulus(atEnd(guiding[t], t)),
        }),
      )
      .sort((a, b) => b.amplitude - a.amplitude)
  }

  /** The transform of each series, at an angular frequency whose imaginary part is not negative. */
  transform([omega, damping]: ComplexNumber): ComplexNumber[] {
    const { first, interval } = this.sampling
    const count = this.series[0].length
    const [turnRe, turnIm] = complex.polar(Math.exp(-damping * interval), omega * interval)
    const [re, im] = [new Float64Array(count + 1), new Float64Array(count + 1)]
    ;[re[0], im[0]] = complex.polar(interval * Math.exp(-damping * first), omega * first)
    for (let n = 0; n < count; n++) {
      re[n + 1] = re[n] * turnRe - im[n] * turnIm
      im[n + 1] = re[n] * turnIm + im[n] * turnRe
    }
    // A real term is half of its complex form and half of the conjugate.
    const sums = this.terms.map(({ decay, angle }) =>
      [angle, -angle].map((signed) => {
        const ratio = complex.polar(Math.exp(decay - damping * interval), signed + omega * interval)
        return complex.over([re[count] / 2, im[count] / 2], complex.minus([1, 0], ratio))
      }),
    )
    return this.series.map((values, s): ComplexNumber => {
      let [real, imaginary] = [0, 0]
      for (let n = 0; n < count; n++) {
        real += values[n] * re[n]
        imaginary += values[n] * im[n]
      }
      for (let t = 0; t < sums.length; t++) {
        const [[a, b], [own, mirrored]] = [this.amplitudes[s][t], sums[t]]
        real += a * (own[0] + mirrored[0]) - b * (own[1] - mirrored[1])
        imaginary += a * (own[1] + mirrored[1]) + b * (own[0] - mirrored[0])
      }
      return [real, imaginary]
    })
  }
}
