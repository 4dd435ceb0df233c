/**
 * Fits ε(ω) = ε∞ + Σ w/(ω₀² − ω² − iγω) with ε∞ ≥ 1 and w, γ ≥ 0, so that the medium is causal and passive. The weights
 * enter linearly and are solved for at each trial (Golub and Pereyra 1973); the poles are added one by one from a table,
 * and moved by a pattern search. Frequencies are in units of the band's highest.
 */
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

/** Faster poles would shorten the time step, and within the band they look like ε∞. */
const FASTEST = 8
const MOST_SWEEPS = 400

/** Errors are relative to |ε|, or to 1 where ε passes through zero. */
const scaleOf = ({ re, im }: Target): number => Math.max(1, Math.hypot(re, im))

const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, value, n) => sum + value * b[n], 0)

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

/** Scales each resonance and damping, and both together, while that helps. Zeros stay: a Drude or a lossless pole remains one. */
function polish(start: Candidate, targets: readonly Target[]): Candidate {
  let best = start
  for (let sweep = 0, stride = 0.25; sweep < MOST_SWEEPS && stride > 2e-3; sweep++) {
    const before = best.cost
    for (const n of best.poles.keys()) {
      for (const [along, across] of [
        [0.25, 0],
        [-0.25, 0],
        [0, 1],
        [0, -1],
        [0.25, -1],
        [-0.25, 1],
      ]) {
        const { resonance, damping } = best.poles[n]
        const moved = {
          resonance: resonance * Math.exp(stride * along),
          damping: damping * Math.exp(stride * across),
          weight: 0,
        }
        if (
          Math.max(moved.resonance, moved.damping) > FASTEST ||
          (moved.resonance === resonance && moved.damping === damping)
        )
          continue
        const trial = weigh(best.poles.with(n, moved), targets)
        if (trial.cost < best.cost) best = trial
      }
    }
    if (best.cost > 0.999 * before) stride /= 2
  }
  return { ...best, poles: best.poles.filter(({ weight }) => weight > 0) }
}

/** The best fits with no pole, one pole, and so on. */
export function* fits(targets: readonly Target[]): Generator<Candidate, never> {
  const lowest = Math.min(...targets.map(({ omega }) => omega))
  const isLossy = targets.some(({ im }) => im > 0)
  const resonances = Array.from({ length: 40 }, (_, n) => (lowest / 4) * ((4 * FASTEST) / lowest) ** ((n + 0.5) / 40))
  const table: Shape[] = [
    ...(isLossy ? [0.003, 0.03, 0.3, 3] : [0]).map((share) => ({ resonance: 0, damping: share * lowest })),
    ...resonances.flatMap((resonance) => {
      const isOutside = resonance < 0.98 * lowest || resonance > 1.02
      return [...(isOutside ? [0] : []), ...(isLossy ? [0.02, 0.1, 0.3, 0.9] : [])].map((share) => ({
        resonance,
        damping: share * resonance,
      }))
    }),
  ]
  const byCost = (a: Candidate, b: Candidate): number => a.cost - b.cost
  const extended = (shapes: readonly Shape[]): Candidate =>
    polish(table.map((shape) => weigh([...shapes, shape], targets)).sort(byCost)[0], targets)
  for (let best = weigh([], targets); ; ) {
    yield best
    best = extended(best.poles)
    // An early pole had to stand for several, so each gets the chance to be replaced.
    for (let n = best.poles.length - 2; n >= 0; n--) best = [best, extended(best.poles.toSpliced(n, 1))].sort(byCost)[0]
  }
}
