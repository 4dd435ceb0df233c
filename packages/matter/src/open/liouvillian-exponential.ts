/**
 * ρ ← exp(τ𝓛)ρ to round-off, for any τ ≥ 0. Clenshaw's recurrence sums a Faber series,
 *
 *     bₙ = aₙρ + xbₙ₊₁ − qbₙ₊₂,   x = (𝓛 − c)/γ,
 *
 * with 2q in the last step, whose b₀ is the result. The same terms give ∫ρ dt = Σ Fₙ₋₁(0) bₙ/γ.
 *
 * Since |tr(ρLρL†)| ≤ ½ tr(ρ(L†L + LL†)ρ), the jumps' field of values lies in a disc round −‖ΣL†L‖, and the Hamiltonian moves that
 * disc up and down. Gershgorin's theorem bounds both.
 */
import type { Interval } from '@psilux/core'
import { boxOf, type Engine, type Kernel, kernel, type Program, type View } from '@psilux/kernels'
import { maxNorm } from '@psilux/numerics'
import type { QuantumOperator } from '../operators/quantum-operator.ts'
import { FaberSeries, MOST_TERMS, type Rectangle } from './faber-series.ts'
import { type Generator, Liouvillian, sumOver } from './liouvillian.ts'

/** Bounds on the eigenvalues of a Hermitian operator. */
export function eigenvalueBounds({ size, sparse: { starts, columns, re, im } }: QuantumOperator): Interval {
  let [lower, upper] = [Infinity, -Infinity]
  for (let row = 0; row < size; row++) {
    let [centre, radius] = [0, 0]
    for (let n = starts[row]; n < starts[row + 1]; n++) {
      if (columns[n] === row) centre = re[n]
      else radius += Math.hypot(re[n], im[n])
    }
    lower = Math.min(lower, centre - radius)
    upper = Math.max(upper, centre + radius)
  }
  return { lower, upper }
}

/** A bound on the difference of any two of them. */
export function widthOf(operator: QuantumOperator): number {
  const { lower, upper } = eigenvalueBounds(operator)
  return upper - lower
}

/** The field of values of a Liouvillian, without its changing terms. */
export function rectangleOf(generator: Omit<Generator, 'terms'>): Rectangle {
  const leaving = sumOver(generator, (jump) => jump.dagger().times(jump))
  const arriving = sumOver(generator, (jump) => jump.times(jump.dagger()))
  const largest = (operator: QuantumOperator): number => Math.max(0, eigenvalueBounds(operator).upper)
  const [loss, growth] = [largest(leaving.plus(generator.decay ?? 0)), largest(arriving.minus(leaving)) / 2]
  const frequency = widthOf(generator.hamiltonian) + loss + growth
  return { damping: 2 * loss + growth, growth, frequency, isRounded: true }
}

export class LiouvillianExponential {
  /** The products with 𝓛 so far. */
  products = 0
  private readonly series = new FaberSeries()
  private readonly rectangle: Rectangle
  private readonly staticFrequency: number
  private readonly terms: readonly { readonly width: number; readonly factors: ArrayLike<number> }[]
  private fitted = Number.NaN
  /** For each step of the recurrence: aₙ, q, and the weight of bₙ in the integral. */
  private readonly table: View
  /** 1/γ and c/γ. */
  private readonly ellipse: View
  private readonly programs: Readonly<Record<'begin' | 'recurrence' | 'end', Program>>

  /** It acts on packed `matrices`, and adds their integral over time to any `integral`. */
  constructor(engine: Engine, generator: Generator, matrices: View, integral?: View) {
    const liouvillian = new Liouvillian(engine, generator, matrices.box.hi[0])
    const { box } = liouvillian
    this.rectangle = rectangleOf(generator)
    this.staticFrequency = this.rectangle.frequency
    this.terms = generator.terms.map(({ operator, factor }) => ({ width: widthOf(operator), factors: factor.data }))
    this.table = engine.array(boxOf(MOST_TERMS / 2, 2, 3))
    this.ellipse = engine.array(boxOf(2))
    const sums = [liouvillian.array(), liouvillian.array()]
    const [scale, shift] = [0, 1].map((n) => this.ellipse.slice(0, n))
    const step = (parity: number): Kernel[] => {
      const [last, next] = [sums[parity], sums[1 - parity]]
      const [coefficient, q, weight] = [0, 1, 2].map((n) => this.table.slice(2, n).slice(1, parity).sweep(0))
      return liouvillian.apply(last, (product) => {
        const value = product
          .times(scale)
          .plus(matrices.times(coefficient).minus(last.times(shift)).minus(next.times(q)))
        return [next.set(value), ...(integral ? [integral.add(value.times(weight))] : [])]
      })
    }
    this.programs = {
      begin: engine.program([...liouvillian.assemble, ...sums.map((sum) => kernel(box, [sum.set(0)]))]),
      recurrence: engine.program([...step(0), ...step(1)]),
      end: engine.program([kernel(box, [matrices.set(sums[0])])]),
    }
  }

  /** Acts for a duration, with the present factors of the terms. */
  run(duration: number): void {
    const { series, rectangle, programs } = this
    let frequency = this.staticFrequency
    for (const { width, factors } of this.terms) frequency += width * maxNorm(factors)
    // The guard names what is not finite, which a series without end would keep it from.
    if (!Number.isFinite(frequency)) frequency = this.staticFrequency
    if (duration !== this.fitted || frequency !== rectangle.frequency) {
      rectangle.frequency = frequency
      this.fit(duration)
    }
    for (let part = 0; part < series.parts; part++) {
      programs.begin.run()
      programs.recurrence.run(series.terms / 2)
      programs.end.run()
    }
    this.products += series.parts * series.terms
  }

  private fit(duration: number): void {
    const { series } = this
    const { data } = this.table
    series.fit(this.rectangle, duration)
    this.fitted = duration
    this.ellipse.data[0] = 1 / series.capacity
    this.ellipse.data[1] = series.centre / series.capacity
    for (let n = series.terms - 1, row = 0; n >= 0; n--, row += 3) {
      data[row] = series.coefficients[n]
      data[row + 1] = (n === 0 ? 2 : 1) * series.flattening
      data[row + 2] = n === 0 ? 0 : series.atZero[n - 1] / series.capacity
    }
  }
}
