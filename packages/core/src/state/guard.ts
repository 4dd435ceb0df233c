import { abs, boxOf, type Engine, forEachCell, ifLess, kernel, type Program, type View } from '@psilux/kernels'
import { brief, PsiluxError } from '../errors.ts'
import { LEDGER } from '../ledger/balance.ts'
import type { Units } from '../units/units.ts'
import { piecesOf } from './pieces.ts'
import { type Entry, ForAwake, type Snapshot, type State } from './store.ts'

/** Up to this size the guard keeps a copy of the last sound state, from which it finds the very step that failed. */
const REPLAYED_UP_TO = 64 * 2 ** 20

/** The length of the rows in which threads share a large array. */
const ROW = 8192

/** A flat array as whole rows and a rest, unless it is short or has rows already. */
function inRows(flat: View): View[] {
  const [length, ...others] = flat.box.hi
  const rows = Math.floor(length / ROW)
  if (others.length > 0 || rows < 2) return [flat]
  return [
    flat.with({ strides: [ROW, 1], box: boxOf(rows, ROW) }),
    flat.with({ box: { lo: [rows * ROW], hi: [length] } }),
  ]
}

/** What the guard needs to know of time. */
export interface Timeline {
  /** Takes the smallest step there is, and publishes nothing. */
  creep(): void
  /** The step count and the time of a plugin's system. */
  clockOf(plugin: string): { readonly count: number; readonly time: number }
}

/** Stops a run whose state is no longer finite, or has grown past its limit. */
export class Guard {
  /** The ledger's sums and other derived ones follow from the rest, so they are not watched. */
  private readonly entries: readonly Entry[]
  private readonly faults: View
  private readonly counts: ForAwake<Program>
  private readonly sound: Snapshot | undefined

  constructor(
    state: State,
    engine: Engine,
    private readonly units: Units,
  ) {
    this.entries = state.entries.filter(({ plugin, isDerived }) => !isDerived && !plugin.startsWith(LEDGER))
    this.faults = engine.scalar()
    this.counts = new ForAwake(this.entries, (awake) =>
      engine.program(
        awake.flatMap(({ view, limit }) =>
          inRows(view.flat()).map((part) => kernel(part.box, [this.faults.add(ifLess(abs(part), limit, 0, 1))])),
        ),
      ),
    )
    const sums = state.entries.filter(({ plugin }) => plugin.startsWith(LEDGER)).map(({ view }) => view)
    if (state.bytes <= REPLAYED_UP_TO) this.sound = state.snapshot(sums)
  }

  /** Throws if the state is unsound. `ticks` bounds how many creeps ago it was last found sound; 0 if never. */
  check(timeline: Timeline, ticks: number): void {
    if (this.isSound()) {
      this.sound?.save()
      return
    }
    const found = this.describe(timeline, ticks === 0)
    if (!this.sound || ticks === 0) throw found
    this.sound.restore()
    for (let tick = 0; tick < ticks; tick++) {
      timeline.creep()
      if (!this.isSound()) throw this.describe(timeline, true)
    }
    // The replay went another way, so a plugin keeps undeclared state.
    throw found
  }

  private isSound(): boolean {
    this.faults.data[0] = 0
    for (const count of this.counts.all) count.run()
    return this.faults.data[0] === 0
  }

  /** The first NaN, or else the largest value, of the first array that is unsound. */
  private worst(): { entry: Entry; value: number; index: readonly number[] } {
    let found = { entry: this.entries[0], value: 0, index: [] as readonly number[] }
    for (const entry of this.entries) {
      for (const piece of piecesOf(entry.view.box)) {
        const values = entry.view.read(piece)
        let n = 0
        forEachCell(piece, (index) => {
          const value = values[n++]
          if (Math.abs(value) < entry.limit || Number.isNaN(found.value) || Math.abs(value) <= Math.abs(found.value))
            return
          found = { entry, value, index: [...index] }
        })
      }
      if (found.value !== 0) break
    }
    return found
  }

  private describe(timeline: Timeline, exact: boolean): PsiluxError {
    const { entry, value, index } = this.worst()
    const { plugin, name, limit, placement } = entry
    let cell = index
    let where = `cell [${cell.join(', ')}]`
    if (placement) {
      const { axes } = placement.grid
      // Any axes in front of the grid's three count orbitals and the like.
      cell = cell.slice(-3)
      const position = placement.grid.position(cell, placement.stagger)
      const coordinates = axes.map((axis) => `${axis.name} = ${this.units.format(position[axis.name], 'length')}`)
      where = `cell [${axes.map(({ direction }) => cell[direction]).join(', ')}] (${coordinates.join(', ')})`
    }
    const { count, time } = timeline.clockOf(plugin)
    const what = Number.isFinite(value) ? `blew up to ${brief(value, 3)}` : `became ${value}`
    return new PsiluxError({
      code: 'diverged',
      plugin,
      problem: `${name} ${what} in ${where} ${exact ? 'at' : 'by'} step ${count} (t = ${this.units.format(time, 'time')}).`,
      remedy: 'Check that sources and potentials stay finite there, and try a shorter step.',
      value,
      limit,
    })
  }
}
