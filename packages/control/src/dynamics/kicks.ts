/**
 * What a field does in one step: ψ ← exp(iΣθₘQₘ)ψ, where Qₘ is a dipole and θₘ = ∫Eₘ dt/ħ. With the costate χ defined
 * by δ(cost) = Re⟨χ|δψ⟩, each factor gives ∂(cost)/∂θₘ = −Im⟨χ|Qₘ|ψ⟩ exactly.
 */
import { orbitalsOf, PsiluxError } from '@psilux/core'
import { type Box, boxOf, Complex, type ComplexView, type Expr, type Kernel, kernel, type View } from '@psilux/kernels'
import type { ControlledSystem, Operator } from './controlled-system.ts'

/** The terms of a Taylor series that reach round-off for an angle of up to 1. */
const MOST_TERMS = 20
const MOST_ANGLE = 1000

/** One unitary factor of a step, made of operators that commute. */
export interface Kick {
  /** Acts on ψ. */
  forward(angles: Float64Array): void
  /** With ψ as `forward` left it: adds the derivative by each angle to `slopes`, and takes χ back through the factor. */
  backward(angles: Float64Array, slopes: Float64Array): void
}

/** The states and their costates. */
export interface Blocks {
  readonly psi: ComplexView
  readonly chi: ComplexView
}

/** Operators that are all diagonal, as on a grid. */
export class PhaseKick implements Kick {
  private readonly weights: View['data']
  private readonly sums: View['data']
  private readonly programs

  constructor(system: ControlledSystem, { psi, chi }: Blocks, diagonals: readonly Float64Array[]) {
    const { engine } = system.context
    const box = system.boxOf(psi)
    const all: Box = { lo: box.lo, hi: box.hi.with(0, diagonals.length) }
    const values = engine.array(all)
    for (const [m, diagonal] of diagonals.entries()) values.data.set(diagonal, m * system.size)
    const [weights, sums] = [0, 1].map(() => engine.array(boxOf(diagonals.length)))
    const byOperator = (list: View): View => list.arrange(all.lo.map((_, axis) => (axis === 0 ? 0 : null)))
    const [mixed, density] = [0, 1].map(() => engine.array(system.matter.bare.box))
    const mix = kernel(all, [mixed.sum(values.times(byOperator(weights)))])
    const project = (value: Expr): Kernel[] => [
      kernel(box, [density.sum(value)]),
      kernel(all, [byOperator(sums).sum(values.times(density))]),
    ]
    this.weights = weights.data
    this.sums = sums.data
    this.programs = {
      forward: engine.program([mix, kernel(box, psi.set(psi.times(Complex.phase(mixed))))]),
      backward: engine.program([
        ...project(psi.conjugate().times(chi).im),
        mix,
        kernel(box, chi.set(chi.times(Complex.phase(mixed).conjugate()))),
      ]),
      measure: engine.program(project(psi.abs2())),
      inject: engine.program([mix, kernel(box, chi.add(psi.times(mixed.times(2))))]),
    }
  }

  forward(angles: Float64Array): void {
    this.weights.set(angles)
    this.programs.forward.run()
  }

  backward(angles: Float64Array, slopes: Float64Array): void {
    this.weights.set(angles)
    this.programs.backward.run()
    for (let m = 0; m < slopes.length; m++) slopes[m] += this.sums[m]
  }

  /** ⟨Qₘ⟩ for each operator, in an array that is reused. */
  measure(): ArrayLike<number> {
    this.programs.measure.run()
    return this.sums
  }

  /** Adds to χ what a cost of Σ weightₘ⟨Qₘ⟩ would. */
  inject(weights: Float64Array): void {
    this.weights.set(weights)
    this.programs.inject.run()
  }
}

/** Builds the function that applies exp(iθQ) to a block, by its Taylor series. */
function exponential(
  system: ControlledSystem,
  block: ComplexView,
  { action, bound }: Operator,
): (angle: number) => void {
  const { engine } = system.context
  const table = engine.array(boxOf(MOST_TERMS / 2, 2))
  const [even, odd] = [0, 1].map(() => system.block(orbitalsOf(block)))
  const term = (from: ComplexView, into: ComplexView, which: number): Kernel[] =>
    action(from, (moved) => {
      const next = moved.times(new Complex(0, table.slice(1, which).sweep(0)))
      return [...into.set(next), ...block.add(next)]
    })
  const begin = engine.program([kernel(system.boxOf(block), even.set(block))])
  const series = engine.program([...term(even, odd, 0), ...term(odd, even, 1)])
  const factors = table.data
  return (angle) => {
    const parts = Math.ceil(Math.abs(angle) * bound)
    if (parts > MOST_ANGLE) {
      const problem = `The field turns the state by over ${MOST_ANGLE} radians in one step.`
      throw new PsiluxError({ code: 'diverged', problem, remedy: 'Check the unit of the guess, or limit the "peak".' })
    }
    const [share, reach] = [angle / parts, (Math.abs(angle) * bound) / parts]
    let terms = 0
    for (let next = reach; next > 1e-16 || terms % 2 === 1; next *= reach / (terms + 1))
      factors[terms++] = share / terms
    for (let part = 0; part < parts; part++) {
      begin.run()
      series.run(terms / 2)
    }
  }
}

/** Builds the function that measures −Im⟨χ|Q|ψ⟩. */
export function slopeMeter(system: ControlledSystem, { psi, chi }: Blocks, { action }: Operator): () => number {
  const sum = system.context.engine.scalar()
  const program = system.context.engine.program(action(psi, (moved) => [sum.sum(moved.conjugate().times(chi).im)]))
  return () => {
    program.run()
    return sum.data[0]
  }
}

/** The factors for operators that need not commute: a symmetric product, which is second order (Strang 1968). */
export function seriesKicks(system: ControlledSystem, blocks: Blocks, operators: readonly Operator[]): Kick[] {
  const kicks = operators.map((operator, m): Kick => {
    const share = m === operators.length - 1 ? 1 : 0.5
    const [turn, turnBack] = [blocks.psi, blocks.chi].map((block) => exponential(system, block, operator))
    const slope = slopeMeter(system, blocks, operator)
    return {
      forward: (angles) => turn(share * angles[m]),
      backward(angles, slopes) {
        slopes[m] += share * slope()
        turnBack(-share * angles[m])
      },
    }
  })
  return [...kicks, ...kicks.slice(0, -1).reverse()]
}
