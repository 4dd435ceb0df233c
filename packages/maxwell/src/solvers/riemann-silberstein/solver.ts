/**
 * Maxwell's equations for the Riemann–Silberstein vector F = √(ε/2) E + i√(μ/2) H, on the nodes (Jestädt 2018). In vacuum
 *
 *     i ∂F/∂t = c∇×F − iJ/√(2ε₀).
 *
 * Its real and imaginary parts are stored as E and H. It is of order 2n in space for a stencil of half-width n, and of
 * fourth order in time. Without loss it is stable for cΔt √Σ Δ⁻² ≤ 2.83, 2.06, 1.63 and 1.38 at n = 1, 2, 4 and 8.
 */
import {
  AXIS_NAMES,
  type Clock,
  type CurrentSource,
  type FieldPart,
  type FieldPort,
  type Instant,
  NODES,
  type Placement,
  type PluginContext,
  type Preview,
  type StepWish,
} from '@psilux/core'
import { type Box, type Kernel, kernel, type LookAhead, type LookAheadOptions, type View } from '@psilux/kernels'
import { masking } from '../../lattice/phase.ts'
import type { Parts } from '../../lattice/walls.ts'
import type { Side } from '../../media/medium.ts'
import { fastestDecay, fastestMode, statedLimit } from '../../media/step-limits.ts'
import { type FieldSettings, FieldSolver } from '../field-solver.ts'
import type { Heat } from '../interior.ts'
import { BATCH, Stepping } from '../stepping.ts'
import { fitAbsorbers } from '../surroundings.ts'
import { checkLayers } from '../yee/hazards.ts'
import { checkSetting, checkSurfaces } from './hazards.ts'
import { Helmholtz } from './helmholtz.ts'
import { dampingInLayers, fastestAbsorption, MatchedLayer } from './matched-layers.ts'
import { Meters } from './meters.ts'
import { Nodes } from './nodes.ts'
import { Ports } from './ports.ts'
import { isStiff, Response } from './response.ts'
import { LAST, longestStep, type Stage, stagesOf } from './taylor.ts'

/** The solver's options in the simulation's units. */
export interface RiemannSilbersteinSettings extends FieldSettings {
  readonly halfWidth: number
}

const DIMENSIONS = {
  E: 'electric field',
  H: 'A/m',
  B: 'magnetic field',
  transverseE: 'electric field',
  longitudinalE: 'electric field',
} as const
/** The share of the stability limit that the solver takes at most when left to choose. */
const COURANT_NUMBER = 0.95

export class RiemannSilbersteinSolver extends FieldSolver {
  readonly clock: Clock
  readonly stencil: readonly number[]
  /** A Gaussian this wide has 6 × 10⁻⁵ of its weight at the checkerboard's wave number. */
  readonly spread: number = 1.4
  /** The sources whose currents stand for a wave that is taken off outside the interior. */
  readonly frames: CurrentSource[] = []
  protected readonly placements: ReadonlyMap<string, Placement>
  private readonly nodes: Nodes
  private readonly ports: Ports
  private readonly stepping: Stepping
  private helmholtz: Helmholtz | undefined
  private meters!: Meters

  constructor(settings: RiemannSilbersteinSettings, context: PluginContext) {
    super(settings, context)
    const { grid, halfWidth, precision, step } = settings
    checkSetting(this, halfWidth)
    checkSurfaces(this, context)
    this.placements = new Map(
      Object.entries(DIMENSIONS).flatMap(([symbol, dimension]) =>
        AXIS_NAMES.map((name) => [symbol + name, { grid, stagger: NODES, timeOffset: 0, dimension }] as const),
      ),
    )
    this.nodes = new Nodes(this, halfWidth, precision, context)
    this.stencil = this.nodes.stencil.weights
    this.ports = new Ports(this.nodes)
    this.clock = context.clock({
      step: () => ({ given: step, ...this.steps() }),
      batch: BATCH,
      advance: (steps) => this.stepping.advance(steps),
    })
    this.stepping = new Stepping(context.engine, this.clock)
    context.describe(() => ({ scheme: `order ${2 * halfWidth} in space, 4 in time` }))
    context.prepare(() => this.prepare())
  }

  override get interior(): Box {
    const { lo, hi } = super.interior
    return this.grid.box(({ direction: d, cells }) => {
      const frame = this.frames.length > 0 && this.walls[d][0] !== 'periodic' ? this.stencil.length : 0
      return [Math.max(lo[d], frame), Math.min(hi[d], cells + 1 - frame)]
    })
  }

  latticeFrequency(angularFrequency: number): number {
    return angularFrequency
  }

  openPort(direction: number, box: Box, used?: readonly Box[]): FieldPort {
    return this.ports.open(direction, box, used)
  }

  lookAhead(steps: number, dependence: LookAheadOptions['dependence']): LookAhead | undefined {
    return this.stepping.lookAhead(this.ports.all, steps, dependence)
  }

  setElectric(components: readonly View[]): Kernel[] {
    const { nodes } = this
    const [vector] = nodes.fields[0].parts
    this.account.noteInitialField()
    const filling = components.map((values, d) => kernel(values.box, [vector[d].state.set(values)]))
    return [...filling, ...nodes.close(stagesOf(this.clock.step)[LAST])]
  }

  read(component: string, target: View, part: FieldPart = 'real'): Kernel[] {
    this.placement(component)
    if (part === 'imaginary' && !this.bloch) return [kernel(target.box, [target.set(0)])]
    if (component.length === 2) return this.meters.read(component, target, part === 'real' ? 0 : 1)
    this.helmholtz ??= new Helmholtz(this.nodes)
    const direction = AXIS_NAMES.findIndex((name) => component.endsWith(name))
    return this.helmholtz.read(direction, component.startsWith('transverse'), target)
  }

  sampler(component: string, target: View, part?: FieldPart): () => void {
    const program = this.nodes.context.engine.program(this.read(component, target, part))
    return () => program.run()
  }

  preview(component: string, target: View, part: FieldPart): Preview<void> | undefined {
    return this.stepping.preview(target, () => this.read(component, target, part))
  }

  chargeDensity(target: View): Kernel[] {
    return this.meters.chargeDensity(target)
  }

  energyMeter(nodes: Box): () => number {
    return this.meters.energy(nodes)
  }

  heat(): Heat[] {
    return this.meters.heat()
  }

  stored(side: Side, direction: number): Parts {
    return this.nodes.fields[side === 'electric' ? 0 : 1].parts.map((vector) => vector[direction].state)
  }

  /** Near its limit the series damps even resolved waves, so the default is no longer than the Yee lattice's step. */
  private steps(): StepWish {
    const { context, stencil } = this.nodes
    const { c } = context.units
    const { materials } = this.media
    const explicit = materials.filter((material) => !isStiff(material, this.nodes))
    const vacuum = c * stencil.highestWaveNumber
    const waves = explicit.reduce(
      (most, one) => Math.max(most, fastestMode({ ...one, epsilon: 1 }, vacuum, 'all')),
      vacuum,
    )
    const decay = explicit.reduce((most, one) => Math.max(most, fastestDecay(one)), 0)
    const limit = Math.min(longestStep(waves, decay + fastestAbsorption(this)), statedLimit(materials))
    const crossing = 1 / (c * Math.hypot(...this.grid.axes.map(({ spacing }) => 1 / spacing)))
    return { preferred: Math.min(COURANT_NUMBER * limit, crossing), limit }
  }

  private prepare(): void {
    const { nodes, stepping, ports } = this
    checkLayers(this)
    const responses = nodes.fields.map((field) => Response.of(nodes, field))
    this.media.requireAllCounted()
    this.meters = new Meters(nodes, responses)
    fitAbsorbers(this, ports.all.length > 0)
    const layers = MatchedLayer.all(nodes)
    const instants = [0, 0.5, 1].map((offset) => stepping.timetable.at(offset))
    const drives = nodes.fields.flatMap((field) =>
      this.sources.map((source) => {
        const currents = instants.map((instant) => this.currentsOf(source, field.side, instant))
        const stretching = this.frames.includes(source) ? layers : []
        return (stage: Stage): Kernel[] =>
          stage.weights.flatMap((weight, when) => [
            ...nodes.drive(field, stage, currents[when], weight),
            ...stretching.flatMap((layer) => layer.stretch(field, stage, currents[when], weight)),
          ])
      }),
    )
    const stage = (stage: Stage): Kernel[] => [
      ...responses.flatMap((response) => response?.before(stage) ?? []),
      ...nodes.sweep(stage),
      ...layers.flatMap((layer) => layer.amend(stage)),
      ...drives.flatMap((drive) => drive(stage)),
      ...ports.exchange(stage),
      ...responses.flatMap((response) => response?.after(stage) ?? []),
      ...(stage.index === LAST ? [...this.masks(responses[0]), ...dampingInLayers(nodes)] : []),
      ...nodes.close(stage),
    ]
    this.account.prepare({ isStaggered: false, isExact: false, isCoupled: ports.all.length > 0 })
    const work = (at: Instant): Kernel[] => this.account.work({ electric: at, magnetic: at }, this.clock.step / 2)
    stepping.define([
      ...work(instants[0]),
      ...stagesOf(this.clock.step).flatMap(stage),
      ...work(instants[2]),
      ...this.account.loss(stepping.timetable),
      ...this.monitors.flatMap((monitor) => monitor.kernels(instants[2])),
    ])
  }

  private masks(response: Response | undefined): Kernel[] {
    const { fields, box, context } = this.nodes
    const groups = [
      { box, arrays: fields.flatMap(({ parts }) => parts.flat().map(({ state }) => state)) },
      ...(response?.polarisations ?? []).map(({ box, components }) => ({
        box,
        arrays: components.flatMap(({ variables }) => variables),
      })),
    ].filter(({ arrays }) => arrays.length > 0)
    return groups.flatMap(({ box, arrays }) =>
      masking(
        arrays.map((view) => ({ view, stagger: NODES })),
        box,
        this.absorbers,
        this.grid,
        context.engine,
      ),
    )
  }
}
