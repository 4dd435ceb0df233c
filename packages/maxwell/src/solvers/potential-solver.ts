/**
 * Maxwell's equations with their potentials, on the Yee lattice (Xie et al. 2021):
 *
 *     A ← A − Δt (E + ∇φ)      φ ← φ − Δt ∇·(ε_A A)/(μ₀ ε_φ²)      B = ∇×A      ε ∂E/∂t + σE = ∇×B/μ₀ − J
 *
 * φ lies on nodes, E and A on edges, B on faces; A and B lag by half a step. Second order in space and time, and
 * stable for Δt ≤ 1/(c √Σ Δ⁻²). The lattice's curl of a gradient vanishes, in absorbers too, so E and B do not depend
 * on the gauge. The walls are perfect conductors.
 */
import {
  AXIS_NAMES,
  type Clock,
  type CurrentSource,
  type DerivativeAbsorber,
  DIRECTIONS,
  type Dimension,
  edgesAlong,
  type Field,
  type FieldPort,
  facesNormalTo,
  type Grid,
  NODES,
  type PluginContext,
  PsiluxError,
  type Stagger,
} from '@psilux/core'
import { type Box, type Expr, expr, type Kernel, kernel, type Program, sizeOf, total } from '@psilux/kernels'
import {
  courantLimit,
  curl,
  divergence,
  gradient,
  type Sampler,
  samplerOf,
  sumOf,
  type Term,
} from '../lattice/differences.ts'
import { phase, type Update } from '../lattice/phase.ts'
import { insideWalls } from '../lattice/walls.ts'
import { EdgeMedia } from '../media/edge-media.ts'
import type { Material } from '../media/medium.ts'
import type { ReadableField, Reading } from '../monitors/readings.ts'
import { BATCH, Currents } from '../sources/currents.ts'

/** `lorenz` takes ε_A = ε_φ = ε₀; `generalised-lorenz` takes the medium's ε; `temporal` has φ = 0. */
export type Gauge = 'lorenz' | 'generalised-lorenz' | 'temporal'

/** The solver's options in the simulation's units. */
export interface Settings {
  readonly grid: Grid
  readonly gauge: Gauge
  readonly media: readonly Material[]
  readonly step?: number
}

/** The share of the stability limit that the solver takes when left to choose. */
const COURANT_NUMBER = 0.99

const samplers = (fields: readonly Field[]): Sampler[] => fields.map(({ view }) => samplerOf(view))

export class PotentialSolver implements ReadableField {
  readonly grid: Grid
  readonly clock: Clock
  private readonly e: readonly Field[]
  private readonly b: readonly Field[]
  private readonly a: readonly Field[]
  private readonly phi: Field | undefined
  private readonly absorbers: DerivativeAbsorber[] = []
  private readonly currents: Currents
  private media!: EdgeMedia
  private program!: Program

  constructor(
    private readonly settings: Settings,
    private readonly context: PluginContext,
  ) {
    const { grid, gauge, media, step } = settings
    const { store, engine, units } = context
    const limit = courantLimit(grid, units.c)
    this.grid = grid
    this.currents = new Currents(context)
    this.clock = context.clock({
      step: { given: step, preferred: COURANT_NUMBER * limit, limit },
      batch: BATCH,
      advance: (steps) => {
        this.currents.load(this.clock, steps)
        this.program.run(steps)
      },
    })
    engine.expect(8 * sizeOf(grid.padded(1)) * ((gauge === 'temporal' ? 9 : 10) + EdgeMedia.arrays(media)))
    const vector = (
      symbol: string,
      stagger: (d: number) => Stagger,
      timeOffset: number,
      dimension: Dimension,
    ): Field[] =>
      DIRECTIONS.map((d) =>
        store.field(`${symbol}${AXIS_NAMES[d]}`, { grid, stagger: stagger(d), timeOffset, dimension }),
      )
    this.e = vector('E', edgesAlong, 0, 'electric field')
    this.b = vector('B', facesNormalTo, -0.5, 'magnetic field')
    this.a = vector('A', edgesAlong, -0.5, 'vector potential')
    if (gauge !== 'temporal')
      this.phi = store.field('phi', { grid, stagger: NODES, timeOffset: 0, dimension: 'scalar potential' })
    context.prepare(() => this.prepare())
  }

  get interior(): Box {
    const taken = (direction: number, side: number): number =>
      Math.max(0, ...this.absorbers.map(({ layers }) => layers[direction][side]))
    return this.grid.box(({ direction, cells }) => [taken(direction, 0), cells + 1 - taken(direction, 1)])
  }

  electricStagger(direction: number): Stagger {
    return edgesAlong(direction)
  }

  addAbsorber(absorber: DerivativeAbsorber): void {
    const shares = ({ layers }: DerivativeAbsorber): boolean =>
      layers.some((sides, direction) => sides.some((cells, side) => cells > 0 && absorber.layers[direction][side] > 0))
    if (this.absorbers.some(shares)) {
      throw new PsiluxError({
        code: 'unsupported',
        problem: 'Two absorbers lie along the same wall.',
        remedy: 'Give each wall one.',
      })
    }
    this.absorbers.push(absorber)
  }

  addCurrent(source: CurrentSource): void {
    this.currents.add(source)
  }

  openPort(direction: number, box: Box): FieldPort {
    return this.currents.open(direction, box)
  }

  chargeDensity(): Expr {
    return sumOf(divergence(this.grid, this.timesEpsilon(this.e))).times(this.context.units.epsilon0)
  }

  readings(): ReadonlyMap<string, Reading> {
    const half = this.clock.step / 2
    const reading = ({ name, stagger, dimension, view }: Field, rate: Expr = expr(0)): [string, Reading] => [
      name,
      { stagger, dimension, value: view.minus(rate.times(half)) },
    ]
    return new Map([
      ...this.e.map((field) => reading(field)),
      ...this.b.map((field, d) => reading(field, this.curlE(d))),
      ...this.a.map((field, d) => reading(field, this.e[d].view.plus(sumOf(this.gradientPhi(d))))),
      this.phi ? reading(this.phi) : ['phi', { stagger: NODES, dimension: 'scalar potential', value: expr(0) }],
    ])
  }

  /** ½εE² + B(t − Δt/2)·B(t + Δt/2)/2μ₀ */
  energyDensity(): Expr {
    const { epsilon0, mu0 } = this.context.units
    const electric = this.e.map(({ view }, d) => view.times(view).times(this.media.epsilon[d].here))
    const magnetic = this.b.map(({ view }, d) => view.times(view.minus(this.curlE(d).times(this.clock.step))))
    return total(electric)
      .times(epsilon0 / 2)
      .plus(total(magnetic).times(0.5 / mu0))
  }

  private prepare(): void {
    const { grid, e, b, a, currents, context } = this
    const { step } = this.clock
    const media = new EdgeMedia(grid, this.settings.media, step, context)
    this.media = media
    const electric = e.map(({ view }) => view)
    const sweep = (updates: readonly Update[]): Kernel[] => phase(updates, grid.local, this.absorbers)
    this.program = context.engine.program([
      ...currents.before(electric, step),
      ...sweep(
        a.map((field, d) => ({
          field,
          base: field.view.minus(electric[d].times(step)),
          gain: expr(-step),
          terms: this.gradientPhi(d),
        })),
      ),
      ...sweep([
        ...b.map((field, d) => ({ field, base: expr(0), gain: expr(1), terms: curl(grid, samplers(a), d, 'edges') })),
        ...(this.phi ? [this.gaugeCondition(this.phi)] : []),
      ]),
      ...sweep(
        e.map((field, d) => ({
          field,
          base: field.view.times(media.decay[d]),
          gain: media.gain[d],
          terms: curl(grid, samplers(b), d, 'faces'),
        })),
      ),
      ...currents.after(
        electric,
        media.gain.map((gain) => gain.times(context.units.mu0)),
        step,
      ),
    ])
  }

  /** In the generalised gauge ε_φ is the mean over a node's edges; sampled at the node, it would lower the stability limit. */
  private gaugeCondition(field: Field): Update {
    const { grid, a, media } = this
    const { engine, units } = this.context
    const vacuum = insideWalls(grid, NODES, engine, -this.clock.step * units.c ** 2)
    if (this.settings.gauge === 'lorenz')
      return { field, base: field.view, gain: vacuum, terms: divergence(grid, samplers(a)) }
    const edges = grid.axes.flatMap(({ direction: d }) => [media.epsilon[d].here, media.epsilon[d].shift(d, -1)])
    const mean = total(edges).over(edges.length)
    const gain = engine.array(grid.padded(1), { alignAt: 0 })
    engine.program([kernel(grid.local, [gain.set(vacuum.over(mean.times(mean)))])]).run()
    return { field, base: field.view, gain, terms: divergence(grid, this.timesEpsilon(a)) }
  }

  private gradientPhi(direction: number): Term[] {
    return this.phi ? gradient(this.grid, samplerOf(this.phi.view), direction) : []
  }

  private curlE(direction: number): Expr {
    return sumOf(curl(this.grid, samplers(this.e), direction, 'edges'))
  }

  private timesEpsilon(vector: readonly Field[]): Sampler[] {
    return vector.map(
      ({ view }, d) =>
        (direction, by) =>
          view.shift(direction, by).times(this.media.epsilon[d].shift(direction, by)),
    )
  }
}
