/** The weights of poles whose places are given. They enter linearly, and so are solved for (Golub and Pereyra 1973). */
import { dot } from '@psilux/numerics'
import { Matrix, solve } from 'ml-matrix'

/** A term weight/(resonance² − ω² − i damping ω) of the relative permittivity. */
export interface Pole {
  readonly weight: number
  readonly resonance: number
  readonly damping: number
}

/** What the poles add to the relative permittivity at an angular frequency. */
export function susceptibility(poles: readonly Pole[], omega: number): { re: number; im: number } {
  const sum = { re: 0, im: 0 }
  for (const { weight, resonance, damping } of poles) {
    const [detuning, loss] = [resonance ** 2 - omega ** 2, damping * omega]
    sum.re += (weight * detuning) / (detuning ** 2 + loss ** 2)
    sum.im += (weight * loss) / (detuning ** 2 + loss ** 2)
  }
  return sum
}

/** The permittivity at one frequency. */
export interface Target {
  readonly omega: number
  readonly re: number
  readonly im: number
}

/** A fit, and its mean square relative error. */
export interface Candidate {
  readonly epsilon: number
  readonly poles: readonly Pole[]
  readonly cost: number
}

type Shape = Omit<Pole, 'weight'>

/** Errors are relative to |ε|, or to 1 where ε passes through zero. */
const scaleOf = ({ re, im }: Target): number => Math.max(1, Math.hypot(re, im))

/** Least squares, dropping the terms whose weight would be negative. */
export function weigh(shapes: readonly Shape[], targets: readonly Target[]): Candidate {
  const column = (value: (target: Target) => { re: number; im: number }): number[] =>
    targets.flatMap((target) => Object.values(value(target)).map((part) => part / scaleOf(target)))
  const wanted = column(({ re, im }) => ({ re: re - 1, im }))
  const columns = [
    column(() => ({ re: 1, im: 0 })),
    ...shapes.map((shape) => column(({ omega }) => susceptibility([{ ...shape, weight: 1 }], omega))),
  ]
  const gram = columns.map((a) => columns.map((b) => dot(a, b)))
  const overlaps = columns.map((a) => dot(a, wanted))
  const weights = columns.map(() => 0)
  for (let kept = columns.map((_, n) => n); kept.length > 0; ) {
    const normal = new Matrix(kept.map((i) => kept.map((j) => gram[i][j] * (i === j ? 1 + 1e-12 : 1))))
    const solution = solve(normal, Matrix.columnVector(kept.map((i) => overlaps[i]))).to1DArray()
    const shares = solution.map((weight, n) => weight * Math.sqrt(gram[kept[n]][kept[n]]))
    if (shares.every((share) => share >= 0)) {
      for (const [n, i] of kept.entries()) weights[i] = solution[n]
      break
    }
    kept = kept.toSpliced(shares.indexOf(Math.min(...shares)), 1)
  }
  const misses = wanted.map((value, row) => value - columns.reduce((sum, one, n) => sum + weights[n] * one[row], 0))
  const cost = dot(misses, misses) / targets.length
  return {
    epsilon: 1 + weights[0],
    poles: shapes.map((shape, n) => ({ ...shape, weight: weights[n + 1] })),
    cost: Number.isFinite(cost) ? cost : Infinity,
  }
}
