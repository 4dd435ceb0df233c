/**
 * The work of a prescribed current, −∫(J·E + M·H) dV dt. On a few cells it is added up at every step, in the form that the
 * scheme conserves. On many, as on the box of a plane wave, that would cost a good part of a step, so the power is sampled
 * while the source lasts. The power has twice the source's highest frequency, and a sum of samples that come more often
 * than that is its whole integral.
 */
import {
  type Current,
  type CurrentSource,
  type FieldSystem,
  type Flow,
  type Instant,
  type PluginContext,
  type Store,
  Timetable,
} from '@psilux/core'
import { abs, type Box, boxOf, type Expr, expr, type Kernel, kernel, sizeOf, total, type View } from '@psilux/kernels'
import { axial, type Parts, polar, turned, type Walls } from '../lattice/walls.ts'
import type { Side } from '../media/medium.ts'

const SIDES = ['electric', 'magnetic'] as const
/** A source is followed at every step if it has no more cells than this, or than this share of the grid. */
const [FEW_CELLS, SMALL_SHARE] = [64, 1 / 500]
/** The longest interval between samples, in periods of the highest frequency, and where that is unknown in cells that light crosses. */
const [PERIODS, UNKNOWN_CELLS, MOST_STEPS] = [0.45, 2, 32]
/** The share of all that has flowed in and out by which the work may be off. */
const ERROR = 0.02

/** A solver, as the work of its sources needs to know it. */
export interface Driven extends FieldSystem {
  readonly images: Walls
  stored(side: Side, direction: number): Parts
  currentsOf(source: CurrentSource, side: Side, instant: Instant): readonly Current[]
}

/** The power per volume that a source gives on some points. */
interface Piece {
  readonly box: Box
  readonly power: Expr
}

/** The mean of the instants half a step before and after one. */
function between(timetable: Timetable, offset: number, step: number): Instant {
  const instant = timetable.at(offset)
  const mean =
    (value: (time: number) => number) =>
    (time: number): number =>
      (value(time - step / 2) + value(time + step / 2)) / 2
  return {
    signal: (value) => instant.signal(mean(value)),
    waveform: (shape) =>
      instant.signal((time) => (shape.integral(time + step) - shape.integral(time - step)) / (2 * step)),
    history: (value, ...range) => instant.history(mean(value), ...range),
  }
}

const sumOf = (values: ArrayLike<number>): number => Array.from(values).reduce((a, b) => a + b, 0)

export class SourceWork {
  /** Known once prepared. */
  measure: () => Flow = () => ({ value: 0 })
  /** For each piece, the sums of the work and of its size. Empty if the power is sampled. */
  private sums: readonly (readonly [net: View, gross: View])[] = []

  constructor(
    private readonly source: CurrentSource,
    private readonly solver: Driven,
  ) {}

  /** `isStaggered` if the currents act in the middle of a leapfrog's steps. */
  prepare(name: string, isStaggered: boolean, context: PluginContext): void {
    const { source, solver } = this
    const { clock, grid } = solver
    const { store } = context.ledger
    const timetable = new Timetable(context.engine, clock, 1)
    const pieces = this.pieces((side) => {
      const { timeOffset } = solver.placement(side === 'electric' ? 'Ex' : 'Hx')
      return source.currents(side, isStaggered ? between(timetable, timeOffset, clock.step) : timetable.at(timeOffset))
    })
    const cells = sumOf(pieces.map(({ box }) => sizeOf(box)))
    const isFew = cells <= Math.max(FEW_CELLS, SMALL_SHARE * sizeOf(grid.points()))
    if (!isFew && this.sample(pieces, timetable, name, store, context)) return
    this.sums = pieces.map(({ box }, n) => [
      store.array(`${name}, piece ${n}`, box, { domain: grid.domain }),
      store.array(`${name}, piece ${n}, in and out`, box, { domain: grid.domain }),
    ])
    this.measure = () => {
      const [value, gross] = [0, 1].map((n) => grid.cellVolume * sumOf(this.sums.map((pair) => sumOf(pair[n].read()))))
      return { value, uncertainty: ERROR * gross }
    }
  }

  /** The kernels that add the power of the currents at some instants, on the fields as they stand, times a duration. */
  kernels(instants: Readonly<Record<Side, Instant>>, duration: number): Kernel[] {
    if (this.sums.length === 0) return []
    return this.pieces((side) => this.solver.currentsOf(this.source, side, instants[side])).map(({ box, power }, n) => {
      const [net, gross] = this.sums[n]
      const work = power.times(duration)
      return kernel(box, [net.add(work), gross.add(abs(work))])
    })
  }

  private pieces(currentsOf: (side: Side) => readonly Current[]): Piece[] {
    const { solver } = this
    return SIDES.flatMap((side) =>
      currentsOf(side).flatMap(({ direction, box, density, imaginary = expr(0) }) => {
        const parts = solver.stored(side, direction)
        const symmetry =
          side === 'electric'
            ? { stagger: solver.electricStagger(direction), signs: polar(direction) }
            : { stagger: solver.magneticStagger(direction), signs: axial(direction) }
        // A current on a wall is doubled by its image, but fills only the half cell inside.
        return solver.images.fold(box, symmetry).map(({ box, shifts, size, angle }): Piece => {
          const currents = turned([density, imaginary].slice(0, parts.length), -Math.sign(size), angle)
          const fields = parts.map((view) => shifts.reduce((moved, by, d) => moved.shift(d, by), view))
          return { box, power: total(currents.map((current, part) => current.times(fields[part]))) }
        })
      }),
    )
  }

  /** False if the systems do not meet often enough for that. */
  private sample(
    pieces: readonly Piece[],
    timetable: Timetable,
    name: string,
    store: Store,
    { engine, ledger, units }: PluginContext,
  ): boolean {
    const { source } = this
    const { clock, grid } = this.solver
    const crossing = Math.min(...grid.axes.map(({ spacing }) => spacing)) / units.c
    const resolving = source.fastest
      ? (PERIODS * 2 * Math.PI) / source.fastest
      : Math.max(clock.step, UNKNOWN_CELLS * crossing)
    const longest = Math.min(MOST_STEPS * clock.step, resolving)
    const powers = engine.array(boxOf(pieces.length))
    const program = engine.program(pieces.map(({ box, power }, n) => kernel(box, [powers.slice(0, n).sum(power)])))
    const present = (): [net: number, gross: number] => {
      timetable.load(1)
      program.run()
      let [net, gross] = [0, 0]
      for (let n = 0; n < pieces.length; n++) {
        net += grid.cellVolume * powers.data[n]
        gross += grid.cellVolume * Math.abs(powers.data[n])
      }
      return [net, gross]
    }
    const [NET, GROSS, LAST, TAKEN_AT, PEAK] = [0, 1, 2, 3, 4]
    /** The work up to now, by the trapezoid rule. */
    const upToNow = (power: number): number =>
      record[NET] + ((clock.time - record[TAKEN_AT]) * (record[LAST] + power)) / 2
    const interval = ledger.sample(clock, longest, source.end, () => {
      const [power, gross] = present()
      record[NET] = upToNow(power)
      record[GROSS] += gross
      record[LAST] = power
      record[TAKEN_AT] = clock.time
      record[PEAK] = Math.max(record[PEAK], gross)
    })
    if (interval === undefined) return false
    const record = store.numbers(name, 5)
    this.measure = () => {
      const isOver = record[TAKEN_AT] >= source.end
      const [power, gross] = isOver ? [0, 0] : present()
      return {
        value: isOver ? record[NET] : upToNow(power),
        uncertainty: interval * (ERROR * record[GROSS] + Math.max(record[PEAK], gross)),
      }
    }
    return true
  }
}
