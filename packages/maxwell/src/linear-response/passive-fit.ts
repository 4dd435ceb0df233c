/**
 * Fits passive poles to a susceptibility that is known at ω + iη. There a pole looks like another with more damping, so
 * lossless lines are smooth and still found exactly. Poles are added one by one, their weights are solved for at each
 * trial, and their places are moved together by Levenberg–Marquardt steps.
 */
import type { ComplexNumber } from '@psilux/core'
import { complex, dot, levenbergMarquardt, type NormalEquations } from '@psilux/numerics'
import { FASTEST, type Pole, permittivityOf } from '../media/pole-sum.ts'
import { broadened, type Sampling } from './polarisability.ts'
import { type Shape, type Target, weigh } from './pole-weights.ts'

/** A constant and poles, and the largest error of their sum, relative to |χ| or to its median where that is larger. */
export interface PoleSum {
  readonly constant: number
  readonly poles: readonly Pole[]
  readonly error: number
}

interface Trial extends PoleSum {
  readonly misses: readonly number[]
  readonly cost: number
}

const MOST_STEPS = 40
/** The change of a parameter from which its slopes are taken. */
const NUDGE = 1e-7

/** Moves the resonances, and the dampings unless `isLossless`. A Drude pole stays one. */
function refined(start: Trial, attempt: (shapes: readonly Shape[]) => Trial, isLossless: boolean): Trial {
  const parametersOf = (poles: readonly Pole[]): { n: number; name: 'resonance' | 'damping' }[] =>
    poles.flatMap((pole, n) =>
      (['resonance', 'damping'] as const)
        .filter((name) => (name === 'damping' ? !isLossless : pole.resonance > 0))
        .map((name) => ({ n, name })),
    )
  const move = ({ poles }: Trial, change: readonly number[]): Trial =>
    attempt(
      parametersOf(poles).reduce<Shape[]>(
        (shapes, { n, name }, k) =>
          shapes.with(n, {
            ...shapes[n],
            [name]: Math.min(
              FASTEST,
              Math.max(name === 'damping' ? 0 : shapes[n][name] / 2, shapes[n][name] + change[k]),
            ),
          }),
        [...poles],
      ),
    )
  const linearise = (at: Trial): NormalEquations => {
    const { poles, misses } = at
    const parameters = parametersOf(poles)
    const slopes = parameters.map((nudged) =>
      move(
        at,
        parameters.map((one) => (one === nudged ? NUDGE : 0)),
      ).misses.map((miss, row) => (miss - misses[row]) / NUDGE),
    )
    const curvature = slopes.map((a) => slopes.map((b) => dot(a, b)))
    const descent = slopes.map((slope) => -dot(slope, misses))
    // A damping that presses against 0 stays there.
    const free = parameters.flatMap(({ n, name }, k) =>
      curvature[k][k] > 0 && (poles[n][name] > 0 || descent[k] >= 0) ? k : [],
    )
    return { curvature, descent, free }
  }
  const caution = { initial: 1e-3, worse: 10, better: 0.1 }
  return levenbergMarquardt(start, { linearise, move, maxIterations: MOST_STEPS, tolerance: 1e-3, caution })
}

/** Adds poles until the error is a tenth of `tolerance`; once within that, only while each takes a fifth off it. */
export function passiveFit(
  values: readonly ComplexNumber[],
  { omegas, eta }: Sampling,
  { tolerance, maxPoles, isLossless }: { tolerance: number; maxPoles: number; isLossless: boolean },
): PoleSum {
  const top = Math.max(...omegas)
  const sizes = values.map(complex.modulus)
  const scale = sizes.toSorted((a, b) => a - b)[sizes.length >> 1]
  if (scale === 0) return { constant: 0, poles: [], error: 0 }
  const targets = values.map(
    ([re, im], n): Target => ({ omega: omegas[n] / top, permittivity: [1 + re / scale, im / scale] }),
  )
  const attempt = (shapes: readonly Shape[]): Trial => {
    const model = weigh(
      shapes.map((shape) => broadened(shape, eta / top)),
      targets,
    )
    const pairs = targets.map(({ omega, permittivity }, n) =>
      complex.scaled(complex.minus(permittivityOf(model, omega), permittivity), 1 / Math.max(1, sizes[n] / scale)),
    )
    const misses = pairs.flat()
    return {
      constant: model.epsilon - 1,
      poles: shapes.map((shape, n) => ({ ...shape, weight: model.poles[n].weight })),
      error: Math.max(...pairs.map(complex.modulus)),
      misses,
      cost: dot(misses, misses),
    }
  }
  // A Drude pole makes a conductor, so it is tried only if the response climbs towards the band's lower end.
  const isConductor = sizes[0] > 1.5 * sizes[sizes.length >> 3]
  const below = [0.5, 0.8, 0.95].map((share) => (share * omegas[0]) / top)
  const outside = [...below, 1.05, 1.2, 1.5, 2, 3, 5]
  let best = attempt([])
  while (best.error > tolerance / 10 && best.poles.length < maxPoles) {
    // A missing line shows as the peak of missing absorption.
    const lacking = targets.map((_, n) => best.misses[2 * n + 1] * Math.max(1, sizes[n] / scale))
    const peaks = targets.filter((_, n) => lacking[n] < Math.min(0, lacking[n - 1] ?? 0, lacking[n + 1] ?? 0))
    const [first] = [0, ...peaks.map(({ omega }) => omega), ...outside]
      .filter((resonance, n) => (n === 0 ? isConductor : resonance > 0))
      .flatMap((resonance) =>
        (isLossless ? [0] : [0, 0.05, 0.3]).map((damping) => attempt([...best.poles, { resonance, damping }])),
      )
      .sort((a, b) => a.cost - b.cost)
    const moved = refined(first, attempt, isLossless)
    const next = attempt(moved.poles.filter(({ weight }) => weight > 0))
    if (next.cost > 0.99 * best.cost || (best.error <= tolerance && next.error > 0.8 * best.error)) break
    best = next
  }
  return {
    constant: best.constant * scale,
    poles: best.poles.map(({ weight, resonance, damping }) => ({
      weight: weight * scale * top ** 2,
      resonance: resonance * top,
      damping: damping * top,
    })),
    error: best.error,
  }
}
