/** Solves Ax = b for any complex A by stabilised biconjugate gradients (van der Vorst 1992). */
import {
  type Box,
  boxOf,
  Complex,
  type ComplexView,
  type Engine,
  type Kernel,
  kernel,
  type Program,
  type Statement,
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

/** Where each number lies. The first six are complex. */
const [RHO, SIGMA, SLOPE, ALPHA, OMEGA, BETA, STEEPNESS, RESIDUAL, SIZE] = [0, 2, 4, 6, 8, 10, 12, 13, 14]

export class BiconjugateGradients extends LinearSolver {
  private readonly numbers: Float64Array | Float32Array
  private readonly programs: Readonly<Record<'start' | 'turn' | 'smooth' | 'advance', Program>>

  constructor(engine: Engine, { box, operator, right, unknown, scratch }: ComplexSystem) {
    super()
    const numbers = engine.array(boxOf(SIZE + 1))
    const real = (at: number) => numbers.slice(0, at)
    const complex = (at: number): Complex => new Complex(real(at), real(at + 1))
    const sum = (at: number, { re, im }: Complex): Statement[] => [real(at).sum(re), real(at + 1).sum(im)]
    const [residual, shadow, direction, image, slope] = [scratch(), scratch(), scratch(), scratch(), scratch()]
    const [alpha, omega, beta] = [ALPHA, OMEGA, BETA].map(complex)
    const left = (value: Complex, against: Complex): Statement[] => [
      ...residual.set(value),
      ...sum(RHO, against.conjugate().times(value)),
      real(RESIDUAL).sum(value.abs2()),
    ]
    const rest = residual.minus(slope.times(omega))
    this.numbers = numbers.data
    this.programs = {
      start: engine.program(
        operator(unknown, (result) => {
          const miss = right.minus(result)
          return [...left(miss, miss), ...shadow.set(miss), real(SIZE).sum(right.abs2())]
        }),
      ),
      turn: engine.program([
        kernel(box, direction.set(residual.plus(direction.minus(image.times(omega)).times(beta)))),
        ...operator(direction, (result) => [...image.set(result), ...sum(SIGMA, shadow.conjugate().times(result))]),
      ]),
      smooth: engine.program([
        kernel(box, residual.set(residual.minus(image.times(alpha)))),
        ...operator(residual, (result) => [
          ...slope.set(result),
          ...sum(SLOPE, result.conjugate().times(residual)),
          real(STEEPNESS).sum(result.abs2()),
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
    const { numbers: n, programs } = this
    let products = 0
    n[BETA] = n[BETA + 1] = 0
    while (this.residual > goal && products < maxProducts) {
      programs.turn.run()
      products++
      if (!this.divide(ALPHA, RHO, SIGMA)) break
      programs.smooth.run()
      products++
      n[OMEGA] = n[SLOPE] / (n[STEEPNESS] || 1)
      n[OMEGA + 1] = n[SLOPE + 1] / (n[STEEPNESS] || 1)
      programs.advance.run()
      // β = (ρ′/ρ)(α/ω), and α = ρ/σ.
      if (!(this.divide(BETA, RHO, SIGMA) && this.divide(BETA, BETA, OMEGA))) break
    }
    return products
  }

  get residual(): number {
    return this.numbers[RESIDUAL] === 0 ? 0 : Math.sqrt(this.numbers[RESIDUAL] / this.numbers[SIZE])
  }

  private divide(quotient: number, top: number, bottom: number): boolean {
    const { numbers: n } = this
    const square = n[bottom] ** 2 + n[bottom + 1] ** 2
    if (!(square > 0)) return false
    const re = (n[top] * n[bottom] + n[top + 1] * n[bottom + 1]) / square
    n[quotient + 1] = (n[top + 1] * n[bottom] - n[top] * n[bottom + 1]) / square
    n[quotient] = re
    return true
  }
}
