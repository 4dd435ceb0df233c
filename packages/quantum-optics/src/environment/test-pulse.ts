/** The pulse with which a band is measured: a sine in a Gaussian, whose spectrum at the band's ends is e⁻² of its peak. */
import type { ComplexNumber, Waveform } from '@psilux/core'
import { complex } from '@psilux/numerics'

/** It is cut off this many widths from its middle, in time and in frequency. */
const REACH = 7

export class TestPulse {
  /** Its derivative: the current of a dipole whose moment it is, or a field that leaves no charge behind. */
  readonly rate: Waveform
  /** Above this angular frequency it has nothing. */
  readonly fastest: number
  private readonly carrier: number
  private readonly width: number
  private readonly middle: number

  constructor(
    band: readonly [number, number],
    private readonly amplitude: number,
    start: number = 0,
  ) {
    const carrier = (band[0] + band[1]) / 2
    const width = 4 / (band[1] - band[0])
    const middle = start + REACH * width
    const envelope = (time: number): number =>
      Math.abs(time) > REACH * width ? 0 : amplitude * Math.exp(-((time / width) ** 2) / 2)
    this.rate = {
      start,
      end: middle + REACH * width,
      band: [Math.max(0, carrier - 2.6 / width), carrier + 2.6 / width],
      integral: (time) => envelope(time - middle) * Math.sin(carrier * (time - middle)),
      value(time) {
        const t = time - middle
        return envelope(t) * (carrier * Math.cos(carrier * t) - (t / width ** 2) * Math.sin(carrier * t))
      },
    }
    this.fastest = carrier + REACH / width
    this.carrier = carrier
    this.width = width
    this.middle = middle
  }

  /** ∫ f exp(iωt) dt */
  transform([omega, damping]: ComplexNumber): ComplexNumber {
    const { amplitude, carrier, width, middle } = this
    const [upper, lower] = [omega + carrier, omega - carrier].map((offset) =>
      complex.polar(Math.exp(((damping ** 2 - offset ** 2) * width ** 2) / 2), -offset * damping * width ** 2),
    )
    const size = amplitude * width * Math.sqrt(Math.PI / 2) * Math.exp(-damping * middle)
    return complex.times(complex.polar(size, omega * middle + Math.PI / 2), complex.minus(lower, upper))
  }
}
