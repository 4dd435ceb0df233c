import {
  type Clock,
  type Current,
  type CurrentKind,
  type CurrentSource,
  type FieldAbsorber,
  type FieldContents,
  type FieldMonitor,
  type FieldPart,
  type FieldPort,
  type FieldSplitting,
  type FieldSystem,
  type Grid,
  gridContract,
  type Instant,
  type LocalMedium,
  type OptionKit,
  type Part,
  type Placement,
  type PlainMedium,
  type PluginContext,
  type Preview,
  refuse,
  type Schema,
  type Stagger,
  suggest,
  type Time,
  type UniformStep,
} from '@psilux/core'
import type { Box, Kernel, Precision, View } from '@psilux/kernels'
import { type FieldWalls, type Parts, type WallSettings, Walls, wallSchema } from '../lattice/walls.ts'
import { Media } from '../media/media.ts'
import { type Material, type Medium, materialOf, mediumSchema, type Side } from '../media/medium.ts'
import { FieldAccount } from './account.ts'
import type { Heat } from './interior.ts'
import { measureUniformStep } from './uniform-step.ts'

/** What every solver of Maxwell's equations in time takes. */
export interface FieldSolverOptions {
  /** The grid, absorbing layers included. */
  readonly grid: Part<Grid>
  /** What fills the box. Default: vacuum. */
  readonly media?: readonly Medium[]
  /** Whether media are averaged over the cells that their surfaces cut. Default: true. */
  readonly smoothing?: boolean
  /** What the faces of the grid are. Default: `electric`. */
  readonly walls?: FieldWalls
  /** Single precision takes half the memory and time. Default: `f64`. */
  readonly precision?: 'f64' | 'f32'
  /** The time step. Default: 0.99 of the stability limit, or less where smoothing needs room. */
  readonly step?: Time
}

/** {@link FieldSolverOptions} in the simulation's units. */
export interface FieldSettings {
  readonly grid: Grid
  readonly media: readonly Material[]
  readonly smoothing: boolean
  readonly walls: WallSettings
  readonly precision: Precision
  readonly step?: number
}

type Defaulted<Checked, Given> = ReturnType<Schema<Checked, Given>['default']>

interface Schemas {
  readonly grid: Schema<Grid, Part<Grid>>
  readonly media: Defaulted<readonly Material[], unknown>
  readonly smoothing: Defaulted<boolean, boolean>
  readonly walls: Defaulted<WallSettings, unknown>
  readonly precision: Defaulted<Precision, Precision>
  readonly step: ReturnType<Schema<number, number | string>['optional']>
}

/** The schemas of {@link FieldSolverOptions}. */
export function fieldSolverOptions(kit: OptionKit): { [Name in keyof Schemas]: Schemas[Name] } {
  const { z } = kit
  return {
    grid: kit.part(gridContract),
    media: z.array(mediumSchema(kit)).readonly().default([]),
    smoothing: z.boolean().default(true),
    walls: wallSchema(kit).default('electric'),
    precision: z.enum(['f64', 'f32']).default('f64'),
    step: kit.quantity('time', 'positive').optional(),
  }
}

/** What all solvers share: their media and walls, and the lists of what other plugins add to them. */
export abstract class FieldSolver implements FieldSystem {
  readonly grid: Grid
  readonly walls: FieldSystem['walls']
  readonly bloch: FieldSystem['bloch']
  readonly sources: CurrentSource[] = []
  readonly absorbers: FieldAbsorber[] = []
  readonly monitors: FieldMonitor[] = []
  /** Whether a port is open. */
  hasMatter: boolean = false
  readonly images: Walls
  readonly media: Media
  abstract readonly clock: Clock
  abstract readonly stencil: readonly number[]
  abstract readonly spread: number
  /** Where and when each component is stored. */
  protected abstract readonly placements: ReadonlyMap<string, Placement>

  protected readonly account: FieldAccount
  private readonly currents = new Map<Instant, Map<CurrentSource, Partial<Record<CurrentKind, readonly Current[]>>>>()

  /** Set by a symplectic coupler. */
  protected splitting: FieldSplitting | undefined

  constructor(
    private readonly settings: FieldSettings,
    private readonly context: PluginContext,
  ) {
    const { grid, walls, media, smoothing, precision } = settings
    this.grid = grid
    this.images = new Walls(grid, walls)
    this.walls = this.images.faces
    this.bloch = this.images.bloch
    this.media = new Media(media, grid, this.walls, smoothing, context)
    this.account = new FieldAccount(this, context)
    context.describe(() => ({
      grid: String(grid),
      walls: String(this.images),
      media: media.length === 0 ? 'vacuum' : `${media.length}, ${smoothing ? 'smoothed' : 'not smoothed'}`,
      precision,
    }))
  }

  abstract latticeFrequency(angularFrequency: number): number
  abstract openPort(direction: number, box: Box, used?: readonly Box[]): FieldPort
  abstract read(component: string, target: View, part?: FieldPart): Kernel[]
  abstract chargeDensity(target: View): Kernel[]
  /** Like `read`, but as a function to call between steps, which brings the component to the clock's time. */
  abstract sampler(component: string, target: View, part?: FieldPart): () => void
  /** What {@link sampler} will give `target` after the next steps, where it pays to know that ahead. */
  abstract preview(component: string, target: View, part: FieldPart): Preview<void> | undefined
  /** A function that measures the energy between the nodes of a box, in the form that the scheme conserves. */
  abstract energyMeter(nodes: Box): () => number

  /** The heat that passive media make between steps. */
  abstract heat(): Heat[]

  /** One component of E or H, as it is stored. */
  abstract stored(side: Side, direction: number): Parts

  get interior(): Box {
    const taken = (direction: number, side: number): number =>
      Math.max(0, ...this.absorbers.map(({ layers }) => layers[direction][side]))
    return this.grid.box(({ direction, cells }) => [taken(direction, 0), cells + 1 - taken(direction, 1)])
  }

  placement(component: string): Placement {
    return (
      this.placements.get(component) ??
      refuse(`This solver has no component "${component}".`, suggest(String(component), [...this.placements.keys()]))
    )
  }

  electricStagger(direction: number): Stagger {
    return this.placement(`E${'xyz'[direction]}`).stagger
  }

  magneticStagger(direction: number): Stagger {
    return this.placement(`H${'xyz'[direction]}`).stagger
  }

  addAbsorber(absorber: FieldAbsorber): void {
    const shares = ({ layers }: FieldAbsorber): boolean =>
      layers.some((sides, direction) => sides.some((cells, side) => cells > 0 && absorber.layers[direction][side] > 0))
    if (this.absorbers.some(shares))
      refuse('Two absorbers lie along the same wall.', 'Give each wall one.', 'unsupported')
    this.absorbers.push(absorber)
    this.account.addAbsorber(absorber)
    const { lo, hi } = this.interior
    const tight = this.grid.axes.find(({ direction }) => hi[direction] - lo[direction] < 3)
    if (tight) refuse(`The absorbers leave no room along ${tight.name}.`, 'Make them thinner, or the grid larger.')
  }

  addCurrent(source: CurrentSource): void {
    this.sources.push(source)
    this.account.addCurrent(source)
  }

  /** A source's currents, whose functions of time are tabulated once, however often they are asked for. */
  currentsOf(source: CurrentSource, kind: CurrentKind, instant: Instant): readonly Current[] {
    const bySource = this.currents.get(instant) ?? new Map()
    const known = bySource.get(source) ?? {}
    this.currents.set(instant, bySource.set(source, known))
    known[kind] ??= source.currents(kind, instant)
    return known[kind]
  }

  addMonitor(monitor: FieldMonitor): void {
    this.monitors.push(monitor)
  }

  plainMedium(nodes: Box): PlainMedium | undefined {
    return this.media.plain(nodes)
  }

  mediumAt(point: readonly number[]): LocalMedium | undefined {
    return this.media.at(point)
  }

  uniformStep({ epsilon, mu, responses }: LocalMedium): UniformStep {
    const Twin = this.constructor as new (settings: FieldSettings, context: PluginContext) => FieldSolver
    const filled = { media: [materialOf({ epsilon, mu, responses })], walls: 'periodic', precision: 'f64' } as const
    const build = (grid: Grid, context: PluginContext): FieldSolver =>
      new Twin({ ...this.settings, ...filled, grid }, context)
    return measureUniformStep(this, this.splitting, build, this.context)
  }

  contents(): FieldContents {
    const { background, materials } = this.media
    const responses = [...new Set([background, ...materials])].flatMap((material) =>
      material.responses.map(({ response, isLinear, thirdOrder }) => ({
        response,
        isLinear: isLinear && thirdOrder === 0,
      })),
    )
    return { responses, sources: this.sources, hasMatter: this.hasMatter }
  }

  highestIndex(angularFrequency: number): number {
    return this.media.highestIndex(angularFrequency)
  }
}
