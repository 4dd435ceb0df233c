/**
 * The Crank–Nicolson, Cayley or implicit midpoint step (Crank and Nicolson 1947), with H at mid-step:
 *
 *     (1 + iΔt(H[ψ̄] − E₀)/2ħ) ψ̄ = ψⁿ,   ψⁿ⁺¹ = exp(−iE₀Δt/ħ)(2ψ̄ − ψⁿ).
 *
 * Unitary, second order and stable at any step. A level E turns by 2 arctan((E − E₀)Δt/2ħ), hence the reference E₀.
 * The current of ψ̄ satisfies the lattice's continuity equation exactly (Chen et al. 2017).
 */
import {
  definePart,
  type Energy,
  type Part,
  type PluginContext,
  type Propagation,
  type Propagator,
  propagatorContract,
} from '@psilux/core'
import { Complex, type ComplexView, type Kernel, kernel } from '@psilux/kernels'
import { BiconjugateGradients, ChebyshevSeries, resolvent } from '@psilux/numerics'
import { radiusOf, stepsTurning } from '../evolution/stability.ts'
import { type ComposedOrder, substeps } from './composition.ts'
import { notConverged } from './failure.ts'

/** The options of {@link crankNicolson}. */
export interface CrankNicolsonOptions {
  /** The order in time. A step solves 1, 3 or 7 systems, and above 2 the Hamiltonian must be Hermitian. Default: 2. */
  readonly order?: 2 | 4 | 6
  /** The energy whose phase is exact. 0 gives the textbook scheme. Default: the initial state's mean energy. */
  readonly referenceEnergy?: Energy
  /** The relative residual to which each system is solved. Default: round-off. */
  readonly tolerance?: number
}

/** The default step turns the whole spectrum by at most this angle, and a well resolved state by a hundredth of it. */
const DEFAULT_ANGLE = 4
const MOST_PRODUCTS = 20_000
const MOST_PASSES = 100
/** While the potential still follows the state, one pass reduces the residual by no more than this. */
const PASS_GAIN = 1e-3

/** A Cayley step of the length `step`, given the time of its middle and that of the whole step's start. */
type Cayley = (
  propagation: Propagation,
  tolerance: number,
  context: PluginContext,
) => (middle: number, start: number) => void

function finish(
  { hamiltonian, psi, box, step, referenceEnergy }: Propagation,
  mean: ComplexView,
  hbar: number,
): Kernel[] {
  const angle = (step * referenceEnergy) / hbar
  const turn = new Complex(Math.cos(angle), -Math.sin(angle))
  return [...hamiltonian.deposit(mean, step), kernel(box, psi.set(mean.times(2).minus(psi).times(turn)))]
}

/** For a linear, Hermitian Hamiltonian: a fixed series, with no inner product. */
const bySeries: Cayley = (propagation, tolerance, { engine, units: { hbar } }) => {
  const { hamiltonian, step, referenceEnergy } = propagation
  const coefficients = resolvent(hamiltonian.spectrum, step / (2 * hbar), referenceEnergy, tolerance)
  const series = new ChebyshevSeries(propagation, coefficients, (mean) => finish(propagation, mean, hbar), engine)
  return (middle) => {
    hamiltonian.setTime(middle)
    series.run()
  }
}

/** For any other: Krylov iterations, between which the potential follows ψ̄. */
const byIteration: Cayley = (propagation, wanted, { engine, units }) => {
  const { hamiltonian, psi, box, step, referenceEnergy, source, scratch, tally } = propagation
  const { spectrum } = hamiltonian
  const tau = step / (2 * units.hbar)
  const size = radiusOf(spectrum) + radiusOf(spectrum.imaginary ?? { lower: 0, upper: 0 })
  const tolerance = Math.max(wanted, 8 * Number.EPSILON * (1 + Math.abs(tau) * size))
  const mean = scratch()
  const inflow = new Complex(Math.cos(tau * referenceEnergy), Math.sin(tau * referenceEnergy)).times(step / 2)
  const right = source ? psi.plus(source.value.times(inflow)) : psi
  const solver = new BiconjugateGradients(engine, {
    box,
    operator: (x, use) =>
      hamiltonian.apply(x, (h) => use(x.plus(h.minus(x.times(referenceEnergy)).times(new Complex(0, tau))))),
    right,
    unknown: mean,
    scratch,
  })
  const guess = engine.program([kernel(box, mean.set(right))])
  const ending = engine.program(finish(propagation, mean, units.hbar))
  const refresh = hamiltonian.refresher(mean)
  const gain = hamiltonian.lacks.linear ? PASS_GAIN : 0
  return (middle, time) => {
    hamiltonian.setTime(middle)
    source?.setTime(middle)
    guess.run()
    let products = 0
    for (let passes = 0; ; passes++) {
      refresh()
      const residual = solver.start()
      products++
      if (residual <= tolerance) break
      if (passes === MOST_PASSES || products > MOST_PRODUCTS || !Number.isFinite(residual)) {
        const effort = `${products} products with the Hamiltonian`
        const remedy = `Take a shorter step${gain ? ': it must resolve the interaction energy' : ''}.`
        throw notConverged({ what: 'The Crank–Nicolson iteration', effort, time, residual, tolerance, remedy }, units)
      }
      products += solver.reduce(Math.max(tolerance / 4, gain * residual), MOST_PRODUCTS - products)
    }
    ending.run()
    tally(products)
  }
}

/** A propagator for any Hamiltonian that is stable at any step and conserves charge exactly. The default. */
export const crankNicolson: (options?: CrankNicolsonOptions) => Part<Propagator> = definePart({
  name: 'crankNicolson',
  fills: propagatorContract,
  options: ({ z, quantity }) => ({
    order: z.literal<ComposedOrder[]>([2, 4, 6]).default(2),
    referenceEnergy: quantity('energy').optional(),
    tolerance: z.number().positive().max(1e-3).default(1e-17),
  }),
  create: ({ order, referenceEnergy: given, tolerance }, { hbar }): Propagator => ({
    summary: `Crank–Nicolson of order ${order}`,
    order,
    needs:
      order === 2 ? {} : { hermitian: 'Its backward parts would amplify. Use order 2, or absorb with waveMask().' },
    takesSources: true,
    isCanonical: true,
    composesTo: Infinity,
    steps: ({ spectrum }) => stepsTurning(DEFAULT_ANGLE, spectrum, hbar),
    build(propagation, context) {
      const { hamiltonian, step, source } = propagation
      const referenceEnergy = given ?? propagation.referenceEnergy
      const cayley = hamiltonian.lacks.hermitian || hamiltonian.lacks.linear || source ? byIteration : bySeries
      const parts = substeps(order, step)
      const solvers = parts
        .slice(0, (parts.length + 1) / 2)
        .map(({ duration }) => cayley({ ...propagation, step: duration, referenceEnergy }, tolerance, context))
      return {
        step(time) {
          for (let n = 0; n < parts.length; n++)
            solvers[Math.min(n, parts.length - 1 - n)](time + parts[n].middle, time)
        },
        frequency(energy) {
          const turns = parts.map(({ duration }) => 2 * Math.atan(((energy - referenceEnergy) * duration) / (2 * hbar)))
          return [referenceEnergy / hbar + turns.reduce((sum, turn) => sum + turn) / step, 0]
        },
      }
    },
  }),
})
