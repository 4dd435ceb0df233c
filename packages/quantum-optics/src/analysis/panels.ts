/**
 * Functions of time as polynomials on panels. Each panel is sampled at 16 Gauss points, and is halved until its last Legendre
 * coefficients are negligible, so its integrals are exact to about as much. A Fourier integral follows at any frequency from
 *
 *     ∫ Pₙ(x) exp(iκx) dx = 2iⁿ jₙ(κ),   x from −1 to 1.
 */
import { type ComplexNumber, refuse } from '@psilux/core'
import { complex, gaussLegendre } from '@psilux/numerics'
import type { Regression } from './regression.ts'

const POINTS = 16
const RULE = gaussLegendre(POINTS)
const [NODES, WEIGHTS] = [RULE.map(({ node }) => 2 * node - 1), RULE.map(({ weight }) => 2 * weight)]
/** Pₙ at each node. */
const LEGENDRE = Array.from(NODES, (x) => {
  const values = [1, x]
  for (let n = 1; n < POINTS - 1; n++) values.push(((2 * n + 1) * x * values[n] - n * values[n - 1]) / (n + 1))
  return values
})
/** The share of a signal's largest value that a polynomial may miss, with and without a drive; and that counts as none. */
const [DRIVEN_TOLERANCE, TOLERANCE, FADED] = [1e-6, 1e-8, 1e-9]

/** Something measured, as an envelope that turns slowly times exp(−i carrier × time). */
export interface Signal {
  measure(): ComplexNumber
  readonly carrier: number
  /** The size of the operators and matrices that make it, against which it may be round-off. */
  readonly scale: number
}

interface Panel {
  /** From the start of the record. */
  readonly middle: number
  readonly half: number
  /** Of the envelope. */
  readonly values: readonly ComplexNumber[]
  readonly coefficients: readonly ComplexNumber[]
}

/** j₀ to j₁₅ at κ: upwards where that is stable, and otherwise by the ratios of a continued fraction. */
function sphericalBessels(kappa: number, into: Float64Array): void {
  const first = kappa === 0 ? 1 : Math.sin(kappa) / kappa
  const stable = Math.min(POINTS - 1, Math.floor(Math.abs(kappa)))
  into[0] = first
  for (let n = 1; n <= stable; n++)
    into[n] = n === 1 ? (first - Math.cos(kappa)) / kappa : ((2 * n - 1) / kappa) * into[n - 1] - into[n - 2]
  if (stable === POINTS - 1) return
  for (let n = 3 * POINTS, ratio = 0; n > stable; n--) {
    ratio = kappa / (2 * n + 1 - kappa * ratio)
    if (n < POINTS) into[n] = ratio
  }
  for (let n = stable + 1; n < POINTS; n++) into[n] *= into[n - 1]
}

/** One signal from the start of a record to its end. */
export class Recorded {
  readonly panels: Panel[] = []
  largest = 0

  constructor(readonly carrier: number) {}

  /** The points and weights of its quadrature, with the envelope at each. */
  get samples(): { time: number; weight: number; value: ComplexNumber }[] {
    return this.panels.flatMap(({ middle, half, values }) =>
      values.map((value, k) => ({ time: middle + half * NODES[k], weight: half * WEIGHTS[k], value })),
    )
  }

  /** ∫ f(envelope) dt */
  integral(f: (value: ComplexNumber) => number): number {
    return this.samples.reduce((sum, { weight, value }) => sum + weight * f(value), 0)
  }

  /** ∫ signal × exp(iωt) dt */
  transform(omega: number): ComplexNumber {
    const [detuning, bessels] = [omega - this.carrier, new Float64Array(POINTS)]
    let sum = complex.of(0)
    for (const { middle, half, coefficients } of this.panels) {
      sphericalBessels(detuning * half, bessels)
      // Horner's rule in i.
      let [re, im] = [0, 0]
      for (let n = POINTS - 1; n >= 0; n--) {
        const turned = coefficients[n][0] * bessels[n] - im
        im = coefficients[n][1] * bessels[n] + re
        re = turned
      }
      sum = complex.plus(sum, complex.times([re, im], complex.polar(2 * half, detuning * middle)))
    }
    return sum
  }
}

function panelOf(middle: number, half: number, values: readonly ComplexNumber[]): Panel {
  const coefficients = values.map((_, n) =>
    values.reduce<ComplexNumber>(
      (sum, value, k) => complex.plus(sum, complex.scaled(value, (n + 0.5) * WEIGHTS[k] * LEGENDRE[k][n])),
      [0, 0],
    ),
  )
  return { middle, half, values, coefficients }
}

const largestOf = (values: readonly ComplexNumber[]): number => Math.max(...values.map(complex.modulus))

/** The radians of its fastest motion through which a system is followed at most. */
const MOST_ANGLE = 1e7
/** After so many, light that has not begun is taken never to begin. */
const DARK_ANGLE = 1e4

/** Follows some signals from the present time to `until`, or without one until the drives are over and all have died away. */
export function record(regression: Regression, signals: readonly Signal[], until: number = Infinity): Recorded[] {
  const { time: origin, fastest, corners, drivenUntil } = regression
  const records = signals.map(({ carrier }) => new Recorded(carrier))
  const instant = fastest > 0 ? 1 / fastest : until - origin
  if (instant === Infinity) refuse('Nothing in the system changes, so its light never ends.', 'Give it "jumps".')
  for (let length = 4 * instant; regression.time < until; ) {
    const [start, goBack] = [regression.time, regression.bookmark()]
    const end = Math.min(
      until,
      start + Math.min(length, regression.longestStretch),
      ...corners.filter((c) => c > start),
    )
    const half = (end - start) / 2
    const samples = Array.from(NODES, (x) => {
      regression.advanceTo(start + half * (1 + x))
      const since = regression.time - origin
      return signals.map(({ measure, carrier }) => complex.times(measure(), complex.polar(1, carrier * since)))
    })
    const panels = signals.map((_, n) =>
      panelOf(
        start + half - origin,
        half,
        samples.map((sample) => sample[n]),
      ),
    )
    const largest = panels.map(({ values }, n) => Math.max(records[n].largest, largestOf(values)))
    const [isDriven, roundOff] = [start < drivenUntil, signals.map(({ scale }) => 1e-15 * scale)]
    // A very short panel adds little, so a kink within it may stay.
    const tolerance = (isDriven ? DRIVEN_TOLERANCE : TOLERANCE) * Math.max(1, (instant / half) ** 2)
    const misses = panels.map(
      ({ coefficients }, n) => largestOf(coefficients.slice(-2)) / (tolerance * largest[n] + 10 * roundOff[n]),
    )
    if (misses.some((miss) => miss > 1)) {
      goBack()
      length = half
      continue
    }
    regression.advanceTo(end)
    for (const [n, panel] of panels.entries()) {
      records[n].panels.push(panel)
      records[n].largest = largest[n]
    }
    // The last coefficients grow by up to 2¹⁴ when the length doubles.
    if (!misses.some((miss) => miss > 1e-3)) length = Math.max(length, 4 * half)
    if (isDriven) continue
    const angle = (end - Math.max(origin, drivenUntil)) / instant
    const hasBegun = largest.some((value, n) => value > roundOff[n]) || angle > DARK_ANGLE
    if (
      hasBegun &&
      panels.every(({ values }, n) => largestOf(values) <= FADED * largest[n] + roundOff[n]) &&
      until === Infinity
    )
      break
    if (until < Infinity) continue
    const [{ coefficients }] = panels
    if (angle > 100 && largestOf(coefficients.slice(1)) < 1e-11 * complex.modulus(coefficients[0]))
      refuse(
        'The light never dies away.',
        'Give "until", or ask for the steady state\'s emissionSpectrum() and coherence().',
      )
    if (angle > MOST_ANGLE)
      refuse(
        `The light has not died away after ${MOST_ANGLE.toExponential()} radians of the system's fastest motion.`,
        'Write the Hamiltonian in a rotating frame, and give every part a decay.',
        'not-converged',
      )
  }
  return records
}
