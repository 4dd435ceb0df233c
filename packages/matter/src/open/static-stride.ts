/**
 * One long step under a static master equation, with the means of sparse operators at any time within it. The vectors Fₙ(𝓛)ρ of a
 * Faber series are the same for all durations, and only their coefficients differ. So the means of those vectors, noted as the
 * recurrence passes, give ⟨O⟩(τ) = Σ aₙ(τ) tr(O Fₙρ), and likewise its integral, without another product.
 */
import { boxOf, type Kernel, kernel, type Program, type View } from '@psilux/kernels'
import type { QuantumOperator } from '../operators/quantum-operator.ts'
import type { OpenDynamics } from './density-evolution.ts'
import { FaberSeries, MOST_TERMS, type Rectangle } from './faber-series.ts'
import { FollowedMeans } from './followed-means.ts'
import { Liouvillian } from './liouvillian.ts'

/** A step of packed matrices from one array to another, within which means can be read. It keeps no state of its own. */
export class StaticStride {
  /** How many of the given steps it covers: a power of two. */
  readonly steps: number
  private readonly rectangle: Rectangle
  private readonly whole = new FaberSeries()
  private readonly partial = new FaberSeries()
  /** The weights of the vectors in an integral. */
  private readonly weights = new Float64Array(MOST_TERMS + 3)
  /** Two vectors of the recurrence, of even and of odd degree. */
  private readonly vectors: readonly View[]
  private readonly means = new FollowedMeans()
  /** aₙ and q for the next two degrees. */
  private readonly table: View
  private readonly begin: Program
  private readonly twoDegrees: Program

  /** Whether one series covers a duration, as it must for a single step. */
  static covers(dynamics: OpenDynamics, duration: number): boolean {
    const series = new FaberSeries()
    series.fit(dynamics.rectangle, duration)
    return dynamics.isStatic && series.parts === 1
  }

  /** It covers as many steps as one series can, up to `mostSteps`, which is a power of two. */
  constructor(
    dynamics: OpenDynamics,
    arrays: { readonly start: View; readonly end: View },
    private readonly step: number,
    mostSteps: number,
  ) {
    const { engine } = dynamics.context
    const { start, end } = arrays
    const { whole } = this
    this.rectangle = dynamics.rectangle
    this.steps = mostSteps
    while (this.steps > 1 && !StaticStride.covers(dynamics, this.steps * step)) this.steps /= 2
    whole.fit(this.rectangle, this.steps * step)
    const liouvillian = new Liouvillian(engine, { ...dynamics.generator, terms: [] }, start.box.hi[0])
    const [even, odd] = [liouvillian.array(), liouvillian.array()]
    this.vectors = [even, odd]
    this.table = engine.array(boxOf(2, 2))
    const degree = (last: View, next: View, row: number): Kernel[] => {
      const [coefficient, q] = [0, 1].map((n) => this.table.slice(0, row).slice(0, n))
      return liouvillian.apply(last, (product) => {
        const value = product
          .minus(last.times(whole.centre))
          .times(1 / whole.capacity)
          .minus(next.times(q))
        return [next.set(value), end.add(value.times(coefficient))]
      })
    }
    this.begin = engine.program([
      kernel(liouvillian.box, [even.set(start), odd.set(0), end.set(start.times(whole.coefficients[0]))]),
    ])
    this.twoDegrees = engine.program([...degree(even, odd, 0), ...degree(odd, even, 1)])
  }

  /** Follows a Hermitian operator from the next {@link run} on. True if it did not already. */
  follow(operator: QuantumOperator): boolean {
    return this.means.follow(operator)
  }

  /** Takes the step. */
  run(): void {
    const { terms, coefficients, flattening } = this.whole
    const { data } = this.table
    this.begin.run()
    this.note(0)
    for (let degree = 1; degree < terms; degree += 2) {
      data[0] = coefficients[degree]
      data[1] = flattening
      data[2] = coefficients[degree + 1]
      data[3] = degree === 1 ? 2 * flattening : flattening
      this.twoDegrees.run()
      this.note(degree)
      this.note(degree + 1)
    }
  }

  /** Adds to `sums` each matrix's mean of a followed operator after some of the steps, or its integral over them. */
  addMeans(sums: Float64Array, operator: QuantumOperator, steps: number, isIntegral: boolean): void {
    const series = steps === this.steps ? this.whole : this.partial
    if (series === this.partial) series.fit(this.rectangle, steps * this.step)
    const { coefficients, capacity, centre, flattening } = series
    const { weights } = this
    const { terms } = this.whole
    // Clenshaw's terms at z = 0 are the coefficients of (exp(τz) − 1)/z, one degree down.
    weights.fill(0)
    for (let n = terms; isIntegral && n > 0; n--)
      weights[n - 1] = (coefficients[n] - centre * weights[n]) / capacity - flattening * weights[n + 1]
    const factors = isIntegral ? weights : coefficients
    const means = this.means.of(operator)
    for (let matrix = 0; matrix < sums.length; matrix++)
      for (let n = terms; n >= 0; n--) sums[matrix] += factors[n] * means[n * sums.length + matrix]
  }

  private note(degree: number): void {
    this.means.note(degree, this.vectors[degree % 2])
  }
}
