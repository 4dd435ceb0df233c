import {
  type Box,
  boxOf,
  Complex,
  type ComplexView,
  type Expr,
  type Kernel,
  kernel,
  type Program,
  type View,
} from '@psilux/kernels'
import type { ControlledSystem } from './controlled-system.ts'

/** exp(iΣθₘQₘ) for operators that are all diagonal. */
export class PhaseKick {
  private readonly weights: View['data']
  private readonly sums: View['data']
  private readonly programs: Readonly<Record<'forward' | 'backward' | 'measure' | 'inject', Program>>

  constructor(system: ControlledSystem, psi: ComplexView, chi: ComplexView, diagonals: readonly Float64Array[]) {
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

  /** With ψ as `forward` left it: sets `slopes` to the derivative by each angle, and takes χ back through the kick. */
  backward(angles: Float64Array, slopes: Float64Array): void {
    this.weights.set(angles)
    this.programs.backward.run()
    slopes.set(this.sums)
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
