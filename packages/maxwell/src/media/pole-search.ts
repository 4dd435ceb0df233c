/**
 * Fits ε(ω) = ε∞ + Σ (a − iωb)/(ω₀² − ω² − iγω) with ε∞ ≥ 1 and γ ≥ 0, so that the medium is causal. Drude and Lorentz poles
 * have a ≥ 0 and b = 0, and are passive one by one. General pairs are passive only together, which a penalty enforces.
 *
 * Poles are added one by one from a table, and all are then moved by Levenberg and Marquardt's method. Frequencies are in
 * units of the band's highest.
 */
import type { ComplexNumber } from '@psilux/core'
import { addTo, levenbergMarquardt, type NormalEquations } from '@psilux/numerics'
import { FASTEST, type Model, PER_POLE, permittivityOf } from './pole-sum.ts'

/** The permittivity at one frequency, with the misses of the whole and of its imaginary part that count as 1. */
export interface Target {
  readonly omega: number
  readonly permittivity: ComplexNumber
  readonly allowed: number
  readonly allowedAbsorption: number
}

/** What a fit aims at. */
export interface Problem {
  readonly targets: readonly Target[]
  readonly kind: 'lorentz' | 'pairs'
  /** Whether the largest misses count far more than the others. */
  readonly isMinimax?: boolean
  /** Whether resonances and dampings are held, which leaves a problem that is all but linear. */
  readonly holdsShapes?: boolean
  /** The weight of gain, and more frequencies at which to look for it. */
  readonly penalty?: { readonly weight: number; readonly frequencies: readonly number[] }
}

/** A resonance is no slower than this, and a general pair no narrower than this share of its resonance. */
const [SLOWEST, NARROWEST] = [0.003, 0.02]

const logarithmic = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, n) => from * (to / from) ** (n / (count - 1)))

/** The frequencies at which gain is penalised, and those at which a finished fit is searched for it. */
const [WATCHED, SEARCHED] = [logarithmic(1e-4, 300, 150), logarithmic(1e-6, 1e4, 20_000)]

/** Im ε, divided by the way in which it vanishes at low and at high frequencies. */
const lossAt = (model: Model, omega: number): number => permittivityOf(model, omega)[1] * (omega + 1 / omega)

/** The sum of the squared misses. Each is also handed to `visit`, with the factor on the slopes that gives its gradient. */
function costOf(
  model: Model,
  { targets, kind, isMinimax, penalty }: Problem,
  visit?: (miss: number, factor: number, slopes: Float64Array) => void,
): number {
  const size = 1 + PER_POLE * model.poles.length
  const slopes = visit && { re: new Float64Array(size), im: new Float64Array(size) }
  let cost = 0
  const count = (miss: number, factor: number, part: 're' | 'im', isSquared: boolean = false): void => {
    const [value, stretch] = isSquared ? [miss * Math.abs(miss), 2 * Math.abs(miss)] : [miss, 1]
    cost += value * value
    if (slopes) visit(value, factor * stretch, slopes[part])
  }
  let margin = Infinity
  for (const { omega, permittivity, allowed, allowedAbsorption } of targets) {
    const [re, im] = permittivityOf(model, omega, slopes)
    count((re - permittivity[0]) / allowed, 1 / allowed, 're', isMinimax)
    count((im - permittivity[1]) / allowed, 1 / allowed, 'im', isMinimax)
    // Absorption that is out by decades must not drown all else.
    const excess = (im - permittivity[1]) / allowedAbsorption
    if (excess !== 0) count(Math.asinh(excess), 1 / (allowedAbsorption * Math.sqrt(1 + excess ** 2)), 'im', isMinimax)
    margin = Math.min(margin, allowedAbsorption, allowed)
  }
  const { weight = 3, frequencies = [] } = penalty ?? {}
  for (const omega of kind === 'pairs' ? [...WATCHED, ...frequencies] : []) {
    const shortfall = lossAt(model, omega) - margin
    if (shortfall >= 0) continue
    if (slopes) permittivityOf(model, omega, slopes)
    count(weight * shortfall, weight * (omega + 1 / omega), 'im')
  }
  return Number.isFinite(cost) ? cost : Infinity
}

/** The model moved by a step in its parameters, within their bounds. A resonance or damping of 0 stays 0. */
function stepped({ epsilon, poles }: Model, step: ArrayLike<number>, kind: Problem['kind']): Model {
  const scaled = (value: number, by: number, least: number): number =>
    Math.max(value > 0 ? least : 0, Math.min(FASTEST, value * Math.exp(Math.max(-1, Math.min(1, by)))))
  return {
    epsilon: Math.max(1, epsilon + step[0]),
    poles: poles.map((pole, n) => {
      const first = 1 + PER_POLE * n
      const resonance = scaled(pole.resonance, step[first + 2], SLOWEST)
      return {
        weight: Math.max(kind === 'pairs' ? -Infinity : 0, pole.weight + step[first]),
        slope: kind === 'pairs' ? (pole.slope ?? 0) + step[first + 1] : 0,
        resonance,
        damping: scaled(pole.damping, step[first + 3], kind === 'pairs' ? NARROWEST * Math.max(resonance, 0.05) : 0),
      }
    }),
  }
}

const parametersOf = ({ epsilon, poles }: Model): number[] => [
  epsilon,
  ...poles.flatMap(({ weight, slope = 0, resonance, damping }) => [weight, slope, resonance, damping]),
]

/** Lowers the cost, in up to some steps. A parameter that presses against its bound is held there. */
export function refined(start: Model, problem: Problem, steps: number): Model & { readonly cost: number } {
  const tried = (model: Model): Model & { readonly cost: number } => ({ ...model, cost: costOf(model, problem) })
  const linearise = (best: Model): NormalEquations => {
    const present = parametersOf(best)
    const descent = new Float64Array(present.length)
    const curvature = present.map(() => new Float64Array(present.length))
    costOf(best, problem, (miss, factor, slopes) => {
      addTo(descent, -miss * factor, slopes)
      for (let n = 0; n < slopes.length; n++) addTo(curvature[n], factor * factor * slopes[n], slopes)
    })
    const nudge = descent.map((way, n) => 1e-6 * Math.sign(way) * Math.max(1, Math.abs(present[n])))
    const nudged = parametersOf(stepped(best, nudge, problem.kind))
    const isHeld = (n: number): boolean => problem.holdsShapes === true && (n - 1) % PER_POLE >= 2
    const free = [...present.keys()].filter((n) => nudged[n] !== present[n] && curvature[n][n] > 0 && !isHeld(n))
    return { curvature, descent, free }
  }
  return levenbergMarquardt<Model & { readonly cost: number }>(tried(start), {
    linearise,
    move: (from, change) => tried(stepped(from, change, problem.kind)),
    maxIterations: steps,
    tolerance: 1e-5,
    caution: { initial: problem.holdsShapes ? 1e-13 : 1e-6, worse: 4, better: 1 / 5 },
  })
}

/** The nearest model that has gain at no frequency, if one is found. */
export function passive(start: Model, problem: Problem): Model | undefined {
  const frequencies: number[] = []
  for (let model = start, weight = 10; weight < 1e8; weight *= 3) {
    model = refined(model, { ...problem, penalty: { weight, frequencies } }, 40)
    if (problem.kind === 'lorentz') return model
    const losses = SEARCHED.map((omega) => lossAt(model, omega))
    if (losses.every((loss) => loss > 0)) return model
    frequencies.push(...SEARCHED.filter((_, n) => losses[n] <= Math.min(0, losses[n - 1], losses[n + 1])))
  }
  return undefined
}

/** The best fits with no pole, one pole, and so on. General pairs may still have a little gain. */
export function* fits(problem: Problem): Generator<Model, never> {
  const { targets, kind } = problem
  const lowest = Math.min(...targets.map(({ omega }) => omega))
  const isLossy = targets.some(({ permittivity }) => permittivity[1] > 0)
  const isPlasma = targets.some(({ permittivity }) => permittivity[0] < 1)
  const shapes = [
    ...(isLossy ? [0.03, 1] : isPlasma ? [0] : []).map((share) => ({
      resonance: kind === 'pairs' ? SLOWEST : 0,
      damping: share * lowest,
    })),
    ...[...logarithmic(lowest, 1, 12), lowest / 8, lowest / 1.5, 1.15, 1.5, 2.5, 5].flatMap((resonance) => {
      const isOutside = kind === 'lorentz' && (resonance < 0.98 * lowest || resonance > 1.02)
      const shares = [...(isOutside ? [0] : []), ...(isLossy ? [0.08, 0.4] : [])]
      return shares.map((share) => ({ resonance, damping: share * resonance }))
    }),
  ]
  const byCost = (a: { cost: number }, b: { cost: number }): number => a.cost - b.cost
  for (let best: Model = refined({ epsilon: 1, poles: [] }, problem, 10); ; ) {
    yield best
    const { epsilon, poles } = best
    const [extended] = shapes
      .map((shape) =>
        refined(
          { epsilon, poles: [...poles, { ...shape, weight: 0, slope: 0 }] },
          { ...problem, holdsShapes: true },
          3,
        ),
      )
      .map((model) => refined(model, problem, 2))
      .sort(byCost)
      .slice(0, 6)
      .map((model) => refined(model, problem, 20))
      .sort(byCost)
    best = refined(extended, problem, 300)
  }
}
