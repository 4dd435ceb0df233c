/** A wave function in boxes as a matter system. Fields act in the length gauge, in which the boxes' bases are diagonal. */
import {
  AXIS_NAMES,
  blockOf,
  brief,
  type Clock,
  type FreeMotion,
  type Grid,
  type Hamiltonian,
  type Level,
  type MatterMonitor,
  type MatterPort,
  type MatterSystem,
  type PluginContext,
  refuse,
  type UniformDrive,
  type WaveAbsorber,
} from '@psilux/core'
import { boxOf, Complex, ComplexView, type Expr, type Kernel, kernel, type Statement, total } from '@psilux/kernels'
import { type Dipole, type OrbitalModel, orbitalModel, stencil, type TurningPort, turningPort } from '@psilux/matter'
import { depositing } from './current.ts'
import type { Expansion } from './decomposition/expansion.ts'
import { Nodes } from './nodes.ts'
import { onAxes } from './relaxation/coefficients.ts'
import type { Problem } from './relaxation/problem.ts'
import { Relaxation } from './relaxation/relaxation.ts'

/** The steps in a window, unless the field of each depends on the one before. */
const WINDOW = 4

/** With too small a basis, boxes settle on a fixed point at which they disagree. Beyond this, that brings a warning. */
const MOST_MISMATCH = 1e-2

export class SchwarzSystem implements MatterSystem {
  readonly grid: Grid
  readonly charge: number
  readonly directions: readonly number[]
  readonly clock: Clock
  readonly uniformOnly = 'its boxes have no edges on which a potential could lie'
  private readonly monitors: MatterMonitor[] = []
  private hasWarned = false
  private built: Relaxation | undefined
  private onNodes: OrbitalModel | undefined
  private sampled: Nodes | undefined
  private coupled: TurningPort | undefined
  private deposit: (() => void) | undefined
  /** The steps after which monitors are being shown ψ. */
  private shown: number | undefined

  constructor(
    readonly problem: Problem,
    private readonly context: PluginContext,
  ) {
    this.grid = problem.settings.grid
    this.charge = problem.settings.charge
    this.directions = [...new Set(problem.directions)]
    this.clock = context.clock({ step: () => problem.stepFor(this.relaxation.initial), advance: () => this.advance() })
    context.prepare(() => {
      this.relaxation.prepare()
      if (this.coupled) this.deposit = depositing(this.relaxation, this.coupled.port.links, context)
      if (this.monitors.length > 0) this.state()
      if (problem.settings.time === 'real') this.openAccount()
    })
  }

  /** It is built when it is first needed, by when the length of its windows is known. */
  get relaxation(): Relaxation {
    return this.built ?? this.build(this.problem.drives.some(({ beforeStep }) => beforeStep))
  }

  /** ψ now, for measurements. */
  get expansion(): Expansion {
    const state = this.relaxation.state()
    if (this.hasWarned || this.clock.count === 0) return state
    const { mismatch } = state
    this.hasWarned = mismatch > MOST_MISMATCH
    if (this.hasWarned)
      this.context.warn(
        `The sweeps have converged, but neighbouring boxes differ by ${brief(100 * mismatch, 2)}%, so ψ is no better. Take a larger basis or more subdomains.`,
      )
    return state
  }

  get bare(): Hamiltonian {
    return this.model.bare
  }

  addDrive(drive: UniformDrive): void {
    this.requireRealTime('A field')
    if (!this.directions.includes(drive.direction))
      refuse(
        `The field points along ${AXIS_NAMES[drive.direction]}, where the matter cannot move.`,
        `Point it along ${this.directions.map((direction) => AXIS_NAMES[direction]).join(' or ')}.`,
        'unsupported',
      )
    this.problem.drives.push(drive)
  }

  addAbsorber(absorber: WaveAbsorber): void {
    this.requireRealTime('An absorber')
    this.problem.absorption.add(absorber)
  }

  addMonitor(monitor: MatterMonitor): void {
    this.requireRealTime('A monitor')
    this.monitors.push(monitor)
  }

  openPort(): MatterPort {
    return this.openUniformPort()
  }

  openUniformPort(): MatterPort {
    this.requireRealTime('A field')
    if (this.coupled) refuse('The matter already has a field.', 'Couple it to one field only.', 'unsupported')
    const { last } = this.build(true)
    const { mass, normalise, exchange, counts } = this.problem.settings
    const [re, im] = last.parts.map((part) =>
      part.with({ ...part.layout, strides: [0, ...part.layout.strides], box: blockOf(part.box, 1) }),
    )
    const dipole = this.dipoleInBoxes()
    this.coupled = turningPort(new ComplexView(re, im), dipole, this.context)
    const particles = (exchange ? counts.length : 1) * (normalise ? 1 : this.problem.initial.norm)
    return {
      ...this.coupled.port,
      largestDipole: Math.max(...this.directions.map(dipole.largest)),
      sumRule: () => (particles * this.charge ** 2) / mass,
    }
  }

  levels(count: number): readonly Level[] {
    return this.model.levels(count)
  }

  applyDipole(direction: number, psi: ComplexView, use: (result: Complex) => Statement[]): Kernel[] {
    const { space } = this.model
    const sum = total(this.axesAlong(direction).map((along) => space.coordinate(along)))
    return [kernel(space.blockBox(psi), use(psi.times(sum.times(this.charge))))]
  }

  state(): ComplexView {
    this.requireRealTime('Reading ψ step by step')
    this.sampled ??= new Nodes(this.relaxation, this.model, this.context)
    this.sampled.update(this.shown ?? this.clock.count)
    return this.sampled.psi
  }

  projector(level: number, direction: number): () => ArrayLike<number> {
    const psi = this.state()
    const projectors = this.axesAlong(direction).map((along) => this.model.projector(psi, level, along))
    const overlaps = new Float64Array(4)
    return () => {
      this.state()
      overlaps.fill(0)
      for (const project of projectors) {
        const own = project(this.clock.time)
        for (let n = 0; n < 4; n++) overlaps[n] = own[n] + (n < 2 ? 0 : overlaps[n])
      }
      return overlaps
    }
  }

  freeMotion(): FreeMotion {
    const { drives, absorption, settings } = this.problem
    const free = this.model.freeMotion()
    return {
      ...free,
      obstacle: settings.exchange ? 'its axes are those of several particles, which leave one by one' : free.obstacle,
      gauge: 'length',
      drives: [...drives, ...(this.coupled?.drives() ?? [])],
      absorbers: absorption.all,
      overwriter: () =>
        refuse(
          "ψ lies in the boxes' own functions, into which a change on the grid's nodes cannot be carried back.",
          'Use surfaceFlux() or samplingPoint() with an absorber, which only read it.',
          'unsupported',
        ),
    }
  }

  /** The same particle on the grid's nodes, without fields. */
  private get model(): OrbitalModel {
    const { grid, mass, charge, potential } = this.problem.settings
    const kinetic = stencil({ order: 8 }).resolve(this.context.units)
    this.onNodes ??= orbitalModel(this.context, { grid, mass, charge, potential, kinetic })
    return this.onNodes
  }

  /** The directions of the grid's axes on which a field acts. */
  private axesAlong(direction: number): number[] {
    return this.grid.axes.filter((_, a) => this.problem.directions[a] === direction).map((axis) => axis.direction)
  }

  private dipoleInBoxes(): Dipole {
    const { engine, units } = this.context
    const { decomposition, directions } = this.problem
    const axes = directions.length
    const positions = decomposition.strips.map((strips, a) =>
      onAxes(
        2 * axes,
        a,
        axes + a,
      )(engine.array(boxOf(strips.length, decomposition.size)).fill(([strip, n]) => strips[strip].positions[n] ?? 0)),
    )
    const along = (direction: number): Expr =>
      total(positions.filter((_, a) => directions[a] === direction)).times(this.charge)
    return {
      directions: this.directions,
      largest: (direction) =>
        this.grid.axes.reduce(
          (sum, { min, max }, a) =>
            sum + (directions[a] === direction ? Math.abs(this.charge) * Math.max(-min, max) : 0),
          0,
        ),
      apply: (direction, psi, use) => [kernel(psi.re.box, use(psi.times(along(direction))))],
      turn(psi, changes) {
        const action = total(changes.map(({ direction, change }) => along(direction).times(change)))
        return [kernel(psi.re.box, psi.set(psi.times(Complex.phase(action.times(-1 / units.hbar)))))]
      },
    }
  }

  /** With `isStepwise`, the field of each step depends on the step before. */
  private build(isStepwise: boolean): Relaxation {
    const { window = isStepwise ? 1 : WINDOW } = this.problem.settings
    if (isStepwise && window > 1)
      refuse(
        'A coupler or a feedback law knows the field for one step ahead, so the boxes cannot go through several alone.',
        'Leave "window" out.',
      )
    this.built = new Relaxation(this.problem, window, this.clock, this.context)
    return this.built
  }

  private openAccount(): void {
    const { clock, problem, relaxation } = this
    const { ledger } = this.context
    const norm = (): number => relaxation.state().norm
    const { gradient, norm: initial } = relaxation.state()
    const kinetic = (this.context.units.hbar ** 2 * gradient) / (2 * problem.settings.mass * initial)
    ledger.account(clock, {
      norm: () => norm,
      energy: () => () => norm() * problem.energyOf(relaxation.state()),
      margin: (opening) => Math.abs(opening.energy) + kinetic * opening.norm,
      suspicion: {
        cause: 'the boxes cannot hold ψ, or their sweeps stop too soon',
        remedy: 'Take a larger basis or more subdomains, and a lower "tolerance".',
      },
    })
    for (const { end, beforeStep } of problem.drives)
      ledger.enter(clock, { kind: 'work', name: 'drives', until: beforeStep ? Infinity : end })
    if (problem.absorption.all.length > 0) ledger.enter(clock, { kind: 'loss', name: 'absorption' })
  }

  private requireRealTime(what: string): void {
    if (this.problem.settings.time === 'real') return
    refuse(`${what} has no meaning in imaginary time.`, 'Relax first, and start a run in real time from that state.')
  }

  private advance(): void {
    const { clock, coupled, monitors } = this
    for (const drive of this.problem.drives) drive.beforeStep?.()
    coupled?.beforeStep(clock.time)
    this.relaxation.advance()
    this.deposit?.()
    const count = clock.count + 1
    for (const monitor of monitors) {
      if (count % (monitor.every ?? 1) !== 0) continue
      coupled?.beforeMonitors(count * clock.step)
      this.shown = count
      this.state()
      monitor.afterStep(count * clock.step)
      this.shown = undefined
    }
  }
}
