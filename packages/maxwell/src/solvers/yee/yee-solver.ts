/**
 * Maxwell's equations on the Yee lattice (Yee 1966):
 *
 *     ∂B/∂t = −∇×E − M      ∂D/∂t = ∇×H − J
 *
 * E lies on the edges and H on the faces. It is second or fourth order in space, and in time. In vacuum it is stable for
 * cΔt √Σ Δ⁻² ≤ 1; the fourth-order stencil multiplies that limit by 6/7, and the fourth-order integrator by 1.5.
 */
import {
  AXIS_NAMES,
  type Clock,
  type FieldPart,
  type FieldPort,
  type FieldSplitting,
  NODES,
  type Placement,
  type PluginContext,
  type Preview,
  refuse,
  Timetable,
} from '@psilux/core'
import {
  type Box,
  type Kernel,
  kernel,
  type LookAhead,
  type LookAheadOptions,
  sizeOf,
  type View,
} from '@psilux/kernels'
import type { Guide } from '../../lattice/differences.ts'
import { INTEGRATORS, type Integrator } from '../../lattice/integrators.ts'
import { masking } from '../../lattice/phase.ts'
import type { Parts } from '../../lattice/walls.ts'
import type { Side } from '../../media/medium.ts'
import { fastestDecay, fastestMode, statedLimit } from '../../media/step-limits.ts'
import { type FieldSettings, FieldSolver } from '../field-solver.ts'
import type { Heat } from '../interior.ts'
import { BATCH, Stepping } from '../stepping.ts'
import { fitAbsorbers } from '../surroundings.ts'
import { type Gauge, GaugeFields } from './gauge-fields.ts'
import { Half } from './half.ts'
import { checkLayers, checkMedia, warnOfMetals } from './hazards.ts'
import { headroom } from './interfaces.ts'
import { awake, Lattice } from './lattice.ts'
import { Meters } from './meters.ts'
import { Ports } from './ports.ts'
import { nodesOfMedia } from './response.ts'
import { SplitStep, splitLimit } from './split-step.ts'

/** The solver's options in the simulation's units. With a gauge, it also advances the potentials. */
export interface YeeSettings extends FieldSettings {
  readonly order: 2 | 4
  readonly integrator: keyof typeof INTEGRATORS
  readonly gauge?: Gauge
  readonly guide?: Guide
  /** The longest step that the solver picks for itself. */
  readonly longestStep?: number
}

/** The share of the stability limit that the solver takes when left to choose. */
const COURANT_NUMBER = 0.99
/** Stages that run backwards undo damping, and stay stable only while its rate times the step is below this. */
const MOST_DAMPING = 1

export class YeeSolver extends FieldSolver {
  readonly clock: Clock
  readonly stencil: readonly number[]
  readonly spread: number = 0
  protected readonly placements: ReadonlyMap<string, Placement>
  private readonly integrator: Integrator
  private readonly lattice: Lattice
  private readonly electric: Half
  private readonly magnetic: Half
  private readonly gauge: GaugeFields | undefined
  private readonly ports: Ports
  private readonly meters: Meters
  private readonly stepping: Stepping
  /** Whether {@link setElectric} may still put a field into components that no current drives. */
  private readonly mayWake: boolean
  /** The monitors' kernels, which are asked for only once. */
  private monitoring: readonly Kernel[] | undefined

  constructor(settings: YeeSettings, context: PluginContext) {
    super(settings, context)
    const { grid, order, precision, gauge, step } = settings
    const lattice = new Lattice(this, order, precision, context, settings.guide)
    checkMedia(this, order)
    warnOfMetals(this, context.warn)
    this.lattice = lattice
    this.integrator = INTEGRATORS[settings.integrator]
    this.stencil = lattice.differences.weights
    const { lag } = this.integrator
    const limit = this.stabilityLimit()
    this.clock = context.clock({
      step: () => {
        const room = Math.sqrt(headroom(this.media, 'electric') * headroom(this.media, 'magnetic'))
        const preferred = (COURANT_NUMBER * limit * Math.min(1, this.splittingShare)) / room
        return {
          given: step,
          preferred: Math.min(preferred, settings.longestStep ?? Infinity),
          limit: limit * this.splittingShare,
        }
      },
      batch: BATCH,
      advance: (steps) => this.stepping.advance(steps),
    })
    this.stepping = new Stepping(context.engine, this.clock)
    const arrays = lattice.parts.length * (gauge ? (gauge === 'temporal' ? 9 : 10) : 6)
    context.engine.expect((precision === 'f64' ? 8 : 4) * sizeOf(grid.padded(lattice.halo)) * arrays)
    this.electric = new Half(lattice, 'electric', lag)
    this.magnetic = new Half(lattice, 'magnetic', lag)
    this.gauge = gauge && new GaugeFields(lattice, gauge, this.electric, lag)
    this.ports = new Ports(lattice, this.electric.field)
    this.mayWake = nodesOfMedia(lattice, 'electric') === undefined
    this.meters = new Meters(lattice, this.electric, this.magnetic, this.gauge, lag, this.mayWake)
    this.placements = new Map<string, Placement>([
      ...[...this.electric.field, ...this.magnetic.field, ...(this.gauge?.a ?? [])].map(
        ({ name, fields }) => [name, fields[0]] as const,
      ),
      ...this.magnetic.field.map(
        ({ fields }, d) => [`B${AXIS_NAMES[d]}`, { ...fields[0], dimension: 'magnetic field' }] as const,
      ),
      ...(gauge ? [['phi', { grid, stagger: NODES, timeOffset: 0, dimension: 'scalar potential' }] as const] : []),
    ])
    context.describe(() => ({ scheme: `order ${order} in space, ${settings.integrator}`, ...(gauge && { gauge }) }))
    context.prepare(() => this.prepare())
  }

  latticeFrequency(angularFrequency: number): number {
    const half = this.integrator.lag * this.clock.step
    return half > 0 ? Math.sin(angularFrequency * half) / half : angularFrequency
  }

  openPort(direction: number, box: Box, used?: readonly Box[]): FieldPort {
    return this.ports.open(direction, box, used)
  }

  embed(...matter: Parameters<Ports['embed']>): boolean {
    if (this.integrator.lag > 0) this.ports.embed(...matter)
    return this.integrator.lag > 0
  }

  lookAhead(steps: number, dependence: LookAheadOptions['dependence']): LookAhead | undefined {
    // The coupler keeps the kernels that it is given, so they must hold all that may yet be set.
    if (this.mayWake) this.wake()
    return this.stepping.lookAhead(this.ports.all, steps, dependence)
  }

  split(splitting: FieldSplitting): void {
    if (this.integrator.lag === 0)
      refuse(
        "A symplectic coupler brings its own splitting of the field's step.",
        'Leave "integrator" out.',
        'unsupported',
      )
    this.splitting = splitting
  }

  setElectric(components: readonly View[]): Kernel[] {
    const { field, response } = this.electric
    if (response)
      refuse('The field can start electrostatic only in its background.', 'Give the medium no solid.', 'unsupported')
    this.wake()
    this.account.noteInitialField()
    return [
      ...components.map((values, d) => kernel(values.box, [field[d].parts[0].set(values)])),
      ...this.lattice.close(field),
    ]
  }

  read(component: string, target: View, part: FieldPart = 'real'): Kernel[] {
    return this.meters.read(component, target, part)
  }

  sampler(component: string, target: View, part: FieldPart = 'real'): () => void {
    return this.meters.between((now) => this.meters.read(component, target, part, now))
  }

  preview(component: string, target: View, part: FieldPart): Preview<void> | undefined {
    const isCentred = this.integrator.lag > 0
    return this.stepping.preview(target, (times) => this.meters.read(component, target, part, times.at(1, isCentred)))
  }

  chargeDensity(target: View): Kernel[] {
    return this.meters.chargeDensity(target)
  }

  energyMeter(nodes: Box): () => number {
    return this.meters.energy(nodes, this.splitting !== undefined)
  }

  heat(): Heat[] {
    return this.meters.heat()
  }

  stored(side: Side, direction: number): Parts {
    return this[side].field[direction].parts
  }

  /** What a coupler's splitting makes of the stability limit. */
  private get splittingShare(): number {
    return this.splitting ? splitLimit(this.splitting) / this.integrator.limit : 1
  }

  private stabilityLimit(): number {
    const { materials } = this.media
    const { units } = this.lattice.context
    const vacuum = units.c * this.lattice.differences.highestWaveNumber
    const runsBackwards = this.integrator.lag === 0
    const explicit = runsBackwards ? 'all' : 'staggered'
    const waves = materials.reduce((most, one) => Math.max(most, fastestMode(one, vacuum, explicit)), vacuum)
    const decay = runsBackwards ? materials.reduce((most, one) => Math.max(most, fastestDecay(one)), 0) : 0
    return Math.min(this.integrator.limit / waves, MOST_DAMPING / decay, statedLimit(materials))
  }

  private prepare(): void {
    const { electric, magnetic, mayWake } = this
    checkLayers(this)
    this.findDriven()
    const room = ((this.stabilityLimit() * this.splittingShare) / this.clock.step) ** 2
    const [forE, forH] = [headroom(this.media, 'electric'), headroom(this.media, 'magnetic')].map(Math.log)
    const share = forH > 0 ? forH / (forE + forH) : 0
    const isLeapfrog = this.integrator.lag > 0 && !this.splitting
    electric.prepare({ ceiling: room ** (1 - share), isLeapfrog, mayWake })
    magnetic.prepare({ ceiling: room ** share, isLeapfrog, mayWake })
    this.media.requireAllCounted()
    this.gauge?.prepare()
    fitAbsorbers(this, this.ports.all.length > 0)
    const { lag } = this.integrator
    this.account.prepare({
      isStaggered: lag > 0,
      isExact: isLeapfrog,
      isCoupled: this.ports.all.length > 0,
    })
    this.defineStep()
  }

  /** Leaves out what no source or port can reach, unless an absorber or an implicit step might write there. */
  private findDriven(): void {
    const { lattice, sources, absorbers, grid, clock, gauge } = this
    const mayWrite = absorbers.some((one) => one.kind === 'derivative' && !one.isLinear)
    if (grid.axes.length === 3 || mayWrite || this.splitting?.implicit) return
    const instant = new Timetable(lattice.context.engine, clock, 1).at(0)
    const kinds = ['electric', 'magnetic', ...(gauge?.phi ? (['gauge'] as const) : [])] as const
    lattice.driveOnly([
      ...this.ports.all.map(({ direction }) => ['electric', direction] as const),
      ...kinds.flatMap((kind) =>
        sources.flatMap((source) => source.currents(kind, instant)).map(({ direction }) => [kind, direction] as const),
      ),
    ])
  }

  /** Makes the step cover all components. */
  private wake(): void {
    if (!this.lattice.hasDormant) return
    this.lattice.driveAll()
    if (this.monitoring) this.defineStep()
  }

  private defineStep(): void {
    const { electric, magnetic, stepping } = this
    const { timetable } = stepping
    const { lag } = this.integrator
    const work = (offset: number, share: number): Kernel[] =>
      this.account.work(
        { electric: timetable.at(offset), magnetic: timetable.at(offset - lag) },
        share * this.clock.step,
      )
    this.monitoring ??= this.monitors.flatMap((monitor) => monitor.kernels(timetable.at(1)))
    const ending = [...this.masks(), ...this.account.loss(timetable), ...this.monitoring]
    if (this.splitting) {
      const { lattice, gauge, ports } = this
      const parts = { lattice, electric, magnetic, gauge, ports, timetable }
      stepping.define(new SplitStep(parts, this.splitting, [...work(1, 1), ...ending]))
      return
    }
    stepping.define([
      ...(lag > 0 ? [] : work(0, 0.5)),
      ...this.integrator.magnetic.flatMap((_, stage) => this.stage(stage)),
      ...(lag > 0 ? this.ports.advance(lag * this.clock.step, 0) : work(1, 0.5)),
      ...ending,
    ])
  }

  /** Each current is taken at the time of the field that stands still while it acts. */
  private stage(stage: number): Kernel[] {
    const { lattice, electric, magnetic, gauge, ports, integrator } = this
    const { timetable } = this.stepping
    const { lag } = integrator
    const { step } = this.clock
    const elapsed = (shares: readonly number[], stages: number): number =>
      shares.slice(0, stages).reduce((a, b) => a + b, 0)
    const [first, second] = [integrator.magnetic[stage], integrator.electric[stage]]
    const atE = timetable.at(elapsed(integrator.electric, stage), lag > 0)
    const atH = timetable.at(elapsed(integrator.magnetic, stage + 1) - lag, lag > 0)
    const faraday = [
      ...ports.advance((first - lag) * step, second),
      ...(electric.response?.kick(first * step) ?? []),
      ...magnetic.advance(electric, first, lattice.deposits('magnetic', atE), gauge?.vectorUpdates(first * step) ?? []),
      ...(gauge ? lattice.close(gauge.a) : []),
    ]
    if (second === 0) return faraday
    const currents = [...lattice.deposits('electric', atH), ...ports.deposits()]
    // A leapfrog's current works on the mean of the field before and after it.
    const work = lag > 0 ? this.account.work({ electric: atH, magnetic: atE }, step / 2) : []
    return [
      ...work,
      ...faraday,
      ...electric.advance(magnetic, second, currents, gauge?.scalarUpdates(second * step) ?? []),
      ...(gauge?.finishScalar(second * step, atH) ?? []),
      ...work,
    ]
  }

  private masks(): Kernel[] {
    const { lattice, electric, magnetic, absorbers, grid } = this
    if (!absorbers.some(({ kind }) => kind === 'mask')) return []
    const { engine } = lattice.context
    const components = awake([...electric.field, ...magnetic.field, ...(this.gauge?.components ?? [])])
    return [
      ...masking(
        components.flatMap(({ fields }) => fields),
        lattice.box,
        absorbers,
        grid,
        engine,
      ),
      ...lattice.close(components),
      ...[electric, magnetic].flatMap(({ response }) =>
        (response?.masked ?? []).flatMap(({ arrays, box }) => masking(arrays, box, absorbers, grid, engine)),
      ),
    ]
  }
}
