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
  type Sampling,
  type Suspicion,
  Timetable,
} from '@psilux/core'
import { type Box, type Kernel, sizeOf } from '@psilux/kernels'
import type { Media } from '../media/media.ts'
import { FEATURES, type Side } from '../media/medium.ts'
import { type Face, type Heat, Interior } from './interior.ts'
import { type Piece, partedAt, pointsOf, powerMeter, RunningSums, strideOf } from './power.ts'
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
/** What a point of a sample costs, and a sample itself, in steps of one empty cell of the Yee lattice. */
const COST = { source: 1, flux: 3, heat: 2.5, sample: 1e4 }
/** What a point of a face costs if each lies in a row of its own, and what a step costs on a point with losses. */
const [COST_ACROSS_ROWS, COST_OF_MEDIUM] = [20, 1.5]
/**
 * While a source lasts, its work and the field's energy are half a step apart. A pulse rises so steeply that half of its last
 * step may hold as much as this many steps of its mean power so far.
 */
const STEPS_OF_RISE = 16
/** A loss is read on one plane in at most this many. */
const LONGEST_STRIDE = 6
/** The share of a run's time that samples may take, and what they may cost each time that a short run doubles. */
const [BUDGET, ALLOWANCE] = [0.015, 2e6]

interface Accounted extends Driven {
  readonly media: Media
  energyMeter(nodes: Box): () => number
  heat(): Heat[]
}

/** An entry that is made during setup, under its plugin's name, and learns how it is measured in `prepare`. */
type OpenEntry = { -readonly [Key in keyof LedgerEntry]: LedgerEntry[Key] }

/** The pieces of a loss, for the currents of some instants. */
type Loss = (instants: Readonly<Record<Side, Instant>>) => Piece[]

/** An entry whose power is sampled. */
interface Sampled {
  readonly entry: OpenEntry
  readonly kind: 'source' | 'flux' | 'heat'
  readonly pieces: readonly Piece[]
  readonly timetable: Timetable
}

export class FieldAccount {
  private readonly sources = new Map<CurrentSource, OpenEntry>()
  private readonly absorbers = new Map<FieldAbsorber, OpenEntry>()
  /** What is added up at every step. */
  private readonly works = new Map<CurrentSource, RunningSums>()
  private readonly losses = new Map<Loss, RunningSums>()
  /** Where the sources of few points lie. */
  private readonly small: Box[] = []
  private addsUpLosses = false
  private startsAtRest = true
  private readonly sampled: Sampled[] = []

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

  /** A field that a plugin has set may hold any frequency, whatever the band of the sources. */
  noteInitialField(): void {
    this.startsAtRest = false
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
    this.followLosses(isCoupled)
    const isLinear = !media.materials.some(FEATURES.nonlinearity)
    const highest = Math.max(0, ...[...this.sources.keys()].map(({ fastest }) => fastest || Infinity))
    ledger.account(clock, {
      energy: () => solver.energyMeter(solver.interior),
      reserve: () => {
        const [whole, inside] = [grid.points(), solver.interior].map((nodes) => solver.energyMeter(nodes))
        return () => whole() - inside()
      },
      isCoupled,
      isExact: isExact && isLinear,
      period: sizeOf(grid.points()) > LARGE_GRID ? PERIOD_OF_LARGE : undefined,
      sampling: this.sampling(isStaggered, isLinear && !isCoupled && active.length === 0 ? 2 * highest : undefined),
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
    const isSmall = this.areFew(pieces, FEW_OF_SOURCE)
    if (isSmall) this.small.push(...pieces.map(({ box }) => box))
    if (isUnseen || isSmall) {
      const sums = new RunningSums(name, pieces, solver.grid, context)
      this.works.set(source, sums)
      const start = Math.max(0, Math.min(...(source.waveforms ?? [{ start: 0 }]).map((one) => one.start)))
      entry.measure = (): Flow => {
        const { time, step } = solver.clock
        return sums.added(time > source.end + step ? 0 : (STEPS_OF_RISE * step) / Math.max(step, time - start))
      }
      return
    }
    entry.until = source.end
    this.sampled.push({ entry, kind: 'source', pieces, timetable })
  }

  private followLosses(isCoupled: boolean): void {
    const { solver, sources, absorbers } = this
    // A small field by itself steps so fast that even the kernels of a few points would slow it.
    this.addsUpLosses = isCoupled || sizeOf(solver.grid.points()) > LARGE_GRID
    const interior = new Interior(solver, this.context)
    for (const [n, [{ layers, kind }, entry]] of [...absorbers].entries()) {
      const isStretched = kind === 'derivative' && solver.grid.axes.length > 1
      const faces = solver.grid.axes.flatMap((axis) =>
        [0, 1].flatMap((side): Face[] => (layers[axis.direction][side] > 0 ? [{ axis, side, isStretched }] : [])),
      )
      const flux = faces.flatMap((face) => interior.flux(face))
      const direct: Loss = (instants) =>
        [...sources.keys()]
          .flatMap((source) => sourcePower(solver, source, instants))
          .flatMap((piece) => faces.flatMap((face) => interior.beyond(face, piece)))
      this.followLoss(`loss to absorber ${n + 1}`, entry, (instants) => [...flux, ...direct(instants)], 'flux')
    }
    if (!solver.media.materials.some(FEATURES.loss)) return
    const heat = solver
      .heat()
      .flatMap((one) => interior.within(one))
      .flatMap((piece) => partedAt(piece, this.small, solver.grid))
    this.followLoss('heat', this.enter({ kind: 'loss', name: 'media', isPassive: true }), () => heat, 'heat')
  }

  private followLoss(name: string, entry: OpenEntry, loss: Loss, kind: Sampled['kind']): void {
    const { solver, context } = this
    const timetable = new Timetable(context.engine, solver.clock, 1)
    const pieces = loss(instantsOfFields(solver, timetable, 0))
    if (!this.addsUpLosses || !this.areFew(pieces, FEW_OF_LOSS)) {
      this.sampled.push({ entry, kind, pieces, timetable })
      return
    }
    const sums = new RunningSums(name, pieces, solver.grid, context)
    this.losses.set(loss, sums)
    entry.measure = (): Flow => sums.integrated()
  }

  private areFew(pieces: readonly Piece[], few: number): boolean {
    return pointsOf(pieces) <= Math.max(few, SMALL_SHARE * sizeOf(this.solver.grid.points()))
  }

  /** What a sample costs, if losses are read on one plane in up to `stride`. */
  private costOfSample(stride: number): number {
    const { grid } = this.solver
    const last = grid.axes[grid.axes.length - 1].direction
    let sum = COST.sample
    for (const { pieces, kind } of this.sampled)
      for (const piece of pieces) {
        const isAcross = kind === 'flux' && piece.box.hi[last] - piece.box.lo[last] === 1
        const points = sizeOf(piece.box) / (kind === 'source' ? 1 : strideOf(piece, grid, stride))
        sum += points * (isAcross ? COST_ACROSS_ROWS : COST[kind])
      }
    return sum
  }

  /** Skips planes until samples are affordable as often as the band asks for. A wave's work is a small difference, and skips none. */
  private sampling(isStaggered: boolean, fastest: number | undefined): Sampling {
    const { solver, context } = this
    const points = sizeOf(solver.grid.points())
    const lossy = pointsOf(this.sampled.flatMap(({ pieces, kind }) => (kind === 'heat' ? pieces : [])))
    const budget = BUDGET * (points * solver.stencil.length + COST_OF_MEDIUM * lossy) * (isStaggered ? 1 : 4)
    const wanted = Math.max(TILED_STEPS, fastest ? Math.PI / (fastest * solver.clock.step) : 0)
    let stride = 1
    while (points > LARGE_GRID && stride < LONGEST_STRIDE && this.costOfSample(stride) > wanted * budget) stride++
    for (const { entry, pieces, timetable, kind } of this.sampled)
      entry.rate = () => powerMeter(pieces, kind === 'source' ? 1 : stride, timetable, solver, context)
    const cost = this.costOfSample(stride)
    const known = (): number | undefined => (this.startsAtRest ? fastest : undefined)
    return {
      steps: () => Math.max(TILED_STEPS, cost / budget),
      fewestSteps: points > LARGE_GRID ? TILED_STEPS : 1,
      earlySamples: ALLOWANCE / cost,
      // Plugins that set the field are prepared after it.
      get fastest() {
        return known()
      },
    }
  }
}
