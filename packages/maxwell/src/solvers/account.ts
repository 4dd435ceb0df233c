/**
 * What a field tells the ledger: its energy, the work of its sources, the flux into its absorbers and the heat in its media.
 * A power on a few points is added up by the kernels of every step. On many that would cost a good part of a step, so the
 * ledger samples it. In linear media it has at most twice the sources' highest frequency.
 */
import {
  type CurrentSource,
  type FieldAbsorber,
  type Flow,
  type Instant,
  type LedgerEntry,
  type PluginContext,
  type Suspicion,
  Timetable,
} from '@psilux/core'
import { type Box, type Kernel, sizeOf } from '@psilux/kernels'
import type { Media } from '../media/media.ts'
import { FEATURES, type Side } from '../media/medium.ts'
import { type Face, type Heat, Interior } from './interior.ts'
import { type Piece, pointsOf, powerMeter, RunningSums } from './power.ts'
import { type Driven, instantsOfFields, sourcePower } from './source-work.ts'

const MATCHED_LAYERS: Suspicion = {
  cause: 'the matched layers amplify a near field or a guided wave that reaches them',
  remedy:
    'Use fieldMask(), which cannot amplify, or leave more room between the layers and all bodies and matter. More "layers" help too, and so does leaving "order", "strength", "shift" and "stretch" of cpml() to their defaults.',
}

/** A power is added up at every step if it has no more points than this, or than this share of the grid. */
const [FEW_OF_SOURCE, FEW_OF_LOSS, SMALL_SHARE] = [64, 16, 1 / 500]
/** A grid of more points than this may be tiled over that many steps, which samples leave whole. */
const [LARGE_GRID, TILED_STEPS] = [2 ** 14, 8]
/** Reading the energy of such a grid costs several of its steps, so it is read this seldom. */
const PERIOD_OF_LARGE = 1024
/** What a point of a sample costs, and a sample itself, in steps of one cell of the plain Yee lattice. */
const COST = { source: 1.5, flux: 2, heat: 0.5, sample: 1500 }
/** The share of a run's time that samples may take, and what they may cost each time that a short run doubles. */
const [BUDGET, ALLOWANCE] = [0.015, 6e5]

interface Accounted extends Driven {
  readonly media: Media
  energyMeter(nodes: Box): () => number
  heat(): Heat[]
}

/** An entry that is made during setup, under its plugin's name, and learns how it is measured in `prepare`. */
type OpenEntry = { -readonly [Key in keyof LedgerEntry]: LedgerEntry[Key] }

/** The pieces of a loss, for the currents of some instants. */
type Loss = (instants: Readonly<Record<Side, Instant>>) => Piece[]

export class FieldAccount {
  private readonly sources = new Map<CurrentSource, OpenEntry>()
  private readonly absorbers = new Map<FieldAbsorber, OpenEntry>()
  /** What is added up at every step. */
  private readonly works = new Map<CurrentSource, RunningSums>()
  private readonly losses = new Map<Loss, RunningSums>()
  private costOfSample = COST.sample

  constructor(
    private readonly solver: Accounted,
    private readonly context: PluginContext,
  ) {}

  addAbsorber(absorber: FieldAbsorber): void {
    const suspicion = absorber.kind === 'derivative' ? MATCHED_LAYERS : undefined
    this.absorbers.set(absorber, this.enter({ kind: 'loss', isPassive: true, suspicion }))
  }

  addCurrent(source: CurrentSource): void {
    this.sources.set(source, this.enter({ kind: 'work' }))
  }

  /** Before the step is built. `isStaggered` for a leapfrog. */
  prepare({
    isStaggered,
    isExact,
    isCoupled,
  }: Readonly<Record<'isStaggered' | 'isExact' | 'isCoupled', boolean>>): void {
    const { solver, context } = this
    const { clock, media, grid } = solver
    const { ledger } = context
    if (!ledger.isKept) return
    const active = media.materials.flatMap(({ responses }) => responses.filter(({ response }) => !response.isPassive))
    for (const { response } of active) this.enter({ kind: 'work', name: response.name })
    for (const [n, [source, entry]] of [...this.sources].entries())
      this.followSource(`work of source ${n + 1}`, source, entry)
    this.followLosses()
    const isLinear = !media.materials.some(FEATURES.nonlinearity)
    const isLarge = sizeOf(grid.points()) > LARGE_GRID
    const costOfStep = sizeOf(grid.points()) * solver.stencil.length * (isStaggered ? 1 : 4)
    const steps = Math.max(TILED_STEPS, this.costOfSample / (BUDGET * costOfStep))
    const highest = Math.max(0, ...[...this.sources.keys()].map(({ fastest }) => fastest || Infinity))
    ledger.account(clock, {
      energy: () => solver.energyMeter(solver.interior),
      reserve: () => {
        const [whole, inside] = [grid.points(), solver.interior].map((nodes) => solver.energyMeter(nodes))
        return () => whole() - inside()
      },
      isCoupled,
      isExact: isExact && isLinear,
      period: isLarge ? PERIOD_OF_LARGE : undefined,
      sampling: {
        steps: () => steps,
        fewestSteps: isLarge ? TILED_STEPS : 1,
        earlySamples: ALLOWANCE / this.costOfSample,
        fastest: isLinear && !isCoupled && active.length === 0 ? 2 * highest : undefined,
      },
      suspicion: {
        cause: 'the step is too long for the media, or for their smoothed surfaces',
        remedy: 'Give the field a shorter "step", or smoothing: false.',
      },
    })
  }

  /** The kernels that add the sources' power at some instants, on the fields as they stand, times a duration. */
  work(instants: Readonly<Record<Side, Instant>>, duration: number): Kernel[] {
    return [...this.works].flatMap(([source, sums]) => sums.add(sourcePower(this.solver, source, instants), duration))
  }

  /** The kernels that add up losses at the end of a step. */
  loss(timetable: Timetable): Kernel[] {
    const instants = instantsOfFields(this.solver, timetable, 1)
    return [...this.losses].flatMap(([loss, sums]) => sums.integrate(loss(instants), this.solver.clock))
  }

  private enter(entry: OpenEntry): OpenEntry {
    this.context.ledger.enter(this.solver.clock, entry)
    return entry
  }

  private followSource(name: string, source: CurrentSource, entry: OpenEntry): void {
    const { solver, context } = this
    const timetable = new Timetable(context.engine, solver.clock, 1)
    const pieces = sourcePower(solver, source, instantsOfFields(solver, timetable, 0))
    // A coupler may let the systems meet too seldom for samples.
    const isUnseen = context.ledger.finestInterval(solver.clock) * (source.fastest ?? 0) > Math.PI
    if (isUnseen || this.areFew(pieces, FEW_OF_SOURCE)) {
      const sums = new RunningSums(name, pieces, solver.grid, context)
      this.works.set(source, sums)
      entry.measure = (): Flow => sums.added()
      return
    }
    entry.until = source.end
    this.sample(entry, pieces, timetable, COST.source)
  }

  private followLosses(): void {
    const { solver, sources, absorbers } = this
    const interior = new Interior(solver, this.context)
    for (const [n, [{ layers }, entry]] of [...absorbers].entries()) {
      const faces = solver.grid.axes.flatMap((axis) =>
        [0, 1].flatMap((side): Face[] => (layers[axis.direction][side] > 0 ? [{ axis, side }] : [])),
      )
      const flux = faces.flatMap((face) => interior.flux(face))
      const direct: Loss = (instants) =>
        [...sources.keys()]
          .flatMap((source) => sourcePower(solver, source, instants))
          .flatMap((piece) => faces.flatMap((face) => interior.beyond(face, piece)))
      this.followLoss(`loss to absorber ${n + 1}`, entry, (instants) => [...flux, ...direct(instants)], COST.flux)
    }
    if (!solver.media.materials.some(FEATURES.loss)) return
    const heat = solver.heat().flatMap((one) => interior.within(one))
    this.followLoss('heat', this.enter({ kind: 'loss', name: 'media', isPassive: true }), () => heat, COST.heat)
  }

  private followLoss(name: string, entry: OpenEntry, loss: Loss, cost: number): void {
    const { solver, context } = this
    const timetable = new Timetable(context.engine, solver.clock, 1)
    const pieces = loss(instantsOfFields(solver, timetable, 0))
    if (!this.areFew(pieces, FEW_OF_LOSS)) {
      this.sample(entry, pieces, timetable, cost)
      return
    }
    const sums = new RunningSums(name, pieces, solver.grid, context)
    this.losses.set(loss, sums)
    entry.measure = (): Flow => sums.integrated()
  }

  private areFew(pieces: readonly Piece[], few: number): boolean {
    return pointsOf(pieces) <= Math.max(few, SMALL_SHARE * sizeOf(this.solver.grid.points()))
  }

  private sample(entry: OpenEntry, pieces: readonly Piece[], timetable: Timetable, cost: number): void {
    entry.rate = () => powerMeter(pieces, timetable, this.solver.grid, this.context)
    this.costOfSample += cost * pointsOf(pieces)
  }
}
