/**
 * The default steps. The change δV of the mean field since the ground state is split off (Strang 1968):
 *
 *     ψⁿ⁺¹ = exp(−iδVⁿ⁺¹Δt/2ħ) exp(−iH₀ⁿ⁺½Δt/ħ) exp(−iδVⁿΔt/2ħ) ψⁿ,
 *
 * where H₀ holds the ground state's potential, the drives and the absorbers. A phase leaves the density as it is, so δVⁿ⁺¹ is
 * known before it acts: the step is explicit, self-consistent, symmetric in time and of second order, and takes one Poisson
 * solve. The ground state stays as it is at any step. A plasmon's frequency errs by (ωΔt)²/24 of itself, and other lines
 * by less. The limit is that of `exponentialMidpoint()`.
 */
import { type Hamiltonian, type Interval, type Propagator, roundStep } from '@psilux/core'
import { Complex, ComplexView, expr, kernel, type Program, type View } from '@psilux/kernels'
import { exponentialMidpoint } from '@psilux/matter'
import { checkKept, keepingStep } from './damping.ts'
import type { KohnShamHamiltonian } from './hamiltonian.ts'

/** A checkpoint without this state was taken under the other propagator, and its run ends with that. */
const CHANGE = 'change of the mean field'
/** The angles by which a default step may turn the plasma frequency, without a drive and with one. */
const ANGLES = { free: 0.3, driven: 0.2 } as const
/**
 * The gradient terms of a functional are as stiff as the kinetic energy, and outgrow the damping of waves that a step turns
 * by π. So a default step turns the whole spectrum by less, and a longer one damps those waves sooner.
 */
const GRADIENTS = { angle: 2.8, dampsFrom: 2.7 } as const
/** The share of the spectrum by which a vector potential may lower the lowest level, through the non-local cores. */
const MARGIN = 0.02

/** What the steps must allow for. */
export interface Demands {
  /** How far the lowest level lies above the bound that the terms give. */
  readonly floor: number
  /** The user's step. */
  readonly given: number | undefined
  /** The angular frequency of the fastest electron, once every plugin is set up. Infinity if it cannot be foreseen. */
  fastest(): number
}

/** That of the density which an electron of the ground state meets on average. */
function plasmaFrequency({ ground, cluster: { space } }: KohnShamHamiltonian): number {
  const { engine, units } = space.context
  const [density] = ground.densities
  const [squares, sum] = [engine.scalar(), engine.scalar()]
  engine.program([kernel(space.nodes, [squares.sum(density.times(density)), sum.sum(density)])]).run()
  return units.elementaryCharge * Math.sqrt(squares.data[0] / (sum.data[0] * units.epsilon0 * units.electronMass))
}

/** Rounds down to 1, 2, 2.5 or 5 times a power of ten. Finer choices than a clock's make better use of a polynomial. */
const rounded = (step: number): number => Math.max(roundStep(step), roundStep(2 * step) / 2)

/**
 * Split steps, or the `general` propagator where they do not apply: spins and moving ions change more than a phase can
 * hold, and a field on every edge needs the current within a step. It also takes any step within its own limit, since it
 * damps far less.
 */
export function splitSteps(terms: KohnShamHamiltonian, general: Propagator, demands: Demands): Propagator {
  const { floor, given, fastest } = demands
  const { space, hasSpin, functional } = terms.cluster
  const { units, store } = space.context
  if (hasSpin || terms.ehrenfest || store.isMissing(CHANGE)) return general
  const midpoint = exponentialMidpoint(functional.usesGradient ? { dampsFrom: GRADIENTS.dampsFrom } : {}).resolve(units)
  const held = (hamiltonian: Hamiltonian): Hamiltonian => {
    const { spectrum } = hamiltonian
    const { range, stepRange } = terms
    const upper = spectrum.upper - stepRange.upper + range.upper - terms.spareAbove
    const lower = spectrum.lower - stepRange.lower + range.lower + floor
    const bounds: Interval = { lower: lower - MARGIN * (upper - lower), upper }
    return Object.create(hamiltonian, { spectrum: { value: { ...spectrum, ...bounds } } })
  }
  const quietStep = (hamiltonian: Hamiltonian): number => {
    const { lower, upper } = held(hamiltonian).spectrum
    return functional.usesGradient ? (GRADIENTS.angle * units.hbar) / (upper - lower) : Infinity
  }
  return {
    get summary() {
      return terms.isSplit ? 'exponential midpoint with the mean field split off, second order' : general.summary
    },
    needs: {},
    takesStrides: true,
    composesTo: 2,
    steps(hamiltonian) {
      const short = general.steps(hamiltonian)
      const { limit = Infinity } = midpoint.steps(held(hamiltonian))
      const angle = hamiltonian.lacks.static ? ANGLES.driven : ANGLES.free
      const preferred = rounded(Math.min(0.95 * limit, quietStep(hamiltonian), angle / plasmaFrequency(terms)))
      // Neither the band nor the strength of a coupled field is known beforehand.
      const keeping = hamiltonian.lacks.uncoupled ? 0 : keepingStep(fastest())
      const step = given ?? (keeping < preferred ? keeping && rounded(keeping) : preferred)
      terms.isSplit = !terms.feelsEveryEdge && step > (short.limit ?? Infinity)
      return terms.isSplit ? { preferred: step, limit, ofClock: short.preferred } : short
    },
    build(propagation, context) {
      if (!terms.isSplit) return general.build(propagation, context)
      const { hamiltonian, psi, box, step } = propagation
      const { engine } = context
      checkKept(fastest(), step, context)
      if (given !== undefined && given > quietStep(hamiltonian))
        context.warn(
          `Steps above ${units.format(quietStep(hamiltonian), 'time')} can let this functional's gradient terms stir up noise where the density is thin. Watch the energy, or leave "step" out.`,
        )
      const [present, ground] = [terms.stepField.potential, terms.ground.potential]
      const change = context.store.array(CHANGE, space.padded, space.layout)
      const phase = new ComplexView(space.array(), space.array())
      // Cayley's form of the exponential is as unitary, and needs no sine.
      const tangent = change.times(step / (4 * units.hbar))
      const scale = expr(2).over(tangent.times(tangent).plus(1))
      const turn = engine.program([
        kernel(space.nodes, phase.set(new Complex(scale.minus(1), scale.times(tangent).negate()))),
        kernel(box, psi.set(psi.times(phase))),
      ])
      const refresh = hamiltonian.refresher(psi)
      const separate = engine.program([kernel(space.nodes, [change.set(present.minus(ground))])])
      // A stride that was taken to look ahead may be taken again, so the change at its start is kept.
      const earlier = context.store.array(`earlier ${CHANGE}`, space.padded, space.layout)
      const start = context.store.numbers('start of the last step', 1)
      const begin = (from: View, into: View): Program =>
        engine.program([kernel(space.nodes, [into.set(from), present.set(ground)])])
      const [anew, again] = [begin(change, earlier), begin(earlier, change)]
      refresh()
      separate.run()
      anew.run()
      const inner = midpoint.build({ ...propagation, hamiltonian: held(hamiltonian) }, context)
      return {
        step(time) {
          if (time === start[0]) again.run()
          else anew.run()
          start[0] = time
          turn.run()
          inner.step(time)
          refresh()
          separate.run()
          turn.run()
        },
      }
    },
  }
}
