/**
 * The line from a generator to the system. The generator's signal is a sum of copies of one shape b(t), a step's box or a
 * sample's triangle, so the output at the samples is a convolution with the response to that shape. Its spectrum is
 *
 *     G(ω) = Σₖ H(ω + kΩ) b(ω + kΩ),   Ω = 2π/Δt.
 *
 * The terms fall as 1/k² or faster, and the sum is extrapolated in the number that are kept.
 */
import { type ComplexNumber, refuse } from '@psilux/core'
import { complex } from '@psilux/numerics'
import FFT from 'fft.js'
import type { Limits } from '../constraints.ts'
import { convolution, type LinearMap, transformLength } from './convolution.ts'

/** The images on each side that the sum takes, the outer half of them twice. */
const IMAGES = 64
/** The share of the response that may come after the pulse's end, or before its start. */
const UNSETTLED = 1e-3
/** The response is followed for this many durations, half of them before time 0. */
const PADDING = 8

type Transfer = NonNullable<Limits['transfer']>

/** A transfer function on a design's samples. */
export interface Line extends LinearMap {
  /** The samples by which its response comes early, as that of a filter without a phase does, and by which it lasts. */
  readonly lead: number
  readonly tail: number
}

function gainAt(transfer: Transfer, angularFrequency: number): ComplexNumber {
  const given = transfer(Math.abs(angularFrequency))
  const gain: ComplexNumber = typeof given === 'number' ? [given, 0] : given
  if (!(Number.isFinite(gain?.[0]) && Number.isFinite(gain[1])))
    refuse(
      `The transfer function has no finite value at the angular frequency ${Math.abs(angularFrequency)}.`,
      'Return a number or [re, im] for every frequency from 0 up, and 0 beyond your data.',
    )
  return angularFrequency < 0 ? complex.conjugate(gain) : gain
}

/** The highest angular frequency at which a line passes half its greatest amplitude; 0 if it never stops doing so. */
export function cornerOf(transfer: Transfer, duration: number): number {
  const frequencies = Array.from({ length: 64 }, (_, n) => 2 ** (n / 4) / duration)
  const gains = frequencies.map((frequency) => complex.modulus(gainAt(transfer, frequency)))
  return frequencies[gains.findLastIndex((gain) => gain >= Math.max(...gains) / 2) + 1] ?? 0
}

/** The response at each lag, with the negative lags in the second half. */
function responseOf(transfer: Transfer, size: number, interval: number, isHeld: boolean): Float64Array {
  const [spectrum, response] = [0, 1].map(() => new Float64Array(2 * size))
  for (let bin = 0; bin <= size / 2; bin++) {
    let sum: ComplexNumber = [0, 0]
    for (let image = -IMAGES; image <= IMAGES; image++) {
      const half = Math.PI * (bin / size + image)
      const sinc = half === 0 ? 1 : Math.sin(half) / half
      const weight = Math.abs(image) > IMAGES / 2 ? 2 : 1
      const shape = isHeld ? complex.polar(weight * sinc, -half) : complex.of(weight * sinc ** 2)
      sum = complex.plus(sum, complex.times(shape, gainAt(transfer, (2 * half) / interval)))
    }
    spectrum.set(complex.conjugate(sum), 2 * ((size - bin) % size))
    spectrum.set(sum, 2 * bin)
  }
  new FFT(size).inverseTransform(response, spectrum)
  return response.filter((_, n) => n % 2 === 0)
}

/** The line of a transfer function, for an input that is held after each sample or else linear between them. */
export function lineOf(transfer: Transfer, samples: number, interval: number, isHeld: boolean): Line {
  const size = transformLength(PADDING * samples)
  const response = responseOf(transfer, size, interval, isHeld)
  const at = (lag: number): number => response[(lag + size) % size]
  const total = response.reduce((sum, value) => sum + Math.abs(value), 0)
  if (!(total > 0)) refuse('The transfer function passes nothing.', "Check that it takes ω in the simulation's units.")
  /** How far the response reaches in a direction of time, and its weight there. */
  const reach = (sign: number): { lags: number; weight: number } => {
    let [lags, weight] = [0, 0]
    for (let lag = size / 2 - 1; lag > 0; lag--) {
      weight += Math.abs(at(sign * lag)) / total
      if (lags === 0 && weight > UNSETTLED) lags = lag
    }
    return { lags, weight }
  }
  const [early, late] = [reach(-1), reach(1)]
  if (early.weight > 0.5 && early.weight > 3 * late.weight)
    refuse(
      'The transfer function responds before it is driven.',
      'Give its complex conjugate: it is the factor on exp(+iωt), so a delay τ is exp(−iωτ).',
    )
  return { ...convolution(samples, at), lead: early.lags, tail: late.lags }
}
