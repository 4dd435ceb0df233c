import {
  type Atoms,
  blockOf,
  type Clock,
  type FreeMotion,
  type Grid,
  type Hamiltonian,
  type Inlet,
  type Level,
  type MatterMonitor,
  type MatterPort,
  type MatterSystem,
  NODES,
  type Omissions,
  type PluginContext,
  refuse,
  type Span,
  type UniformDrive,
  type WaveAbsorber,
  type WaveSource,
} from '@psilux/core'
import {
  type Complex,
  ComplexView,
  type Expr,
  type Kernel,
  kernel,
  type Statement,
  sizeOf,
  type View,
  withRange,
} from '@psilux/kernels'
import { eigenproblemOf } from '../eigenstates/eigenproblem.ts'
import { relaxSelfConsistently } from '../eigenstates/self-consistent.ts'
import type { Meters } from '../evolution/account.ts'
import type { OwnBeats } from '../evolution/accurate-step.ts'
import { Evolution } from '../evolution/evolution.ts'
import type { Evolving } from '../evolution/evolving.ts'
import { beatsOf } from './beats.ts'
import { dipolePort } from './dipole-port.ts'
import { freeMotionOf } from './free-motion.ts'
import type { GridHamiltonian } from './hamiltonians/grid-hamiltonian.ts'
import { type InitialState, superpose } from './initial/initial-state.ts'
import { placePacket } from './initial/wave-packet.ts'
import { linkPort, whyUniformOnly } from './link-port.ts'
import type { Model, Settings } from './model.ts'
import { GaugeFrame } from './observables/gauge-frame.ts'
import { growthWatch } from './observables/growth-watch.ts'
import { SolvedModel } from './orbital-model.ts'
import type { Space } from './space.ts'
import { inletOf, refuseInlet } from './terms/inlet.ts'
import { Sources } from './terms/sources.ts'

/** ψ, the potential and a propagator's two work arrays. */
const LEAST_ARRAYS = 7

/** A block of orbitals on a grid. */
export abstract class WaveSystem implements MatterSystem, Evolving {
  readonly grid: Grid
  readonly charge: number
  readonly directions: readonly number[]
  readonly clock: Clock
  readonly model: Model
  readonly space: Space
  readonly bare: GridHamiltonian
  readonly evolution: Evolution
  readonly drives: readonly UniformDrive[]
  readonly spans: Span[]
  source: WaveSource | undefined
  private incident: (() => WaveSource & Span) | undefined
  private readonly solved: SolvedModel
  /** A coupler may still ask for more atoms, so the block is made when it is first needed. */
  private block: ComplexView | undefined
  /** The Hamiltonian of steps, once it is assembled. */
  private full!: GridHamiltonian
  private gaugeFrame: GaugeFrame | undefined

  constructor(
    readonly settings: Settings,
    private readonly context: PluginContext,
  ) {
    const { grid, initial } = settings
    context.engine.expect(8 * LEAST_ARRAYS * initial.length * sizeOf(grid.points()))
    this.grid = grid
    this.charge = settings.charge
    this.directions = grid.axes.map(({ direction }) => direction)
    this.solved = new SolvedModel(settings, context)
    this.model = this.solved.model
    this.space = this.model.space
    this.bare = this.model.bare
    this.drives = this.model.drives.all
    const { source = [], openFaces = {} } = settings
    const isFed = source.length > 0 || Object.values(openFaces).some(Boolean)
    this.source = isFed ? new Sources(this.model.motion, source, openFaces) : undefined
    this.spans = [...settings.drivenPotential, ...source]
    this.evolution = new Evolution(this, settings.propagator, settings.step, context)
    this.clock = this.evolution.clock
  }

  get psi(): ComplexView {
    if (this.block) return this.block
    const { grid, initial } = this.settings
    // A normalised state never has this much in one cell.
    const limit = this.source || initial[0].empty ? undefined : 1000 / Math.sqrt(grid.cellVolume)
    const placement = { grid, stagger: NODES, timeOffset: 0, dimension: 'dimensionless' }
    const part = (name: string): View =>
      this.context.store.array(name, blockOf(this.space.storage, initial.length), {
        ...this.space.layout,
        limit,
        placement,
      })
    this.block = new ComplexView(part('Re ψ'), part('Im ψ'))
    return this.block
  }

  get occupations(): readonly number[] {
    return this.settings.initial.map(({ occupation = 1 }) => occupation)
  }

  abstract meters(mask: Expr | undefined): Meters

  addDrive(drive: UniformDrive): void {
    this.model.drives.add(drive)
  }

  addAbsorber(absorber: WaveAbsorber): void {
    this.model.absorption.all.push(absorber)
  }

  addMonitor(monitor: MatterMonitor): void {
    this.evolution.monitors.push(monitor)
  }

  openInlet(): Inlet {
    if (this.incident) refuseInlet('another already does', 'Give each wave a system of its own.')
    return inletOf(this, (build) => {
      this.incident = build
    })
  }

  /** The reason is one of its grid, its kinetic operator or its propagator. A spin needs B, which no uniform field has. */
  get uniformOnly(): string | undefined {
    return this.model.spin ? undefined : whyUniformOnly(this.settings)
  }

  openPort(ensemble = false): MatterPort {
    const { model, evolution } = this
    const atoms = this.atomsOfPort(ensemble)
    const reason = whyUniformOnly(this.settings)
    if (reason)
      refuse(
        `Beyond the electric dipole the vector potential differs from edge to edge, but ${reason}.`,
        "Use level: 'electric-dipole', or a uniform grid with stencil() and crankNicolson().",
        'unsupported',
      )
    evolution.isWatched = true
    const links = linkPort(model, this.psi, atoms !== undefined)
    return this.extended({ ...links, substep: (duration) => evolution.substep(duration) }, atoms)
  }

  openUniformPort(ensemble?: Atoms): MatterPort {
    if (ensemble?.areAlike) this.repeatInitialState(ensemble.count)
    const atoms = this.atomsOfPort(ensemble !== undefined)
    return this.extended(dipolePort(this.model, this.evolution, atoms), atoms)
  }

  omissions(): Omissions {
    const { grid, space, model, settings } = this
    return this.evolution.omissions(
      grid.axes.some((axis) => space.walls(axis) === 'periodic') && 'it has no dipole along a periodic axis',
      model.links.length > 0 &&
        settings.initial.some(({ occupation = 1 }) => occupation !== 1) &&
        'an occupation other than 1 scales its current',
    )
  }

  freeMotion(atom?: number): FreeMotion {
    const { evolution } = this
    const motion = freeMotionOf(this.model, () => evolution.overwriter(), this.source)
    return { ...motion, obstacle: motion.obstacle ?? evolution.obstacleFor(atom), drives: evolution.drives(atom) }
  }

  levels(count: number): readonly Level[] {
    return this.solved.levels(count)
  }

  applyDipole(direction: number, psi: ComplexView, use: (result: Complex) => Statement[]): Kernel[] {
    return this.solved.applyDipole(direction, psi, use)
  }

  state(): ComplexView {
    this.evolution.synchronise()
    return this.psi
  }

  /** The state with the drives' and the port's vector potential gauged away, and the function that updates it. */
  frame(): { readonly psi: ComplexView; update(): void } {
    this.gaugeFrame ??= new GaugeFrame(this.psi, this.space, this.charge, this.model.field('potential', false))
    const frame = this.gaugeFrame
    return {
      psi: frame.psi,
      update: () => {
        this.state()
        frame.update(this.clock.time)
      },
    }
  }

  projector(level: number, direction: number): () => ArrayLike<number> {
    const frame = this.frame()
    const projections = this.occupations.map((_, orbital) =>
      this.solved.projection(frame.psi, level, direction, orbital),
    )
    const roots = this.occupations.map(Math.sqrt)
    const overlaps = new Float64Array(4 * roots.length)
    return () => {
      frame.update()
      for (let orbital = 0; orbital < roots.length; orbital++) {
        const own = projections[orbital]()
        for (let n = 0; n < 4; n++) overlaps[4 * orbital + n] = roots[orbital] * own[n]
      }
      return overlaps
    }
  }

  assemble(): Hamiltonian {
    const { initial, gauge } = this.settings
    if (this.incident) {
      if (this.drives.length + this.model.links.length > 0)
        refuseInlet(
          'a field acts on all of it',
          'Leave drives and couplers out, or use a "drivenPotential" of finite range.',
        )
      const incident = this.incident()
      this.source = incident
      this.spans.push(incident)
    }
    const { links, portGauge } = this.model
    const isTurned = (links.length > 0 && portGauge !== 'length') || (gauge === 'velocity' && this.drives.length > 0)
    if (this.source && (initial.length > 1 || isTurned)) {
      refuse(
        'A source or an open face feeds a single orbital, whose phase no changing vector potential turns.',
        "Start from one orbital, with gauge: 'length', and couple it at level: 'electric-dipole' if at all.",
        'unsupported',
      )
    }
    if (this.model.absorption.stretch() && !this.source) this.addMonitor(growthWatch(this.model, this.psi))
    this.full = this.model.full(this.initialState(this.psi))
    return this.full
  }

  /** Writes the initial state into a block of zeros. Made anew, it costs no memory until something asks for it. */
  initialState(block: ComplexView = this.space.block(this.settings.initial.length)): ComplexView {
    const { initial, nonlinearity, terms = [] } = this.settings
    const isRepeated = initial.length > 1 && initial.every((state) => state === initial[0])
    for (const [orbital, state] of initial.slice(0, isRepeated ? 1 : undefined).entries())
      this.place(
        block.map((part) => part.slice(0, orbital)),
        state,
      )
    if (isRepeated) {
      const others = withRange(this.space.blockBox(block), 0, 1, initial.length)
      const first = this.space.block(1)
      const copies = [
        kernel(this.space.blockBox(first), first.set(block)),
        kernel(others, block.set(first.map((part) => part.pin(0, 0)))),
      ]
      this.context.engine.program(copies).run()
    }
    for (const term of terms) term.start?.(block, this.space)
    if (!initial.some(({ selfConsistent }) => selfConsistent)) return block
    if (!nonlinearity || initial.length > 1) {
      const problem = 'A self-consistent state is that of a single orbital with a nonlinearity.'
      refuse(problem, 'Leave "selfConsistent" out.')
    }
    relaxSelfConsistently(
      block,
      { ...eigenproblemOf(this.model), hamiltonian: this.model.interacting(block) },
      this.context,
    )
    return block
  }

  /** The orbitals of a mean field differ in energy without beating, and their grid is a fine one. */
  beats(): OwnBeats | undefined {
    const { model, psi, space, spans, drives, settings } = this
    if (settings.terms?.some(({ isMeanField }) => isMeanField) && settings.initial.length > 1) return undefined
    const isStirred = model.links.length + spans.length > 0 || drives.some(({ beforeStep }) => beforeStep)
    return beatsOf(this.full, psi, space, settings.propagator, isStirred)
  }

  mask(step: number): Expr | undefined {
    return this.model.absorption.mask(step)
  }

  /** The number of orbitals, if each is to be an atom with links of its own. Otherwise a coupler copies the whole system. */
  private atomsOfPort(ensemble: boolean): number | undefined {
    const { nonlinearity, terms = [], initial } = this.settings
    if (this.model.links.length > 0)
      refuse('The matter already has a field.', 'Couple it to one field only.', 'unsupported')
    if (!ensemble || initial.length === 1 || terms.some(({ isMeanField }) => isMeanField)) return undefined
    if (nonlinearity)
      refuse(
        'A nonlinearity follows the density of all orbitals, so they cannot be atoms in different places.',
        'Give one initial state, which every place then gets, or list one system for each place under "matter".',
        'unsupported',
      )
    return initial.length
  }

  /** Gives a single initial state to each of some atoms, unless only copies of the whole system can hold them. */
  private repeatInitialState(atoms: number): void {
    const { settings, evolution } = this
    const { initial, nonlinearity, terms = [] } = settings
    const isFollowed = this.block !== undefined || evolution.monitors.length > 0
    if (initial.length > 1 || nonlinearity || terms.length > 0 || this.source || isFollowed) return
    this.context.engine.expect(8 * LEAST_ARRAYS * atoms * sizeOf(this.grid.points()))
    Object.assign(settings, { initial: new Array(atoms).fill(initial[0]) })
  }

  private extended(port: MatterPort, atoms: number | undefined): MatterPort {
    const { terms = [] } = this.settings
    return terms.reduce((all, term) => term.extendPort?.(all, this.space, atoms) ?? all, port)
  }

  private place(orbital: ComplexView, initial: InitialState): void {
    const { space, model } = this
    const { wavefunction, rough, adiabatic, diabatic = 0 } = initial
    if (initial.empty) {
      if (this.source) return
      const problem = 'The initial state is empty, and nothing feeds it.'
      refuse(problem, 'Give a "source" or "openFaces", or add a matterWave().')
    }
    if (!wavefunction) {
      superpose(orbital, space.box, initial, (count) => this.levels(count))
      return
    }
    space.requireComponent(adiabatic ?? diabatic)
    const fixed = Array.from({ length: space.components }, (_, level) => Number(level === diabatic))
    placePacket(
      orbital,
      { wavefunction, rough },
      (index) => (adiabatic === undefined ? fixed : model.surfaces.at(adiabatic, index)),
      model.motion,
    )
  }
}
