/**
 * The exact answer for one excitation, against which a model of the light is judged. With the self-energy Σ = −dKd/ħ, the
 * transitions' amplitudes have the transform P(ω) = (ω − ω₀ − Σ(ω))⁻¹. A model with another Σ is out by δP, so at no time is
 * an amplitude out by more than exp(ηt) ∫|δP(ω + iη)| dω/2π. Here 1/η is 100 times the emitters' own time scale.
 *
 * Frequencies are counted from the middle of the lines, in units of the coupling. An elliptical dipole counts as two linear ones.
 */
import type { ComplexNumber } from '@psilux/core'
import { complex } from '@psilux/numerics'
import { Dense } from './dense.ts'

/** η over the weakest coupling. */
const DAMPING = 0.01
/** The ratio of neighbouring samples' distances from a line, and the most by which P may change between two. */
const [RATIO, LARGEST_CHANGE] = [1.35, 0.35]
const MOST_SAMPLES = 1500
/** The default window reaches so many couplings, and so many times as far as Σ takes to change by half, up to a share of the line. */
const [COUPLINGS, CORRELATIONS, WIDEST] = [2.5, 2, 0.1]
/** A resonance that takes a smaller share of the excitation is not sampled, nor more than so many. */
const [LEAST_SHARE, MOST_RESONANCES] = [1e-5, 16]

/** Some transitions in their environment. */
export interface Setting {
  readonly lines: readonly number[]
  /** Their dipoles as columns, in the unit dipoles. */
  readonly dipoles: Dense
  /** For each, the frequency on which it changes: half its rate, its shift, or its coupling to a mode. */
  readonly couplings: readonly number[]
  readonly band: readonly number[]
  readonly poles: readonly ComplexNumber[]
  /** K/ħ */
  response(frequency: ComplexNumber): Dense
}

export interface Sample {
  readonly frequency: ComplexNumber
  /** The stretch of frequencies that it stands for. */
  width: number
  readonly selfEnergy: Dense
  readonly propagator: Dense
}

/** Samples with weights under which ‖δΣ‖² adds up to the mean squared relative error. */
export type Weighted = readonly { readonly sample: Sample; readonly weight: number }[]

/** A resonance of the environment, where Σ is near residue/(ω − pole). */
export interface Resonance {
  readonly pole: ComplexNumber
  readonly residue: Dense
  readonly share: number
}

/** How far a model is from the measured tensor. */
export interface Errors {
  /** The bound on the error of an amplitude. */
  readonly error: number
  /** The root mean square of Σ's relative error within the window. */
  readonly spectralError: number
}

export class OneExcitation {
  /** The angular frequency from which all others are counted, and their unit. */
  readonly middle: number
  readonly unit: number
  /** The unit dipoles that take part, and the largest dipole along each. Σ is between dipoles of those sizes. */
  readonly used: readonly number[]
  readonly sizes: readonly number[]
  /** The linear dipoles as columns, in those sizes, with the line of each. */
  readonly linear: Dense
  readonly linearLines: readonly number[]
  /** How far from each line the tensor itself must be matched. */
  readonly window: number
  readonly resonances: readonly Resonance[]
  readonly samples: readonly Sample[]
  /** Those within the window, and those within the width that was given or that the emitters' own motion spans. */
  readonly windowed: Weighted
  readonly near: Weighted
  private readonly offsets: readonly number[]
  private readonly ends: readonly number[]
  private readonly damping: number

  constructor(
    readonly setting: Setting,
    halfWidth?: number,
  ) {
    const { lines, dipoles, couplings, band } = setting
    this.middle = (Math.min(...lines) + Math.max(...lines)) / 2
    this.unit = Math.max(...couplings)
    this.damping = DAMPING * Math.max(DAMPING, Math.min(...couplings) / this.unit)
    const largest = Array.from({ length: dipoles.rows }, (_, row) =>
      Math.max(...lines.map((_, t) => complex.modulus(dipoles.at(row, t)))),
    )
    this.used = [...largest.keys()].filter((row) => largest[row] > 1e-9 * Math.max(...largest))
    this.sizes = this.used.map((row) => largest[row])
    const columns = lines
      .flatMap((line, t) =>
        [0, 1].map((part) => ({ line, values: this.used.map((row, n) => dipoles.at(row, t)[part] / this.sizes[n]) })),
      )
      .filter(({ values }) => Math.hypot(...values) > 1e-9)
    this.linear = Dense.of(this.used.length, columns.length, (row, column) => columns[column].values[row])
    this.linearLines = columns.map(({ line }) => line)
    this.offsets = columns.map(({ line }) => this.scaled(line))
    this.ends = band.map((end) => this.scaled(end))
    const correlated = (): number =>
      Math.min(CORRELATIONS * this.correlationWidth(), (WIDEST * this.middle) / this.unit)
    this.window = halfWidth === undefined ? Math.max(COUPLINGS, correlated()) : halfWidth / this.unit
    this.resonances = this.findResonances()
    this.samples = this.sampleAll()
    this.windowed = this.within(this.window)
    this.near = halfWidth === undefined ? this.within(COUPLINGS) : this.windowed
  }

  scaled(angularFrequency: number): number {
    return (angularFrequency - this.middle) / this.unit
  }

  unscaled([x, y]: ComplexNumber): ComplexNumber {
    return [this.middle + this.unit * x, this.unit * y]
  }

  selfEnergy(frequency: ComplexNumber): Dense {
    const { used, sizes, unit } = this
    const response = this.setting.response(this.unscaled(frequency))
    return Dense.of(used.length, used.length, (a, b) =>
      complex.scaled(response.at(used[a], used[b]), (-sizes[a] * sizes[b]) / unit),
    )
  }

  /** A self-energy between the linear dipoles. */
  between(selfEnergy: Dense): Dense {
    return this.linear.transposed().times(selfEnergy).times(this.linear)
  }

  /** For a model that gives its self-energy between the linear dipoles. */
  errorsOf(model: (frequency: ComplexNumber) => Dense, window: Weighted): Errors {
    const sums = new Float64Array(this.offsets.length ** 2)
    for (const { frequency, width, propagator } of this.samples) {
      const { re, im } = this.propagator(frequency, model(frequency)).minus(propagator)
      for (let n = 0; n < sums.length; n++) sums[n] += (width * Math.hypot(re[n], im[n])) / (2 * Math.PI)
    }
    const squares = window.map(
      ({ sample, weight }) => weight * model(sample.frequency).minus(this.between(sample.selfEnergy)).norm() ** 2,
    )
    return { error: Math.max(...sums), spectralError: Math.sqrt(squares.reduce((a, b) => a + b, 0)) }
  }

  private within(reach: number): Weighted {
    const inside = this.samples.filter(({ frequency: [x] }) =>
      this.offsets.some((offset) => Math.abs(x - offset) <= reach),
    )
    const total = inside.reduce((sum, { width }) => sum + width, 0)
    const sizes = inside.map(({ selfEnergy }) => this.between(selfEnergy).norm())
    const mean = inside.reduce((sum, { width }, n) => sum + (width * sizes[n]) / total, 0)
    return inside.map((sample, n) => ({ sample, weight: sample.width / total / (sizes[n] ** 2 + (0.1 * mean) ** 2) }))
  }

  private propagator([x, y]: ComplexNumber, selfEnergy: Dense): Dense {
    const { offsets } = this
    return Dense.diagonal(offsets.length, (n) => [x - offsets[n], y])
      .minus(selfEnergy)
      .solve(Dense.diagonal(offsets.length, () => 1))
  }

  /** How far from a line Σ has changed by half. */
  private correlationWidth(): number {
    const [low, high] = this.ends
    const lines = [...new Set(this.offsets)].map((offset) => ({ offset, own: this.selfEnergy([offset, this.damping]) }))
    const differs = (distance: number): boolean =>
      lines.some(({ offset, own }) =>
        [offset - distance, offset + distance].some(
          (x) => x < low || x > high || this.selfEnergy([x, this.damping]).minus(own).norm() > own.norm() / 2,
        ),
      )
    let distance = 1
    while (!differs(distance)) distance *= RATIO
    return distance
  }

  private findResonances(): Resonance[] {
    const found: Resonance[] = []
    for (const [omega, decay] of this.setting.poles) {
      const [x, width] = [this.scaled(omega), -decay / this.unit]
      const reach = Math.max(width, this.damping)
      const isKnown = found.some(({ pole }) => Math.hypot(pole[0] - x, pole[1] + width) < 0.1 * reach)
      if (isKnown || x < this.ends[0] || x > this.ends[1] || width > 0.1 * (this.ends[1] - this.ends[0])) continue
      // The difference between two heights above the pole leaves out what is smooth.
      const [near, far] = [this.damping, this.damping + reach]
      const difference = this.selfEnergy([x, near]).minus(this.selfEnergy([x, far]))
      const residue = difference.scaled([0, 1 / (1 / (near + width) - 1 / (far + width))])
      const distance = Math.min(...this.offsets.map((offset) => Math.abs(x - offset)))
      found.push({ pole: [x, -width], residue, share: residue.norm() / (1 + distance ** 2 + width ** 2) })
    }
    return found
      .filter(({ share }) => share > LEAST_SHARE)
      .sort((a, b) => b.share - a.share)
      .slice(0, MOST_RESONANCES)
  }

  /** Samples close up towards each line and each resonance, and wherever P changes fast. */
  private sampleAll(): Sample[] {
    const { offsets, damping, window, resonances } = this
    const [low, high] = this.ends
    const nearest = (x: number): number =>
      Math.min(
        ...offsets.map((offset) => Math.hypot(x - offset, 0.3)),
        ...resonances.map(({ pole }) => 2 * Math.hypot(x - pole[0], damping - pole[1])),
      )
    const sampleAt = (x: number): Sample => {
      const selfEnergy = this.selfEnergy([x, damping])
      return {
        frequency: [x, damping],
        width: 0,
        selfEnergy,
        propagator: this.propagator([x, damping], this.between(selfEnergy)),
      }
    }
    let samples = [sampleAt(high)]
    for (let x = low; x < high; ) {
      samples.splice(-1, 0, sampleAt(x))
      const outside = Math.min(...offsets.map((offset) => Math.abs(x - offset))) - window
      x += Math.min((1 - 1 / RATIO) * nearest(x), (high - low) / 48, Math.max(window / 12, outside / 2))
    }
    for (let count = 0; samples.length > count && samples.length < MOST_SAMPLES; ) {
      count = samples.length
      samples = samples.flatMap((sample, n) => {
        const next = samples[n + 1] ?? sample
        const isFast = next.propagator.minus(sample.propagator).norm() > LARGEST_CHANGE * sample.propagator.norm()
        const [from, to] = [sample.frequency[0], next.frequency[0]]
        return isFast && to - from > damping / 2 ? [sample, sampleAt((from + to) / 2)] : sample
      })
    }
    for (const [n, sample] of samples.entries())
      sample.width = ((samples[n + 1] ?? sample).frequency[0] - (samples[n - 1] ?? sample).frequency[0]) / 2
    return samples
  }
}
