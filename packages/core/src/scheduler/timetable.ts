import { boxOf, type Engine, type View } from '@psilux/kernels'
import type { Waveform } from '../contracts/pulse.ts'
import type { Clock } from './clock.ts'

/** A moment within each step, at which kernels see functions of time. These must be pure: a step may be taken again. */
export interface Instant {
  /** A function's value at this moment. */
  signal(value: (time: number) => number): View
  /** A waveform as the scheme applies it: its mean over the step in a leapfrog, and otherwise its value. */
  waveform(waveform: Waveform): View
  /** A line whose index n, from `lo` up to `hi`, holds a function's value n/`perStep` steps after this moment. */
  history(value: (time: number) => number, perStep: number, lo: number, hi: number): View
}

interface Table {
  readonly data: Float64Array
  readonly perStep: number
  /** The entries that one step reads. */
  readonly width: number
  /** The entry with this number, counted from step 0. */
  readonly entry: (number: number) => number
  /** The numbers of the entries that `data` holds. */
  from: number
  to: number
}

/** Tabulates functions of time ahead, so that a program can take many steps in one call. */
export class Timetable {
  private readonly tables: Table[] = []

  constructor(
    private readonly engine: Engine,
    private readonly clock: Clock,
    /** The most steps in one call. */
    private readonly batch: number,
  ) {}

  /** The moment `offset` steps after each step's start. `centred` marks the middle of a leapfrog's whole step. */
  at(offset: number, centred: boolean = false): Instant {
    const { step } = this.clock
    const history: Instant['history'] = (value, perStep, lo, hi) => {
      const width = hi - lo
      const view = this.engine.array(boxOf(width + (this.batch - 1) * perStep))
      const entry = (number: number): number => value((offset + (number + lo) / perStep) * step)
      this.tables.push({ data: view.data as Float64Array, perStep, width, entry, from: 0, to: 0 })
      return view.shift(0, -lo).with({ box: { lo: [lo], hi: [hi] }, repeatStride: perStep, repeats: this.batch })
    }
    const signal: Instant['signal'] = (value) => history(value, 1, 0, 1).slice(0, 0)
    const waveform: Instant['waveform'] = (shape) =>
      signal((time) =>
        centred ? (shape.integral(time + step / 2) - shape.integral(time - step / 2)) / step : shape.value(time),
      )
    return { signal, waveform, history }
  }

  /** Fills the tables for the next steps from the clock's present time. */
  load(steps: number): void {
    for (const table of this.tables) {
      const { data, perStep, width, entry } = table
      const from = this.clock.count * perStep
      const to = from + (steps - 1) * perStep + width
      const kept = from >= table.from ? Math.max(0, table.to - from) : 0
      if (kept > 0) data.copyWithin(0, from - table.from, table.to - table.from)
      for (let n = kept; n < to - from; n++) data[n] = entry(from + n)
      table.from = from
      table.to = to
    }
  }
}
