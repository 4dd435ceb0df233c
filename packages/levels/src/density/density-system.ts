/** Density matrices as matter: their clock, their drives and their port. */
import {
  type Atoms,
  type ChargedSystem,
  type Clock,
  type MatterLinks,
  type MatterPort,
  type Meter,
  type PluginContext,
  refuse,
  roundStep,
  type StepWish,
  type UniformDrive,
} from '@psilux/core'
import { type Box, boxOf, sizeOf } from '@psilux/kernels'
import {
  Drives,
  factorAt,
  linesOf,
  OpenDynamics,
  type OpenSystem,
  operators,
  type PackedMatrices,
  pulseWatches,
  type QuantumOperator,
  resolvingStep,
  StaticStride,
} from '@psilux/matter'
import { maxNorm } from '@psilux/numerics'
import { openAccount, powersOf } from './account.ts'
import type { BlockSettings, DensityBlock } from './block.ts'
import { type DensityStart, initialState, Levels } from './initial.ts'
import { MatrixBlock } from './matrix-block.ts'
import { Noise } from './noise.ts'
import { MOST_LEVELS, SmallBlock } from './small-block.ts'
import { StridedBlock } from './strided-block.ts'
import { type DipoleAxis, openLinks, Turns } from './turns.ts'

/** The options beside the master equation, in the simulation's units. */
export interface DensitySettings {
  readonly initial: readonly DensityStart[]
  readonly decay?: readonly number[]
  readonly noise?: { readonly rate: number; readonly seed: number }
  readonly step?: number
}

/** The angle by which a default step turns the fastest motion: for up to 8 levels, and at most. */
const [FINE_ANGLE, COARSE_ANGLE] = [0.02, 0.5]
/** The most steps in a stride. The ledger and the guard look at multiples of that. */
const LONGEST_STRIDE = 512
/** The arrays of the size of the state that a run needs. */
const COPIES = { static: 9, driven: 24 }
/** The steps between two looks at a cut-off. */
const CUT_OFF_STEPS = 16

/** An endless field of unknown band may be feedback, which is known for one step only. */
const mayBeFeedback = ({ end, fastest }: UniformDrive): boolean => end === Infinity && fastest === undefined

/** The meter of the sum of the atoms' values. */
function summed(each: () => Float64Array): Meter<number> {
  const sum = (): number => {
    let all = 0
    for (const value of each()) all += value
    return all
  }
  return Object.assign(sum, { byAtom: () => each })
}

export class DensitySystem implements ChargedSystem {
  readonly clock: Clock
  readonly directions: readonly number[]
  readonly uniformOnly = 'it is defined by its dipole alone'
  readonly eigenstates: Levels
  /** Set during setup, if the atoms differ in energy. */
  shifts: BlockSettings['shifts']
  private readonly axes: readonly DipoleAxis[]
  private readonly dipolesCommute: boolean
  private readonly initial: readonly QuantumOperator[]
  private readonly decay: QuantumOperator | undefined
  private readonly drives: Drives
  /** One point for each atom. */
  private box: Box
  private links: readonly MatterLinks[] | undefined
  private dynamics!: OpenDynamics
  private stride = 1
  private built: { block: DensityBlock; turns?: Turns; noises?: readonly Noise[] } | undefined
  /** By axis, the drives' A when the last step ended. */
  private drivenPotentials: Float64Array | undefined
  /** Whether a field's own program takes the steps, so that the clock only counts them. */
  private isEmbedded = false
  private hasWarned = false
  /** Each atom's population of the last states kept. */
  private atCutOff: Float64Array | undefined

  constructor(
    readonly equation: OpenSystem,
    private readonly settings: DensitySettings,
    private readonly context: PluginContext,
  ) {
    const { hamiltonian, dipoles, jumps, driven } = equation
    const { initial, decay, noise } = settings
    this.box = boxOf(initial.length)
    this.requireMemory()
    this.axes = dipoles.flatMap((dipole, direction) => (dipole ? { direction, dipole, largest: dipole.norm() } : []))
    this.directions = this.axes.map(({ direction }) => direction)
    this.dipolesCommute = this.axes.every((a, n) =>
      this.axes.slice(0, n).every((b) => a.dipole.commutator(b.dipole).norm() <= 1e-12 * a.largest * b.largest),
    )
    if (noise && this.axes.length === 0)
      refuse('"noise" is a field, and this matter has nothing that a field could act on.', 'Give it "dipoles".')
    this.eigenstates = new Levels(hamiltonian)
    this.initial = initial.map((start) => initialState(start, equation, this.eigenstates, context.units))
    this.decay = decay?.some(Boolean) ? operators.diagonal(decay) : undefined
    this.drives = new Drives(this.directions, () => 1, context.units)
    this.clock = context.clock({
      step: () => this.wish(),
      batch: equation.truncation ? CUT_OFF_STEPS : LONGEST_STRIDE,
      advance: (steps) => this.advance(steps),
    })
    context.prepare(() => void this.parts())
    context.describe(() => ({
      levels: hamiltonian.dimensions.join(' × '),
      jumps: jumps.length > MOST_LEVELS ? String(jumps.length) : jumps.map(({ name }) => name).join(', ') || 'none',
      ...(driven.length > 0 && { 'driven terms': driven.map(({ name }, n) => name ?? n).join(', ') }),
      propagator: `${this.dynamics.isStatic ? 'exponential' : settings.step === undefined ? 'Taylor series' : 'Magnus steps'}${this.isEmbedded ? ", within the field's step" : this.stride > 1 ? `, over ${this.stride} steps at once` : ''}`,
    }))
  }

  get atoms(): number {
    return sizeOf(this.box)
  }

  addDrive(drive: UniformDrive): void {
    this.drives.add(drive)
  }

  lines(): number[] {
    const { hamiltonian, dipoles } = this.equation
    const rows = dipoles.map((dipole) => dipole?.toArray())
    return linesOf(hamiltonian.toArray(), rows, this.context.units.hbar)
  }

  levelEnergies(count: number): number[] {
    return this.eigenstates.lowest(count).values
  }

  population(level: number): number {
    const projector = this.eigenstates.projector(level)
    return this.meter((matrices, atom) => matrices.mean(atom, projector))()
  }

  openPort(ensemble = false): MatterPort {
    return this.openUniformPort(ensemble ? { count: this.atoms } : undefined)
  }

  openUniformPort(atoms?: Atoms): MatterPort {
    const { axes, context } = this
    const { hamiltonian } = this.equation
    if (this.links) refuse('The matter already has a field.', 'Couple it to one field only.', 'unsupported')
    if (atoms && (this.initial.length === 1 || this.initial.length === atoms.count))
      this.box = atoms.box ?? boxOf(atoms.count)
    this.requireMemory()
    this.links = openLinks(axes, atoms && this.atoms, context)
    const sumRules = axes.map(({ dipole }) => dipole.commutator(hamiltonian.commutator(dipole)).norm())
    return {
      links: this.links,
      isUniform: true,
      largestDipole: Math.max(0, ...axes.map(({ largest }) => largest)),
      sumRule: () => ((atoms ? 1 : this.atoms) * Math.max(0, ...sumRules)) / context.units.hbar ** 2,
      shiftLevels: (shifts, from) => {
        const staying = this.eigenstates.mixture(new Array(from).fill(1))
        const energies = Float64Array.from({ length: this.atoms }, (_, atom) => shifts[atom % shifts.length])
        this.shifts = { operator: operators.identity(hamiltonian.dimensions).minus(staying), energies }
      },
      settle: this.dipolesCommute ? undefined : (deposits) => this.parts().turns?.settle(deposits),
      stepInKernel: () => this.stepInKernel(),
    }
  }

  /** The matrices at the clock's time. They last until the next step or measurement. */
  present(): PackedMatrices {
    const { block, turns } = this.parts()
    const { drivenPotentials: before, clock } = this
    for (let axis = 0; turns && before && axis < before.length; axis++)
      turns.nudges[axis].data[0] = this.drives.total('potential', this.directions[axis], clock.time) - before[axis]
    turns?.aimAtClock()
    return block.show(clock.count, turns !== undefined)
  }

  /** The meter of a number that each atom has, and that adds up over them. */
  meter(ofAtom: (matrices: PackedMatrices, atom: number) => number): Meter<number> {
    const values = new Float64Array(this.atoms)
    return summed(() => {
      const matrices = this.present()
      for (let atom = 0; atom < values.length; atom++) values[atom] = ofAtom(matrices, atom)
      return values
    })
  }

  /** The meter of a Hermitian operator's mean, for one that is measured again and again. */
  meanMeter(operator: QuantumOperator): Meter<number> {
    const values = new Float64Array(this.atoms)
    return summed(() => this.writeMeans(operator, values))
  }

  /** The meter of the energy under the static Hamiltonian, the atoms' shifts and some of the driven terms. */
  energyMeter(driven: OpenSystem['driven']): Meter<number> {
    const { shifts, clock, equation, context } = this
    const parts = [
      { operator: equation.hamiltonian, factor: () => 1 },
      ...driven.map((term) => ({ operator: term.matrix, factor: () => factorAt(term, clock.time, context.units) })),
      ...(shifts ? [{ operator: shifts.operator, factor: (atom: number) => shifts.energies[atom] }] : []),
    ]
    const [energies, means] = [new Float64Array(this.atoms), new Float64Array(this.atoms)]
    return summed(() => {
      energies.fill(0)
      for (const { operator, factor } of parts) {
        this.writeMeans(operator, means)
        for (let atom = 0; atom < means.length; atom++) energies[atom] += factor(atom) * means[atom]
      }
      return energies
    })
  }

  /** Each atom's mean of an operator at the clock's time. */
  private writeMeans(operator: QuantumOperator, values: Float64Array): Float64Array {
    const { block } = this.parts()
    if (block instanceof StridedBlock && block.writeMeans(operator, this.clock.count, values)) return values
    const matrices = this.present()
    for (let atom = 0; atom < values.length; atom++) values[atom] = matrices.mean(atom, operator)
    return values
  }

  private requireMemory(): void {
    const { size } = this.equation.hamiltonian
    this.context.engine.expect(
      8 * COPIES[this.equation.driven.length > 0 ? 'driven' : 'static'] * this.atoms * size ** 2,
      `A density matrix of ${size} states holds ${size ** 2} numbers. Keep fewer states${this.atoms > 1 ? ' or atoms' : ''}, or use quantum trajectories, which hold ${size}.`,
    )
  }

  private wish(): StepWish {
    const { equation, drives, decay, context, shifts } = this
    const { step: given, noise } = this.settings
    const fields = drives.directions.map((direction) => ({
      direction,
      at: (time: number) => drives.total('field', direction, time),
    }))
    const dynamics = new OpenDynamics(equation, context, { fields, decay })
    this.dynamics = dynamics
    const resolving = resolvingStep({ spans: equation.driven, drives: drives.all }, given, context.units)
    // Whatever a coupled field does not touch is stepped exactly, however fast it is.
    const felt = this.links ? Math.max(0, ...this.axes.map(({ dipole }) => dynamics.frequencyOf(dipole))) : 0
    const fastest =
      (felt || dynamics.fastest) + maxNorm(shifts?.energies ?? []) / context.units.hbar + (noise?.rate ?? 0)
    const angle = felt ? FINE_ANGLE : Math.min(COARSE_ANGLE, FINE_ANGLE * Math.max(1, equation.hamiltonian.size / 8))
    const own = felt || fastest === 0 ? angle / fastest : roundStep(angle / fastest)
    const preferred = Math.min(own, resolving)
    if (preferred === Infinity && given === undefined && !this.links)
      refuse('All levels have one energy and nothing relaxes them, so there is no time scale.', 'Give a "step".')
    return { given, preferred: preferred < Infinity ? preferred : (given ?? 1), isExact: true }
  }

  /** Where nothing acts on the state between steps, it takes many at once. */
  private blockOf(settings: BlockSettings): DensityBlock {
    const { dynamics, clock } = this
    if (this.isSmall) return new SmallBlock(settings, this.dipolesCommute)
    const isLeftAlone = settings.turns.length === 0 && !this.links
    const strides = dynamics.isStatic ? StaticStride.covers(dynamics, clock.step) : this.settings.step === undefined
    return isLeftAlone && strides ? new StridedBlock(settings, LONGEST_STRIDE) : new MatrixBlock(settings)
  }

  /** A given step is taken as it is, and refused if it passes over a pulse. */
  private evolver(): BlockSettings['evolve'] {
    const { step } = this.settings
    if (step === undefined) return (evolution, time, duration) => evolution.advance(time, duration)
    const signals = { spans: this.equation.driven, drives: this.drives.all }
    const watches = pulseWatches(signals, step, step * this.dynamics.fastest, this.context.units)
    return (evolution, time, duration) => {
      for (const watch of watches) watch(time)
      evolution.step(time, duration)
    }
  }

  private get isSmall(): boolean {
    return this.equation.hamiltonian.size <= MOST_LEVELS && (this.links ?? this.settings.noise) !== undefined
  }

  /** Built once the steps are settled, by whichever plugin is prepared first. */
  private parts(): NonNullable<DensitySystem['built']> {
    if (this.built) return this.built
    const { context, clock, dynamics, equation, axes, box, links, drives, shifts, decay, initial } = this
    const { noise } = this.settings
    const hasFeedback = drives.all.some(mayBeFeedback)
    const isTurned = links !== undefined || noise !== undefined || hasFeedback
    if (hasFeedback) this.drivenPotentials = context.store.numbers('A of the drives', axes.length)
    const changes = isTurned ? axes.map(() => context.engine.array(boxOf(this.atoms))) : []
    const coupled = links ? axes.map(({ dipole }) => dipole) : []
    const powers = context.ledger.isKept ? powersOf(equation, decay, shifts?.operator, coupled) : []
    // The loss of a material is what its account leaves unexplained, which spares each step an array.
    const measured = powers.filter(({ isPassive }) => !(isPassive && this.isSmall && this.atoms > 1))
    const settings: BlockSettings = {
      ...{ context, clock, dynamics, box, initial, shifts, keepsTrace: !decay, powers: measured },
      turns: changes.map((change, n) => ({ dipole: axes[n].dipole, change })),
      evolve: this.evolver(),
      resolution: 2 * resolvingStep({ spans: equation.driven, drives: drives.all }, undefined, context.units),
    }
    const block = this.blockOf(settings)
    if (block instanceof MatrixBlock) this.stride = block.stride
    const noises = noise && axes.map((axis) => new Noise(noise, axis, box, clock.step, context))
    this.built = {
      block,
      noises,
      turns: changes.length > 0 ? new Turns(block, axes, changes, links, noises, context) : undefined,
    }
    const { hamiltonian, driven } = equation
    const workers = [
      ...drives.all.map(({ end }) => ({ name: 'drives', until: end })),
      ...driven.map(({ end }) => ({ name: 'driven terms', until: end })),
      ...(noise && !links ? [{ name: 'noise', until: Infinity }] : []),
    ]
    const meters = {
      energy: () => this.energyMeter([]),
      norm: () => this.meanMeter(operators.identity(hamiltonian.dimensions)),
    }
    const noisePower = 10 * (noise?.rate ?? 0) * axes.length * hamiltonian.norm()
    openAccount({ clock, hamiltonian, block, powers, measured, workers, noisePower, ...meters }, context)
    return this.built
  }

  private stepInKernel(): ReturnType<NonNullable<MatterPort['stepInKernel']>> {
    if (!this.isSmall || !this.dipolesCommute || this.drives.all.length + this.equation.driven.length > 0)
      return undefined
    return (potentialChanges, lay) => {
      const { block, noises } = this.parts()
      const draws = noises?.map((noise) => noise.draw(lay)) ?? []
      const changes = potentialChanges.map((change, axis) => change.plus(draws[axis]?.change ?? 0))
      const { statements, dipoleChanges } = (block as SmallBlock).turnAndStep(changes, lay)
      this.isEmbedded = true
      return { statements: [...statements, ...draws.map(({ statement }) => statement)], dipoleChanges }
    }
  }

  private advance(steps: number): void {
    const { block, turns } = this.parts()
    const { count, step } = this.clock
    const { drivenPotentials, drives, directions } = this
    if (turns && (this.links || this.settings.noise)) {
      for (let n = 0; n < steps && !this.isEmbedded; n++) turns.step(count + n)
    } else block.advance(count, steps)
    for (let axis = 0; drivenPotentials && axis < directions.length; axis++)
      drivenPotentials[axis] = drives.total('potential', directions[axis], (count + steps) * step)
    this.watchCutOff(block, count + steps)
  }

  private watchCutOff(block: DensityBlock, count: number): void {
    const { truncation } = this.equation
    if (!truncation || this.hasWarned) return
    this.atCutOff ??= new Float64Array(this.atoms)
    const { atCutOff } = this
    if (!(block instanceof StridedBlock && block.writeMeans(truncation.edge, count, atCutOff))) {
      const matrices = block.show(count, false)
      for (let atom = 0; atom < atCutOff.length; atom++) atCutOff[atom] = matrices.mean(atom, truncation.edge)
    }
    for (let atom = 0; atom < atCutOff.length && !this.hasWarned; atom++) {
      const warning = truncation.warning(atCutOff[atom])
      if (warning) this.context.warn(warning)
      this.hasWarned = warning !== undefined
    }
  }
}
