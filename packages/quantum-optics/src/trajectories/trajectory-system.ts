/**
 * A batch of trajectories as one atom. A coupled field acts on every trajectory alike, in the length gauge: each change of A
 * turns the kets by exp(−iΔA·d/ħ), which is of second order. The mean dipole of the batch radiates.
 */
import {
  type ChargedSystem,
  type Clock,
  type MatterLinks,
  type MatterPort,
  type PluginContext,
  refuse,
  roundStep,
  type StepWish,
  type UniformDrive,
} from '@psilux/core'
import { boxOf } from '@psilux/kernels'
import {
  Drives,
  eigenvalueBounds,
  jumpPowers,
  type Ket,
  linesOf,
  OpenDynamics,
  type OpenSystem,
  operators,
  pulseWatches,
  type QuantumOperator,
  type QuantumState,
  resolvingStep,
  TrajectoryEvolution,
} from '@psilux/matter'

/** The options beside the master equation, in the simulation's units. */
export interface TrajectorySettings {
  readonly initial: QuantumState
  readonly count: number
  readonly seed: number
  readonly step?: number
}

/** The angle by which a default step turns the fastest motion: under a coupled field, in a small space, and at most. */
const [COUPLED_ANGLE, FINE_ANGLE, COARSE_ANGLE] = [0.02, 0.25, 8]
/** The share of its energy above the lowest level that a coupled step's error may add, and that of the whole spectrum. */
const [SHARE, ROUND_OFF] = [0.5, 1e-9]
/** A cut-off is looked at once in so many steps, and the powers of the jumps. */
const [WATCH_EVERY, SAMPLE_EVERY] = [8, 32]

export const meanOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length

export class TrajectorySystem implements ChargedSystem {
  readonly clock: Clock
  readonly directions: readonly number[]
  readonly uniformOnly = 'it is defined by its dipole alone'
  private readonly dipoles: readonly QuantumOperator[]
  private readonly drives: Drives
  private links: readonly MatterLinks[] | undefined
  private dynamics!: OpenDynamics
  private built: { evolution: TrajectoryEvolution; step(time: number): void } | undefined
  /** By dipole: the coupled A to which the kets are turned, the drives' A when the last step ended, and the mean dipole then. */
  private readonly frames: Float64Array
  private readonly drivenPotentials: Float64Array
  private readonly radiated: Float64Array
  /** Scratch: a turn for each dipole, and a mean for each trajectory. */
  private readonly changes: Float64Array
  private readonly values: Float64Array
  private hasWarned = false

  constructor(
    /** Disorder replaces it during setup. */
    public equation: OpenSystem,
    readonly settings: TrajectorySettings,
    private readonly context: PluginContext,
  ) {
    const { store, units } = context
    this.directions = [0, 1, 2].filter((direction) => equation.dipoles[direction])
    this.dipoles = equation.dipoles.filter((dipole) => dipole !== undefined)
    this.drives = new Drives(this.directions, () => 1, units)
    this.frames = store.numbers('A of the kets', 3)
    this.drivenPotentials = store.numbers('A of the drives', 3)
    this.radiated = store.numbers('mean dipole', 3)
    this.changes = new Float64Array(this.dipoles.length)
    this.values = new Float64Array(settings.count)
    this.clock = context.clock({ step: () => this.wish(), batch: 16, advance: (steps) => this.advance(steps) })
    context.prepare(() => void this.parts())
    context.describe(() => ({
      levels: equation.hamiltonian.dimensions.join(' × '),
      trajectories: `${settings.count}, from the seed ${settings.seed}`,
    }))
  }

  get evolution(): TrajectoryEvolution {
    return this.parts().evolution
  }

  addDrive(drive: UniformDrive): void {
    this.drives.add(drive)
  }

  lines(): number[] {
    const { hamiltonian, dipoles } = this.equation
    return linesOf(
      hamiltonian.toArray(),
      dipoles.map((dipole) => dipole?.toArray()),
      this.context.units.hbar,
    )
  }

  openPort(): MatterPort {
    const { engine, store, units } = this.context
    const { hamiltonian } = this.equation
    if (this.links) refuse('The matter already has a field.', 'Couple it to one field only.', 'unsupported')
    const box = boxOf(1, 1, 1)
    this.links = this.directions.map((direction) => ({
      direction,
      box,
      potential: store.array(`A along ${direction}`, box),
      stepPotential: engine.array(box),
      dipoleChange: engine.array(box),
    }))
    const sumRules = this.dipoles.map((dipole) => dipole.commutator(hamiltonian.commutator(dipole)).norm())
    return {
      links: this.links,
      isUniform: true,
      largestDipole: Math.max(0, ...this.dipoles.map((dipole) => dipole.norm())),
      sumRule: () => Math.max(0, ...sumRules) / units.hbar ** 2,
      shiftLevels: (shifts, from) => {
        const staying = hamiltonian.eigenstates(from).states.map((state) => operators.projector(state))
        const raised = operators.identity(hamiltonian.dimensions).minus(...staying)
        this.equation = { ...this.equation, hamiltonian: hamiltonian.plus(raised.times(shifts[0])) }
      },
    }
  }

  /** Each trajectory's mean of a Hermitian operator at the clock's time, in an array that the next call overwrites. */
  means(operator: QuantumOperator): Float64Array {
    this.evolution.means(operator, this.values, this.pendingTurn())
    return this.values
  }

  ket(trajectory: number): Ket {
    return this.evolution.ket(trajectory, this.pendingTurn())
  }

  /** What A has gained since the kets were last turned. Feedback finds its slope by nudging the drives' A. */
  private pendingTurn(): Float64Array {
    const { changes, links, directions, clock } = this
    for (let n = 0; n < changes.length; n++) {
      const nudge = this.drives.total('potential', directions[n], clock.time) - this.drivenPotentials[n]
      changes[n] = nudge + (links ? links[n].potential.data[0] - this.frames[n] : 0)
    }
    return changes
  }

  private wish(): StepWish {
    const { equation, drives, context } = this
    const { step: given } = this.settings
    const fields = drives.directions.map((direction) => ({
      direction,
      at: (time: number) => drives.total('field', direction, time),
    }))
    const dynamics = new OpenDynamics(equation, context, { fields })
    this.dynamics = dynamics
    const felt = this.links ? Math.max(0, ...this.dipoles.map((dipole) => dynamics.frequencyOf(dipole))) : 0
    // A long step costs far less for its length, which matters only in a large space.
    const angle = Math.min(COARSE_ANGLE, FINE_ANGLE * Math.max(1, equation.hamiltonian.size / 8))
    const own = felt > 0 ? COUPLED_ANGLE / felt : dynamics.fastest > 0 ? roundStep(angle / dynamics.fastest) : Infinity
    const preferred = Math.min(own, resolvingStep({ spans: equation.driven, drives: drives.all }, given, context.units))
    if (preferred === Infinity && given === undefined)
      refuse('All levels have one energy and nothing relaxes them, so there is no time scale.', 'Give a "step".')
    return { given, preferred: preferred < Infinity ? preferred : (given as number), isExact: true }
  }

  /** Built once the steps are settled, by whichever plugin is prepared first. A given step is taken as it is. */
  private parts(): NonNullable<TrajectorySystem['built']> {
    if (this.built) return this.built
    const { context, dynamics, settings, drives, values } = this
    const { step } = this.clock
    const dipoles = this.links || drives.all.length > 0 ? this.dipoles : []
    const first = (context.place ?? 0) * settings.count
    const evolution = new TrajectoryEvolution(dynamics, context.store, { ...settings, first, dipoles })
    for (const [n, dipole] of dipoles.entries()) {
      evolution.means(dipole, values)
      this.radiated[n] = meanOf(values)
    }
    const signals = { spans: this.equation.driven, drives: drives.all }
    const watches = settings.step ? pulseWatches(signals, step, step * dynamics.fastest, context.units) : undefined
    const given = (time: number): void => {
      for (const watch of watches ?? []) watch(time)
      evolution.step(time, step)
    }
    this.built = { evolution, step: watches ? given : (time) => evolution.advance(time, step) }
    if (context.ledger.isKept) this.openAccount()
    return this.built
  }

  /** The powers of the jumps are those of the batch's density matrix. What chance adds to them is a remainder. */
  private openAccount(): void {
    const { clock, equation, drives } = this
    const { ledger } = this.context
    const { lower, upper } = eigenvalueBounds(equation.hamiltonian)
    const meter = (operator: QuantumOperator) => (): number => meanOf(this.means(operator))
    ledger.account(clock, {
      energy: () => meter(equation.hamiltonian),
      margin: (opening) =>
        SHARE * Math.abs(opening.energy - lower * opening.norm) +
        ROUND_OFF * opening.norm * (upper - lower + Math.abs(lower)),
      norm: () => () => 1,
      sampling: { steps: () => SAMPLE_EVERY, earlySamples: SAMPLE_EVERY },
    })
    for (const { end } of drives.all) ledger.enter(clock, { kind: 'work', name: 'drives', until: end })
    for (const { end } of equation.driven) ledger.enter(clock, { kind: 'work', name: 'driven terms', until: end })
    const powers = jumpPowers({ ...equation, jumps: equation.jumps.filter(({ rate }) => rate > 0) })
    for (const { kind, name, of } of powers)
      ledger.enter(clock, { kind, name, rate: () => meter(of(equation.hamiltonian)) })
    if (powers.length > 0) ledger.enter(clock, { kind: 'work', name: 'sampling noise' })
  }

  private advance(steps: number): void {
    const { evolution, step } = this.parts()
    const { clock, links, changes, frames, radiated, values, directions } = this
    for (let n = 0; links && n < links.length; n++) {
      changes[n] = links[n].stepPotential.data[0] - frames[n]
      frames[n] = links[n].stepPotential.data[0]
    }
    if (links) evolution.turn(changes)
    for (let count = clock.count; count < clock.count + steps; count++) {
      step(count * clock.step)
      if (count % WATCH_EVERY === 0) this.watchCutOff()
    }
    for (let n = 0; n < directions.length; n++) {
      this.drivenPotentials[n] = this.drives.total('potential', directions[n], (clock.count + steps) * clock.step)
      if (!links) continue
      evolution.means(this.dipoles[n], values)
      const dipole = meanOf(values)
      links[n].dipoleChange.data[0] += dipole - radiated[n]
      radiated[n] = dipole
    }
  }

  private watchCutOff(): void {
    const { truncation } = this.equation
    if (!truncation || this.hasWarned) return
    this.evolution.means(truncation.edge, this.values)
    const warning = truncation.warning(meanOf(this.values))
    if (warning) this.context.warn(warning)
    this.hasWarned = warning !== undefined
  }
}
