/** The weights of poles whose places are given. They enter linearly, and so are solved for (Golub and Pereyra 1973). */
import type { ComplexNumber } from '@psilux/core'
import { complex, dot, solveNormalEquations } from '@psilux/numerics'
import { type Model, type Pole, permittivityOf } from '../media/pole-sum.ts'

/** The permittivity at one frequency. */
export interface Target {
  readonly omega: number
  readonly permittivity: ComplexNumber
}

/** A pole without its weight. */
export type Shape = Pick<Pole, 'resonance' | 'damping'>

/** Least squares, dropping the terms whose weight would be negative. Errors are relative to |ε|, or to 1 where that is larger. */
export function weigh(shapes: readonly Shape[], targets: readonly Target[]): Model {
  const column = (value: (target: Target) => ComplexNumber): number[] =>
    targets.flatMap((target) => complex.scaled(value(target), 1 / Math.max(1, complex.modulus(target.permittivity))))
  const wanted = column(({ permittivity }) => complex.minus(permittivity, [1, 0]))
  const columns = [
    column(() => [1, 0]),
    ...shapes.map((shape) =>
      column(({ omega }) => permittivityOf({ epsilon: 0, poles: [{ ...shape, weight: 1 }] }, omega)),
    ),
  ]
  const curvature = columns.map((a) => columns.map((b) => dot(a, b)))
  const descent = columns.map((a) => dot(a, wanted))
  const weighed = (free: readonly number[]): number[] => {
    const weights = free.length > 0 && solveNormalEquations({ curvature, descent, free }, 1e-12)
    if (!weights) return columns.map(() => 0)
    const shares = free.map((n) => weights[n] * Math.sqrt(curvature[n][n]))
    return shares.every((share) => share >= 0)
      ? weights
      : weighed(free.toSpliced(shares.indexOf(Math.min(...shares)), 1))
  }
  const [constant, ...weights] = weighed([...columns.keys()])
  return { epsilon: 1 + constant, poles: shapes.map((shape, n) => ({ ...shape, weight: weights[n] })) }
}
