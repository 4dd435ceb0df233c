/**
 * Steps in the parallel-transport gauge (An and Lin 2020), where orbitals turn only as fast as the density matrix does.
 * Near adiabaticity, ε, the error of order k falls from Δtᵏ/εᵏ⁺¹ to Δtᵏ/εᵏ. Both implicit rules are second order, stable
 * at any step, and solve x = known + (Δt/2) ∂Φ/∂t(x) by Anderson mixing: for the midpoint with known = Φⁿ, and in
 * Crank–Nicolson for Φⁿ⁺¹ with known = Φⁿ + (Δt/2) ∂Φⁿ/∂t.
 */
import {
  brief,
  definePart,
  type Part,
  type PluginContext,
  type Propagation,
  type Propagator,
  propagatorContract,
  refuse,
  type Stepper,
} from '@psilux/core'
import { Complex, type ComplexView, expr, kernel, type Program } from '@psilux/kernels'
import { AndersonMixer, ChebyshevSeries, resolvent } from '@psilux/numerics'
import { focusOn, type Rate } from '../evolution/rate.ts'
import { stepsBelow, stepsTurning } from '../evolution/stability.ts'
import { notConverged } from './failure.ts'
import { rungeKuttaLimit, rungeKuttaStepper } from './runge-kutta.ts'
import { skewOf, transportRate } from './transport-gauge.ts'

/** The options of {@link parallelTransport}. All but the first are for the implicit integrators. */
export interface ParallelTransportOptions {
  /**
   * The midpoint rule conserves charge exactly, and its Hamiltonian form is symplectic. Runge–Kutta is explicit and of
   * fourth order. Default: `'implicit-midpoint'`.
   */
  readonly integrator?: 'implicit-midpoint' | 'hamiltonian-midpoint' | 'crank-nicolson' | 'runge-kutta'
  /** The relative residual at which a step is solved. Default: 1e-10. */
  readonly tolerance?: number
  /** The run stops if a step needs more. Default: 200. */
  readonly maxIterations?: number
  /** The share of the residual that Anderson mixing adds. Default: 1. */
  readonly mixing?: number
  /** The iterates that it remembers, at two blocks of memory each. Default: 10. */
  readonly history?: number
}

type Solver = Required<Omit<ParallelTransportOptions, 'integrator'>>

const DEFAULTS: Solver = { tolerance: 1e-10, maxIterations: 200, mixing: 1, history: 10 }
const DEFAULT_ANGLE = 4
/** The relative error of a series that inverts the Hamiltonian, where no transform can invert its kinetic part. */
const ROUGH = 0.2
const ORTHONORMAL = 1e-8

/** residual ← residual/(1 + iΔtT/2ħ), or the nearest that this Hamiltonian allows. */
function preconditioner(
  propagation: Propagation,
  residual: ComplexView,
  { engine, units }: PluginContext,
): Pick<Program, 'run'> {
  const { hamiltonian, box, step, referenceEnergy } = propagation
  const { spectrum, lacks } = hamiltonian
  const tau = step / (2 * units.hbar)
  if (hamiltonian.ofKinetic) {
    return engine.program(
      hamiltonian.ofKinetic(residual, (energy) => {
        const angle = energy.times(tau)
        return new Complex(1, angle.negate()).times(expr(1).over(angle.times(angle).plus(1)))
      }),
    )
  }
  if (lacks.hermitian) return engine.program([])
  const coefficients = resolvent(
    spectrum,
    tau,
    referenceEnergy,
    ROUGH / (1 + Math.abs(tau) * (spectrum.upper - spectrum.lower)),
  )
  return new ChebyshevSeries(
    { ...propagation, psi: residual },
    coefficients,
    (sum) => [kernel(box, residual.set(sum))],
    engine,
  )
}

function implicit(
  rate: Rate,
  isMidpoint: boolean,
  solver: Solver,
  propagation: Propagation,
  context: PluginContext,
): Stepper {
  const { hamiltonian, psi, box, step, scratch, tally } = propagation
  const { engine, store, units } = context
  const { tolerance, maxIterations, mixing, history } = solver
  const [trial, residual] = [scratch(), scratch()]
  const known = isMidpoint ? psi : scratch()
  const size = engine.scalar()
  const begin = engine.program([
    kernel(box, [...trial.set(psi), size.sum(psi.abs2())]),
    ...(isMidpoint ? [] : hamiltonian.deposit(psi, step / 2)),
    ...(isMidpoint ? [] : rate(psi, (slope) => known.set(psi.plus(slope.times(step / 2))))),
  ])
  const evaluate = engine.program(rate(trial, (slope) => residual.set(known.minus(trial).plus(slope.times(step / 2)))))
  const precondition = preconditioner(propagation, residual, context)
  const end = engine.program([
    ...hamiltonian.deposit(trial, isMidpoint ? step : step / 2),
    kernel(box, psi.set(isMidpoint ? trial.times(2).minus(psi) : trial)),
  ])
  const unknowns = [trial.re, trial.im]
  const mixer = new AndersonMixer(engine, {
    box,
    layout: hamiltonian.layout,
    unknowns,
    residuals: [residual.re, residual.im],
    history,
    mixing,
  })
  const [focusStart, focusTrial] = [focusOn(propagation, psi), focusOn(propagation, trial)]
  const taken = store.numbers('Anderson iterations', 1)
  return {
    step(time) {
      if (!isMidpoint) focusStart(time)
      begin.run()
      mixer.reset()
      let iterations = 1
      for (; ; iterations++) {
        focusTrial(time + (isMidpoint ? step / 2 : step))
        evaluate.run()
        precondition.run()
        const miss = mixer.residual() / Math.sqrt(size.data[0] || 1)
        if (iterations >= maxIterations && !(miss <= tolerance)) {
          const remedy = 'Take a shorter step, lower "mixing", or raise "maxIterations" or "history".'
          const effort = `${iterations} iterations`
          throw notConverged({ what: 'Anderson mixing', effort, time, residual: miss, tolerance, remedy }, units)
        }
        // Mixing once more is free, and a change below the tolerance in each step is not lost.
        mixer.mix()
        if (miss <= tolerance) break
      }
      end.run()
      taken[0] += iterations
      tally(iterations + Number(!isMidpoint))
    },
    diagnostics: { iterations: () => taken[0] },
  }
}

function requireOrthonormal(propagation: Propagation, { engine }: PluginContext): void {
  const skew = skewOf(propagation, engine)
  if (skew < ORTHONORMAL && !propagation.mask) return
  refuse(
    `The Hamiltonian form needs orthonormal orbitals, but ${propagation.mask ? 'a mask damps them' : `their overlaps are off by ${brief(skew, 2)}`}.`,
    "Use integrator: 'implicit-midpoint'.",
    'unsupported',
  )
}

/** Long steps for states that stay near the occupied levels. It keeps the density matrix, but not the orbitals' phases. */
export const parallelTransport: (options?: ParallelTransportOptions) => Part<Propagator> = definePart({
  name: 'parallelTransport',
  fills: propagatorContract,
  options: ({ z }) => ({
    integrator: z
      .enum(['implicit-midpoint', 'hamiltonian-midpoint', 'crank-nicolson', 'runge-kutta'])
      .default('implicit-midpoint'),
    tolerance: z.number().positive().max(1e-2).optional(),
    maxIterations: z.int().min(1).optional(),
    mixing: z.number().positive().max(1).optional(),
    history: z.int().min(1).max(100).optional(),
  }),
  create({ integrator, ...options }, { hbar }): Propagator {
    const given = Object.entries(options).filter(([, value]) => value !== undefined)
    const [isExplicit, isHamiltonian] = [integrator === 'runge-kutta', integrator === 'hamiltonian-midpoint']
    if (isExplicit && given.length > 0) {
      const problem = `Option "${given[0][0]}" has no effect on Runge–Kutta, which does not iterate.`
      refuse(problem, 'Leave it out.')
    }
    return {
      summary: `parallel transport, ${integrator}`,
      order: isExplicit ? 4 : 2,
      needs: {
        shared: 'Use crankNicolson().',
        ...(isHamiltonian && { hermitian: "Use integrator: 'implicit-midpoint'." }),
      },
      losesPhases: true,
      composesTo: isExplicit ? 4 : Infinity,
      steps({ spectrum }) {
        if (!isExplicit) return stepsTurning(DEFAULT_ANGLE, spectrum, hbar)
        // Levels are measured from the occupied ones, and from zero as the norm is absorbed.
        const { lower, upper, imaginary } = spectrum
        const [least, most] = imaginary ? [Math.min(0, lower), Math.max(0, upper)] : [lower, upper]
        return stepsBelow(hbar * rungeKuttaLimit(4, { lower: 0, upper: most - least, imaginary }))
      },
      build(propagation, context) {
        if (isHamiltonian) requireOrthonormal(propagation, context)
        const rate = transportRate(propagation, isHamiltonian, context)
        if (isExplicit) return rungeKuttaStepper(4, rate, propagation, context.engine)
        const solver = { ...DEFAULTS, ...Object.fromEntries(given) }
        return implicit(rate, integrator !== 'crank-nicolson', solver, propagation, context)
      },
    }
  },
})
