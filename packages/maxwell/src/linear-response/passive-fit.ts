/**
 * Fits passive poles to a susceptibility that is known at ω + iη. There a pole looks like another with more damping, so
 * lossless lines are smooth and still found exactly. Poles are added one by one, their weights are solved for at each
 * trial, and their places are moved together by Levenberg–Marquardt steps.
 */
import type { ComplexNumber } from '@psilux/core'
import { complex, dot } from '@psilux/numerics'
import { Matrix, solve } from 'ml-matrix'
import { broadened, type Sampling } from './polarisability.ts'
import { type Pole, susceptibility, type Target, weigh } from './pole-weights.ts'

/** A constant and poles, and the largest error of their sum, relative to |χ| or to its median where that is larger. */
export interface PoleSum {
  readonly constant: number
  readonly poles: readonly Pole[]
  readonly error: number
}

type Shape = Omit<Pole, 'weight'>

interface Trial extends PoleSum {
  readonly misses: readonly number[]
  readonly cost: number
}

/** Faster poles would shorten the field's step, and within the band they look like a constant. */
const FASTEST = 8
const MOST_STEPS = 40

/** Moves the resonances, and the dampings unless `isLossless`. A Drude pole stays one. */
function refined(start: Trial, attempt: (shapes: readonly Shape[]) => Trial, isLossless: boolean): Trial {
  let best = start
  for (let steps = 0, caution = 1e-3; steps < MOST_STEPS && caution < 1e6; steps++) {
    const { poles, misses, cost } = best
    const free = poles.flatMap((pole, n) =>
      (['resonance', 'damping'] as const)
        .filter((name) => (name === 'damping' ? !isLossless : pole.resonance > 0))
        .map((name) => ({ n, name })),
    )
    if (free.length === 0) break
    const moved = (by: (parameter: number) => number): Shape[] =>
      free.reduce<Shape[]>(
        (shapes, { n, name }, k) =>
          shapes.with(n, {
            ...shapes[n],
            [name]: Math.min(FASTEST, Math.max(name === 'damping' ? 0 : shapes[n][name] / 2, shapes[n][name] + by(k))),
          }),
        [...poles],
      )
    const slopes = free.map((_, k) =>
      attempt(moved((other) => (other === k ? 1e-7 : 0))).misses.map((miss, row) => (miss - misses[row]) / 1e-7),
    )
    // A damping that presses against 0 stays there.
    for (const [k, { n, name }] of free.entries())
      if (poles[n][name] === 0 && dot(slopes[k], misses) > 0) slopes[k].fill(0)
    const downhill = Matrix.columnVector(slopes.map((slope) => -dot(slope, misses)))
    const gram = slopes.map((a) => slopes.map((b) => dot(a, b)))
    for (; best.cost === cost && caution < 1e6; caution *= 10) {
      const normal = gram.map((row, j) => row.with(j, row[j] * (1 + caution) + 1e-20))
      const change = solve(new Matrix(normal), downhill).to1DArray()
      const trial = attempt(moved((k) => change[k]))
      if (trial.cost < cost) [best, caution] = [trial, caution / 100]
    }
    if (best.cost > 0.999 * cost) break
  }
  return best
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
  const targets = values.map(([re, im], n): Target => ({ omega: omegas[n] / top, re: 1 + re / scale, im: im / scale }))
  const attempt = (shapes: readonly Shape[]): Trial => {
    const { epsilon, poles } = weigh(
      shapes.map((shape) => broadened(shape, eta / top)),
      targets,
    )
    const pairs = targets.map(({ omega, re, im }, n): ComplexNumber => {
      const fitted = susceptibility(poles, omega)
      return complex.scaled([epsilon + fitted.re - re, fitted.im - im], 1 / Math.max(1, sizes[n] / scale))
    })
    const misses = pairs.flat()
    return {
      constant: epsilon - 1,
      poles: shapes.map((shape, n) => ({ ...shape, weight: poles[n].weight })),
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
