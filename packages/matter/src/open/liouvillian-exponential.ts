/**
 * ρ ← exp(τ𝓛)ρ to round-off, for any τ ≥ 0. It is summed as a Faber series.
 *
 * Since |tr(ρLρL†)| ≤ ½ tr(ρ(L†L + LL†)ρ), the jumps' field of values lies in a disc round −‖ΣL†L‖, and the Hamiltonian moves that
 * disc up and down. Gershgorin's theorem bounds both.
 */
import type { Interval } from '@psilux/core'
import { type Engine, type Kernel, kernel, type View } from '@psilux/kernels'
import { maxNorm } from '@psilux/numerics'
import type { QuantumOperator } from '../operators/quantum-operator.ts'
import { FaberRecurrence, type RecurrencePrograms } from './faber-recurrence.ts'
import type { Rectangle } from './faber-series.ts'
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
  private readonly recurrence: FaberRecurrence
  private readonly staticFrequency: number
  private readonly terms: readonly { readonly width: number; readonly factors: ArrayLike<number> }[]
  private readonly programs: RecurrencePrograms

  /** It acts on packed `matrices`, and adds their integral over time to any `integral`. */
  constructor(engine: Engine, generator: Generator, matrices: View, integral?: View) {
    const liouvillian = new Liouvillian(engine, generator, matrices.box.hi[0])
    const { box } = liouvillian
    const rectangle = rectangleOf(generator)
    this.staticFrequency = rectangle.frequency
    this.recurrence = new FaberRecurrence(engine, rectangle)
    this.terms = generator.terms.map(({ operator, factor }) => ({ width: widthOf(operator), factors: factor.data }))
    const sums = [liouvillian.array(), liouvillian.array()]
    const { scale, shift } = this.recurrence
    const step = (parity: number): Kernel[] => {
      const [last, next] = [sums[parity], sums[1 - parity]]
      const [coefficient, q, weight] = this.recurrence.weights(parity)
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
    let frequency = this.staticFrequency
    for (const { width, factors } of this.terms) frequency += width * maxNorm(factors)
    // The guard names what is not finite, which a series without end would keep it from.
    if (!Number.isFinite(frequency)) frequency = this.staticFrequency
    this.products += this.recurrence.run(this.programs, duration, frequency)
  }
}
