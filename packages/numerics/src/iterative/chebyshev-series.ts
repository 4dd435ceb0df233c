import type { ComplexNumber, Propagation } from '@psilux/core'
import {
  boxOf,
  Complex,
  type ComplexView,
  type Engine,
  type Kernel,
  kernel,
  type Program,
  type View,
} from '@psilux/kernels'

/**
 * Σ cₖTₖ(X)ψ by Clenshaw's recurrence (Clenshaw 1955), where X is the Hamiltonian with its spectrum mapped to [−1, 1].
 * It takes no inner product and a fixed number of terms, so a whole series is two calls.
 */
export class ChebyshevSeries {
  private readonly recurrence: Program
  private readonly ending: Program
  private readonly rounds: number
  private readonly tally: Propagation['tally']

  /** `use` gives the kernels that consume the result; they may overwrite ψ. */
  constructor(
    { hamiltonian, psi, box, scratch, tally }: Propagation,
    coefficients: readonly ComplexNumber[],
    use: (result: ComplexView) => Kernel[],
    engine: Engine,
  ) {
    const { lower, upper } = hamiltonian.spectrum
    const [centre, radius] = [(upper + lower) / 2, (upper - lower) / 2]
    const [next, afterNext] = [scratch(), scratch()]
    /** into ← cψ + factor·X·from − into */
    const term = (c: Complex, factor: number, from: ComplexView, into: ComplexView): Kernel[] =>
      hamiltonian.apply(from, (h) =>
        into.set(
          psi
            .times(c)
            .plus(h.minus(from.times(centre)).times(factor / radius))
            .minus(into),
        ),
      )
    this.tally = tally
    this.rounds = Math.max(1, Math.ceil((coefficients.length - 1) / 2))
    const descending = (first: number): Complex => {
      const part = (which: number): View =>
        engine
          .array(boxOf(this.rounds))
          .fill(([round]) => coefficients[first - 2 * round]?.[which] ?? 0)
          .sweep(0)
      return new Complex(part(0), part(1))
    }
    this.recurrence = engine.program([
      ...term(descending(2 * this.rounds), 2, next, afterNext),
      ...term(descending(2 * this.rounds - 1), 2, afterNext, next),
    ])
    const zero = new Complex(0)
    this.ending = engine.program([
      ...term(new Complex(...coefficients[0]), 1, next, afterNext),
      ...use(afterNext),
      kernel(box, [...next.set(zero), ...afterNext.set(zero)]),
    ])
  }

  run(): void {
    this.recurrence.run(this.rounds)
    this.ending.run()
    this.tally(2 * this.rounds + 1)
  }
}
