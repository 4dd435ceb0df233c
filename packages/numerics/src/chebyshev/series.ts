/**
 * Polynomials of a Hermitian operator H in Chebyshev's basis, T₀ = 1, T₁ = X, Tₖ₊₁ = 2XTₖ − Tₖ₋₁, where X is H with its
 * spectrum mapped to [−1, 1]. They are stable as long as the spectrum lies within its stated bounds.
 */
import { brief, type ComplexNumber, type Hamiltonian, refuse } from '@psilux/core'
import {
  type Box,
  boxOf,
  Complex,
  ComplexView,
  type Engine,
  type Expr,
  type Kernel,
  kernel,
  type Program,
} from '@psilux/kernels'

const MOST_TERMS = 100_000

/** An operator, and the states that a polynomial in it acts on. A propagator's `Propagation` is one. */
export interface ChebyshevOperand {
  /** H, and the bounds of its spectrum. */
  readonly hamiltonian: Pick<Hamiltonian, 'apply' | 'spectrum'>
  /** The states. */
  readonly psi: ComplexView
  /** Their points. */
  readonly box: Box
  /** A new array of zeros like them. */
  scratch(): ComplexView
  /** Is told of the products with H. */
  tally?(products: number): void
}

/** Refuses a series too long to be meant. `angle` is how far a step turns the spectrum. */
export function requireShortSeries(terms: number, angle: number): void {
  if (terms <= MOST_TERMS) return
  refuse(
    `A step turns the spectrum by ${brief(angle, 3)} radians, which takes over ${MOST_TERMS} products with the Hamiltonian.`,
    'Take a shorter step, or cap the potential where the wave function does not reach.',
  )
}

/** The recurrence's next term, scale × (H − centre) × current − previous, from `image` = H × current. */
export const chebyshevTerm = (
  image: Complex,
  current: Complex,
  previous: Complex,
  centre: number | Expr,
  scale: number | Expr,
): Complex => image.minus(current.times(centre)).times(scale).minus(previous)

const pairsIn = ({ length }: readonly ComplexNumber[]): number => Math.max(1, Math.floor(length / 2))

/** Σ cₖTₖ(X)ψ by Clenshaw's recurrence (Clenshaw 1955). It takes no inner product, so a whole series is two calls. */
export class ChebyshevSeries {
  private readonly recurrence: Program
  private readonly ending: Program
  private readonly tally: ChebyshevOperand['tally']
  /** c₀, and the others from the last one down, by pair and by place in the pair. */
  private readonly constant: ComplexView
  private readonly descending: ComplexView
  private pairs = 0

  /** `use` gives the kernels that consume the result; they may overwrite ψ. */
  constructor(
    { hamiltonian, psi, box, scratch, tally }: ChebyshevOperand,
    coefficients: readonly ComplexNumber[],
    use: (result: ComplexView) => Kernel[],
    engine: Engine,
  ) {
    const { lower, upper } = hamiltonian.spectrum
    const [centre, radius] = [(upper + lower) / 2, (upper - lower) / 2]
    const [next, afterNext] = [scratch(), scratch()]
    /** into ← cψ + factor·X·from − into */
    const term = (c: Complex, factor: number, from: ComplexView, into: ComplexView): Kernel[] =>
      hamiltonian.apply(from, (h) => into.set(psi.times(c).plus(chebyshevTerm(h, from, into, centre, factor / radius))))
    this.tally = tally
    this.constant = new ComplexView(engine.scalar(), engine.scalar())
    this.descending = engine.complexArray(boxOf(pairsIn(coefficients), 2))
    const [even, odd] = [0, 1].map((place) => this.descending.map((part) => part.slice(1, place).sweep(0)))
    this.recurrence = engine.program([...term(even, 2, next, afterNext), ...term(odd, 2, afterNext, next)])
    const zero = new Complex(0)
    this.ending = engine.program([
      ...term(this.constant, 1, next, afterNext),
      ...use(afterNext),
      kernel(box, [...next.set(zero), ...afterNext.set(zero)]),
    ])
    this.setCoefficients(coefficients)
  }

  /** Takes other coefficients. Those beyond the first series' length are left out. */
  setCoefficients(coefficients: readonly ComplexNumber[]): void {
    this.pairs = Math.min(pairsIn(coefficients), this.descending.re.box.hi[0])
    for (const [part, name] of (['re', 'im'] as const).entries()) {
      this.constant[name].data[0] = coefficients[0][part]
      this.descending[name].fill(([pair, place]) => coefficients[2 * (this.pairs - pair) - place]?.[part] ?? 0)
    }
  }

  run(): void {
    this.recurrence.run(this.pairs)
    this.ending.run()
    this.tally?.(2 * this.pairs + 1)
  }
}
