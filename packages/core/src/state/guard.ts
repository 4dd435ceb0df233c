import { abs, type Engine, forEachCell, ifLess, kernel, type Program, type View } from '@psilux/kernels'
import { brief, PsiluxError } from '../errors.ts'
import type { Units } from '../units/units.ts'
import { type Entry, flat, type Snapshot, type State } from './store.ts'

/** Up to this size the guard keeps a copy of the last sound state, from which it finds the very step that failed. */
const REPLAYED_UP_TO = 64 * 2 ** 20

/** What the guard needs to know of time. */
export interface Timeline {
  /** Takes the smallest step there is, and publishes nothing. */
  creep(): void
  /** The step count and the time of a plugin's system. */
  clockOf(plugin: string): { readonly count: number; readonly time: number }
}

/** Stops a run whose state is no longer finite, or has grown past its limit. */
export class Guard {
  private readonly faults: View
  private readonly count: Program
  private readonly sound: Snapshot | undefined

  constructor(
    private readonly state: State,
    engine: Engine,
    private readonly units: Units,
  ) {
    this.faults = engine.scalar()
    this.count = engine.program(
      state.entries.map(({ view, limit }) => {
        const all = flat(view)
        return kernel(all.box, [this.faults.add(ifLess(abs(all), limit, 0, 1))])
      }),
    )
    if (state.bytes <= REPLAYED_UP_TO) this.sound = state.snapshot()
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
    this.count.run()
    return this.faults.data[0] === 0
  }

  private describe(timeline: Timeline, exact: boolean): PsiluxError {
    const isBad = (value: number, limit: number): boolean => !(Math.abs(value) < limit)
    const entry = this.state.entries.find(({ view, limit }) => view.data.some((value) => isBad(value, limit))) as Entry
    const { plugin, name, view, limit, placement } = entry
    let cell: readonly number[] = []
    let value = 0
    forEachCell(view.box, (index) => {
      const here = view.data[view.positionOf(index)]
      if (Number.isNaN(value) || Math.abs(here) <= Math.abs(value)) return
      value = here
      cell = [...index]
    })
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
