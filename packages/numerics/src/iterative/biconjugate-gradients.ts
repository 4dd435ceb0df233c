/**
 * Ax = b for any complex A, by stabilised biconjugate gradients (van der Vorst 1992), whose names ρ, α, ω and β it keeps.
 * An iteration takes two products. It can break down, and must then start again.
 */
import {
  type Box,
  type Complex,
  ComplexView,
  type Engine,
  type Kernel,
  kernel,
  type Program,
  type Statement,
  type View,
} from '@psilux/kernels'
import { LinearSolver, type LinearSystem } from './linear-solver.ts'

/** The kernels that hand Ax to `use`. */
type Operator = (x: ComplexView, use: (result: Complex) => Statement[]) => Kernel[]

/** Ax = b on a box. The operator's kernels are fused with the method's. */
interface ComplexSystem extends LinearSystem<ComplexView, Operator, Complex> {
  readonly box: Box
  /** A new array that the operator can act on. */
  scratch(): ComplexView
}

/** quotient ← top/bottom, for complex scalars. False if that is a division by zero. */
function divide(quotient: ComplexView, top: ComplexView, bottom: ComplexView): boolean {
  const square = bottom.re.data[0] ** 2 + bottom.im.data[0] ** 2
  if (!(square > 0)) return false
  const re = (top.re.data[0] * bottom.re.data[0] + top.im.data[0] * bottom.im.data[0]) / square
  quotient.im.data[0] = (top.im.data[0] * bottom.re.data[0] - top.re.data[0] * bottom.im.data[0]) / square
  quotient.re.data[0] = re
  return true
}

export class BiconjugateGradients extends LinearSolver {
  /** σ = ⟨shadow|A direction⟩, and `overlap` = ⟨Ar|r⟩ for the residual r. */
  private readonly numbers: Readonly<Record<'rho' | 'sigma' | 'overlap' | 'alpha' | 'omega' | 'beta', ComplexView>>
  /** ‖Ar‖², ‖r‖² and ‖b‖². */
  private readonly squares: Readonly<Record<'slope' | 'residual' | 'right', View>>
  private readonly programs: Readonly<Record<'start' | 'turn' | 'smooth' | 'advance', Program>>

  constructor(engine: Engine, { box, operator, right, unknown, scratch }: ComplexSystem) {
    super()
    const scalar = (): ComplexView => new ComplexView(engine.scalar(), engine.scalar())
    const [rho, sigma, overlap, alpha, omega, beta] = Array.from({ length: 6 }, scalar)
    const squares = { slope: engine.scalar(), residual: engine.scalar(), right: engine.scalar() }
    const [residual, shadow, direction, image, slope] = [scratch(), scratch(), scratch(), scratch(), scratch()]
    const left = (value: Complex, against: Complex): Statement[] => [
      ...residual.set(value),
      ...rho.sum(against.conjugate().times(value)),
      squares.residual.sum(value.abs2()),
    ]
    const rest = residual.minus(slope.times(omega))
    this.numbers = { rho, sigma, overlap, alpha, omega, beta }
    this.squares = squares
    this.programs = {
      start: engine.program(
        operator(unknown, (result) => {
          const miss = right.minus(result)
          return [...left(miss, miss), ...shadow.set(miss), squares.right.sum(right.abs2())]
        }),
      ),
      turn: engine.program([
        kernel(box, direction.set(residual.plus(direction.minus(image.times(omega)).times(beta)))),
        ...operator(direction, (result) => [...image.set(result), ...sigma.sum(shadow.conjugate().times(result))]),
      ]),
      smooth: engine.program([
        kernel(box, residual.set(residual.minus(image.times(alpha)))),
        ...operator(residual, (result) => [
          ...slope.set(result),
          ...overlap.sum(result.conjugate().times(residual)),
          squares.slope.sum(result.abs2()),
        ]),
      ]),
      advance: engine.program([
        kernel(box, [...unknown.add(direction.times(alpha).plus(residual.times(omega))), ...left(rest, shadow)]),
      ]),
    }
  }

  start(): number {
    this.programs.start.run()
    return this.residual
  }

  reduce(goal: number, maxProducts: number): number {
    const { programs, squares } = this
    const { rho, sigma, overlap, alpha, omega, beta } = this.numbers
    let products = 0
    beta.re.data[0] = beta.im.data[0] = 0
    while (this.residual > goal && products < maxProducts) {
      programs.turn.run()
      products++
      if (!divide(alpha, rho, sigma)) break
      programs.smooth.run()
      products++
      omega.re.data[0] = overlap.re.data[0] / (squares.slope.data[0] || 1)
      omega.im.data[0] = overlap.im.data[0] / (squares.slope.data[0] || 1)
      programs.advance.run()
      // β = (ρ′/ρ)(α/ω), and α = ρ/σ.
      if (!(divide(beta, rho, sigma) && divide(beta, beta, omega))) break
    }
    return products
  }

  get residual(): number {
    const { residual, right } = this.squares
    return residual.data[0] === 0 ? 0 : Math.sqrt(residual.data[0] / right.data[0])
  }
}
