/** Chooses among the fits of a material: the fewest and simplest poles that hold its dispersion and its absorption. */
import { brief, type ComplexNumber, type OpticalConstants, refuse } from '@psilux/core'
import { complex } from '@psilux/numerics'
import { fits, type Problem, passive, type Target } from './pole-search.ts'
import { type Model, permittivityOf } from './pole-sum.ts'

/** The measured permittivity at a frequency. */
export interface Sample {
  readonly omega: number
  readonly permittivity: ComplexNumber
  /** False beyond a table of k. */
  readonly hasAbsorption: boolean
  /** How far ε may be from this, between rows of a table that do not resolve it. */
  readonly leeway: number
  /** Whether it is among those that are fitted. */
  readonly isTarget: boolean
}

export interface Fit {
  readonly model: Model
  readonly kind: Problem['kind']
  readonly error: number
  readonly interpolationError: number
  readonly absorptionError: number
  /** The errors over those aimed at, taken together. */
  readonly score: number
}

/** The relative error of Im ε that is aimed at. Tables of metals scatter by about as much. */
const ABSORPTION_AIM = 0.2
/** A fit does not try to follow Im ε below this share of its peak. No report counts it below the second number. */
const [DYNAMIC_RANGE, TRANSPARENT] = [3e-5, 1e-9]
/** A material is clear while Im ε stays below this. */
const CLEAR = 0.1
/** General pairs must cancel too finely to follow an Im ε below this and stay passive. */
const LEAST_FOR_PAIRS = 1e-4
/** Every so many samples are fitted. The error is judged on all, since a narrow pole could hide between them. */
const [SAMPLES, STRIDE] = [801, 8]
/** Rows whose ε differs by more than the first share of it leave the second share of that difference open between them. */
const [UNRESOLVED, LEEWAY] = [0.5, 1 / 3]

/** Errors are relative to |ε|, or to 1 where ε passes through zero. */
const scaleOf = ({ permittivity }: Pick<Sample, 'permittivity'>): number => Math.max(1, complex.modulus(permittivity))

/**
 * A material over a band of wavelengths. Straight lines between coarse rows need not be causal: no passive medium comes
 * within 7% of those through Johnson and Christy's silver at its plasma edge, although one meets the rows themselves.
 */
export function samplesOf(material: OpticalConstants, shortest: number, longest: number): Sample[] {
  const { rows = [], absorptionRange: [first, last] = [0, Infinity] } = material
  const at = (wavelength: number): ComplexNumber => {
    const [n, k] = material.index(wavelength)
    if (Number.isFinite(n + k)) return [n * n - k * k, 2 * n * k]
    return refuse(`${material.name} has n = ${n} and k = ${k} at ${brief(wavelength)} m.`, 'Narrow the band.')
  }
  const gaps = rows.slice(1).flatMap((to, n) => {
    const from = rows[n]
    if (to < shortest || from > longest || from === to) return []
    const change = complex.modulus(complex.minus(at(to), at(from)))
    const scale = Math.min(...[from, to].map((end) => scaleOf({ permittivity: at(end) })))
    return change > UNRESOLVED * scale ? [{ from, to, change }] : []
  })
  const sample = (wavelength: number, isTarget: boolean): Sample => {
    const gap = gaps.find(({ from, to }) => from < wavelength && wavelength < to)
    const way = gap ? (wavelength - gap.from) / (gap.to - gap.from) : 0
    return {
      omega: shortest / wavelength,
      permittivity: at(wavelength),
      hasAbsorption: wavelength >= first && wavelength <= last,
      leeway: 4 * way * (1 - way) * LEEWAY * (gap?.change ?? 0),
      isTarget,
    }
  }
  const isGapEnd = (row: number): boolean => gaps.some(({ from, to }) => row === from || row === to)
  return [
    ...Array.from({ length: SAMPLES }, (_, n) =>
      sample(shortest * (longest / shortest) ** (n / (SAMPLES - 1)), n % STRIDE === 0),
    ),
    ...rows.filter((row) => row > shortest && row < longest).map((row) => sample(row, isGapEnd(row))),
  ]
}

export function bestFit(samples: readonly Sample[], tolerance: number, maxPoles: number): Fit {
  const most = (value: (sample: Sample) => number): number =>
    samples.reduce((most, one) => Math.max(most, value(one)), 0)
  const missOf = (sample: Sample, found: ComplexNumber): number =>
    complex.modulus(complex.minus(found, sample.permittivity)) / scaleOf(sample)
  const peak = most(({ permittivity }) => permittivity[1])
  // A clear material's ε hardly varies, but that little makes its group index, and the curvature spreads pulses.
  const change = most((sample) => missOf(sample, samples[0].permittivity))
  const variation = peak > CLEAR ? 1 : Math.max(1e-6, Math.min(1, change))
  const aim = tolerance * variation
  const faintest = Math.max(TRANSPARENT, DYNAMIC_RANGE * peak)
  const targets = (care: number): Target[] =>
    samples
      .filter(({ isTarget }) => isTarget)
      .map((sample) => ({
        ...sample,
        allowed: aim * scaleOf(sample) + sample.leeway,
        allowedAbsorption: sample.hasAbsorption
          ? (ABSORPTION_AIM * Math.max(faintest, sample.permittivity[1]) + sample.leeway) / care
          : Infinity,
      }))
  const judged = (model: Model, kind: Fit['kind']): Fit => {
    const absorption = (least: number): number =>
      most(({ omega, permittivity: [, loss], hasAbsorption }) =>
        hasAbsorption ? Math.abs(permittivityOf(model, omega)[1] - loss) / Math.max(least, loss) : 0,
      )
    const miss = (sample: Sample): number => missOf(sample, permittivityOf(model, sample.omega))
    const error = most((sample) => miss(sample) - sample.leeway / scaleOf(sample))
    const score = Math.hypot(error / aim, Math.asinh(absorption(faintest) / ABSORPTION_AIM))
    return { model, kind, error, interpolationError: most(miss), absorptionError: absorption(TRANSPARENT), score }
  }
  /** Whether a fit is worth taking in place of a simpler one. */
  const beats = (fit: Fit, simpler: Fit): boolean =>
    simpler.error > tolerance ? fit.error < simpler.error : fit.error <= tolerance && fit.score < 0.8 * simpler.score
  /** The tolerance binds, so absorption gives way as far as it must. */
  const finished = (start: Model, kind: Fit['kind']): Fit[] => {
    const found: Fit[] = []
    for (const care of [1, 0.3, 0.1, 1e-3]) {
      const model = passive(found.at(-1)?.model ?? start, { targets: targets(care), kind, isMinimax: true })
      if (model) found.push(judged(model, kind))
      if (found.some(({ error }) => error <= tolerance)) break
    }
    return found
  }
  const search = (kind: Fit['kind']): Fit => {
    const models = fits({ targets: targets(1), kind })
    let best = judged(models.next().value, 'lorentz')
    for (let poles = 1; poles <= maxPoles && best.score > variation / 10; poles++) {
      const simpler = best
      for (const fit of finished(models.next().value, kind)) if (beats(fit, best)) best = fit
      if (best === simpler && best.score < Math.SQRT2 && best.error <= tolerance) break
    }
    return best
  }
  const lorentz = search('lorentz')
  const absorbsRight = peak < LEAST_FOR_PAIRS || lorentz.absorptionError <= 2 * ABSORPTION_AIM
  if (peak === 0 || (lorentz.error <= tolerance && absorbsRight)) return lorentz
  const pairs = search('pairs')
  return beats(pairs, lorentz) ? pairs : lorentz
}
