import {
  brief,
  type ComplexNumber,
  driveOf,
  type PluginContext,
  type Position,
  type Pulse,
  refuse,
  roundStep,
  type StepWish,
  type UniformDrive,
} from '@psilux/core'
import { resolvingStep } from '@psilux/matter'
import { Decomposition, type Division } from '../decomposition/decomposition.ts'
import { Expansion } from '../decomposition/expansion.ts'
import { Absorption } from './absorption.ts'
import { type Exchange, requireAlikeAxes, requireAlikePotential } from './exchange.ts'
import type { LocalProblem } from './local-solver.ts'

/** The options of the plugin, in the simulation's units. */
export interface Settings extends Division {
  readonly time: 'real' | 'imaginary'
  readonly potential?: (position: Position) => number
  readonly initial: (position: Position) => number | ComplexNumber
  readonly normalise: boolean
  readonly exchange?: Exchange
  readonly pulse?: Pulse
  readonly charge: number
  readonly transmission: 'robin' | 'dirichlet'
  readonly robin?: ComplexNumber
  readonly step?: number
  readonly window?: number
  readonly tolerance: number
  readonly maxIterations: number
  readonly history: number
}

/** Dirichlet transmission is the limit of a large μ. This is μ times a box's side. */
const PENALTY = 1e6
/** The share of the initial state that the basis may miss without a warning. */
const MOST_MISSED = 1e-2
/** By default a step turns the energies that matter by this angle, or in the search for a ground state by the second. */
const ANGLES = { following: 0.1, relaxing: 5 }

function check({ time, transmission, robin, overlap, walls, pulse, exchange, basis, grid, counts }: Settings): void {
  if (transmission === 'dirichlet') {
    if (overlap === 0)
      refuse(
        'Dirichlet transmission passes nothing between boxes that only touch.',
        'Give an "overlap", such as a third of a box.',
      )
    if (robin || walls === 'robin')
      refuse('Dirichlet transmission has no μ.', `Leave "robin" and "walls" out, or set transmission: 'robin'.`)
  }
  if (robin && time === 'real' && !(robin[0] >= 0 && robin[1] < 0))
    refuse(
      'In real time, sweeps diverge unless μ has a negative imaginary part and no negative real part.',
      'Give "robin" such as [0, -10], or leave it out.',
    )
  if (robin && time === 'imaginary' && !(robin[0] > 0 && robin[1] === 0))
    refuse('In imaginary time, μ must be real and positive.', 'Give such a "robin", or leave it out.')
  if (walls === 'robin' && !robin)
    refuse('Robin walls are part of the physics, so their μ has no default.', 'Give "robin".')
  if (pulse && time === 'imaginary')
    refuse('A pulse cannot act in imaginary time.', 'Put a static field into the potential.')
  if (basis.needsExchange && !exchange)
    refuse(`The basis (${basis.summary}) is for identical particles.`, `Set exchange: 'antisymmetric' or 'symmetric'.`)
  if (exchange) requireAlikeAxes(grid, counts)
}

/** The equation on a decomposition. */
export class Problem {
  readonly decomposition: Decomposition
  readonly initial: Expansion
  /** The direction of the field that acts on each of the grid's axes. Identical particles on a line all feel the first. */
  readonly directions: readonly number[]
  readonly drives: UniformDrive[] = []
  readonly absorption = new Absorption()
  /** ħ²/2m */
  readonly kappa: number
  /** Whether it only seeks the lowest state. */
  readonly isRelaxing: boolean
  /** V on the points of each whole box, and of each core. */
  private readonly potentials: Readonly<Record<'whole' | 'core', readonly Float64Array[]>>
  private readonly lowest: number
  private readonly highest: number

  constructor(
    readonly settings: Settings,
    private readonly context: PluginContext,
  ) {
    check(settings)
    const { grid, mass, potential = () => 0, time, normalise, exchange, pulse, basis, overlap } = settings
    this.kappa = context.units.hbar ** 2 / (2 * mass)
    this.isRelaxing = time === 'imaginary' && normalise
    const decomposition = new Decomposition(settings, (entries) =>
      context.engine.expect((time === 'real' ? 16 : 8) * entries),
    )
    const { subdomains } = decomposition
    this.decomposition = decomposition
    const sample = (part: 'whole' | 'core'): Float64Array[] =>
      subdomains.map((subdomain) => decomposition.sample(subdomain[part], 'The potential', potential))
    const whole = sample('whole')
    this.potentials = { whole, core: overlap > 0 ? sample('core') : whole }
    const extreme = (pick: (a: number, b: number) => number): number =>
      whole.map((values) => values.reduce((a, b) => pick(a, b))).reduce((a, b) => pick(a, b))
    this.lowest = extreme(Math.min)
    this.highest = extreme(Math.max)
    if (exchange) requireAlikePotential(decomposition, potential, Math.max(this.highest, -this.lowest))
    this.directions = grid.axes.map(({ direction }) => (exchange ? grid.axes[0].direction : direction))
    for (const { direction, waveform } of pulse?.terms ?? []) {
      if (direction && (exchange || direction.some((share, d) => share !== 0 && !grid.axis(d))))
        refuse(
          exchange
            ? 'A polarised pulse would tell the particles apart.'
            : 'The pulse is polarised along an axis that the grid lacks.',
          'Leave "along" out of the pulse, so that it acts along every axis.',
        )
      for (const along of new Set(this.directions)) this.drives.push(driveOf(waveform, along, direction?.[along] ?? 1))
    }
    const { expansion, missed } = Expansion.of(decomposition, settings.initial)
    this.initial = expansion
    if (!(expansion.norm > 0)) refuse('The initial state is zero in every box.', 'Give one that lies within the grid.')
    if (time === 'imaginary' && expansion.parts[1].some((value) => value !== 0))
      refuse(
        'The initial state is complex, and imaginary time keeps only real numbers.',
        'Relax its real and imaginary parts one after the other.',
      )
    if (!this.isRelaxing && missed > MOST_MISSED)
      context.warn(
        `The basis (${basis.summary}) misses ${brief(100 * missed, 2)}% of the initial state. Take more functions or more subdomains.`,
      )
  }

  /** The mean energy of a state, without the field's. */
  energyOf(state: Expansion): number {
    return (this.kappa * state.gradient + state.weighted((_, n) => this.potentials.core[n])) / state.norm
  }

  stepFor(state: Expansion): StepWish {
    const { units } = this.context
    const { step: given } = this.settings
    const spread = this.highest - this.lowest + (4 * this.kappa * state.gradient) / state.norm
    const least = this.kappa / this.decomposition.side ** 2
    const own = roundStep(
      ((this.isRelaxing ? ANGLES.relaxing : ANGLES.following) * units.hbar) / Math.max(spread, least),
    )
    const { drives } = this
    return { given, preferred: Math.min(own, resolvingStep({ spans: [], drives }, given, units)) }
  }

  /**
   * What each box solves in a step, for a state of some mean energy. Real time counts energies from that, for accuracy,
   * and imaginary time from the potential's floor, which keeps the matrix positive.
   */
  local(step: number, window: number, energy: number): LocalProblem {
    const { time, transmission, robin, grid } = this.settings
    const { kappa, absorption, decomposition } = this
    const { side, size, subdomains } = decomposition
    const { hbar } = this.context.units
    const damping = (position: Position): number => -hbar * absorption.rate(position, step, hbar)
    const isReal = time === 'real'
    const tau = step / ((isReal ? 2 : 1) * hbar)
    // The best μ lies between the slowest and the fastest decay away from a face that the window and the basis hold.
    const slowest = Math.sqrt((1 / (window * tau) + Math.abs(energy - this.lowest)) / kappa)
    const fastest = Math.hypot((2 * size) / side, Math.sqrt(1 / (tau * kappa)))
    const best = Math.sqrt(slowest * fastest)
    const balanced: ComplexNumber = isReal ? [best * Math.SQRT1_2, -best * Math.SQRT1_2] : [best, 0]
    return {
      tau: isReal ? [0, tau] : [tau, 0],
      shift: isReal ? energy : this.lowest,
      kappa,
      robin: transmission === 'dirichlet' ? [PENALTY / side, 0] : (robin ?? balanced),
      potentials: [
        this.potentials.whole,
        ...(absorption.all.length > 0
          ? [subdomains.map(({ whole }) => decomposition.sample(whole, 'The damping', damping))]
          : []),
      ],
      stretching: (a, x) => absorption.stretching(grid.axes[a], x),
    }
  }
}
