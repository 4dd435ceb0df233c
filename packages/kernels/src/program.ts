import type { Backend, Bindings, Compiled } from './backends/backend.ts'
import { KernelError } from './errors.ts'
import type { Memory } from './memory.ts'
import { DEPTHS, plansFor, sideBySide } from './planning/plan.ts'
import { type Cursor, tableOf } from './planning/table.ts'
import type { Route, Runner, Team } from './platform.ts'
import { type Recorder, recorderOf } from './recording.ts'
import type { Stage } from './stage.ts'
import type { View } from './view.ts'

/** Kernels run one after another in a single call. */
export interface Program {
  /** Runs the whole sequence `repeats` times. The first run compiles it; no later one allocates. */
  run(repeats?: number): void
}

/** A program that can also run a part of a longer row of repeats. */
export interface Resumable extends Program {
  /** Runs the repeats with the numbers from `first` on. */
  run(repeats?: number, first?: number): void
}

/** What a program needs of its engine. */
export interface Host {
  readonly backend: Backend
  readonly threads: number
  reserveTable(length: number): Memory
  /** Only with more than one thread. */
  team(): Team
}

interface Executable {
  readonly routes: readonly Route[]
  readonly runner: Runner
  readonly cursors: readonly Cursor[]
  /** Generated code knows arrays by address alone; this keeps them alive. */
  readonly bindings: Bindings
}

/** Below this many cells in its largest loop, a program stays on one thread: barriers would cost more than they gain. */
const THREADED_FROM = 32_768

/** Refuses more repeats than a program's arrays allow. */
export function requireRepeats(repeats: number, most: number): void {
  if (Number.isInteger(repeats) && repeats >= 0 && repeats <= most) return
  throw new KernelError(
    'invalid-kernel',
    `A program cannot be repeated ${repeats} times: its arrays allow ${most}.`,
    'Run it in shorter batches.',
  )
}

/** A program that is compiled when it first runs, so that what is never used costs nothing. */
export class LazyProgram implements Resumable {
  private readonly mostRepeats: number
  private executable: Executable | undefined
  private warmUp: Compiled['warmUp']

  /** `ends` is given for independent rows of stages, and says where each ends. */
  constructor(
    private readonly stages: readonly Stage[],
    private readonly host: Host,
    private readonly ends?: readonly number[],
  ) {
    this.mostRepeats = stages.reduce((most, { repeats }) => Math.min(most, repeats), 2 ** 30)
  }

  run(repeats: number = 1, first: number = 0): void {
    requireRepeats(first + repeats, this.mostRepeats)
    if (repeats === 0 || this.stages.length === 0) return
    const { routes, runner } = this.ready(true, repeats)
    for (let route = 0, done = 0; done < repeats; route++) {
      const until = repeats - ((repeats - done) % routes[route].depth)
      if (until > done) runner(route, first + done, first + until)
      done = until
    }
  }

  /** Runs just the repeat with this number. A program is run either so or by {@link run}. */
  runAt(repeat: number): void {
    if (this.stages.length === 0) return
    const { routes, runner } = this.ready(false, 1)
    runner(routes.length - 1, repeat, repeat + 1)
  }

  private ready(mayRepeat: boolean, repeats: number): Executable {
    this.executable ??= this.compile(mayRepeat)
    if (this.warmUp?.(repeats)) this.warmUp = undefined
    const { cursors, bindings } = this.executable
    for (let n = 0; n < cursors.length; n++) {
      const { entry, recorder, firstRow, rowBytes } = cursors[n]
      bindings.table.data[entry] = firstRow + recorder.rowOfFirstRepeat * rowBytes
    }
    return this.executable
  }

  private compile(mayRepeat: boolean): Executable {
    const { stages, host, ends } = this
    // A pass of a transform takes up to sixteen points to a cell.
    const isLarge = stages.some(
      ({ divisible, slabs, cells }) => (slabs ? 8 * cells : divisible ? cells : 0) >= THREADED_FROM,
    )
    const isMany = ends !== undefined && stages.reduce((sum, { cells }) => sum + cells, 0) >= THREADED_FROM
    const threads = isLarge || isMany ? host.threads : 1
    const plans = ends && threads > 1 ? [sideBySide(stages, ends, threads)] : plansFor(stages, threads, mayRepeat)
    const { loops, shapes, uses, entries, arrays, routes, cursors } = tableOf(stages, plans, threads)
    const bindings = { table: host.reserveTable(entries.length), arrays }
    bindings.table.data.set(entries)
    const compiled = host.backend.compile(loops, bindings, shapes, uses)
    this.warmUp = compiled.warmUp
    if (threads > 1) return { routes, bindings, cursors, runner: host.team().adopt(compiled, routes) }
    const runner: Runner = (route, from, to) => {
      const { jobs, depth } = routes[route]
      compiled.entry(jobs[0], jobs[jobs.length - 1], from, to, depth)
    }
    return { routes, bindings, cursors, runner }
  }
}

/** A program that makes room in the recordings that it fills, and finds the results of others up to date. */
export function withRecordings(program: Resumable, views: readonly View[]): Program {
  const recorders = [...new Set(views.flatMap(({ memory, layout }) => recorderOf(memory, layout.repeatStride) ?? []))]
  const settlers = [...new Set(views.flatMap(({ memory }) => memory.settle ?? []))]
  if (recorders.length + settlers.length === 0) return program
  if (recorders.some(({ results }) => results.some(({ memory }) => memory.settle && settlers.includes(memory.settle))))
    throw new KernelError(
      'invalid-kernel',
      'A program fills a recording, and also uses what is folded from it.',
      'Split the program in two.',
    )
  /** A recording is folded a little early rather than cut a tile in time. */
  const roomIn = (recorder: Recorder, wanted: number): number => {
    if (recorder.capacity - recorder.filled < Math.min(wanted, DEPTHS[0])) recorder.settle()
    const room = recorder.capacity - recorder.filled
    return room >= wanted ? wanted : room - (room % DEPTHS[0]) || room
  }
  return {
    run(repeats: number = 1): void {
      requireRepeats(repeats, Infinity)
      for (let n = 0; n < settlers.length; n++) settlers[n]()
      for (let done = 0, now = 0; done < repeats; done += now) {
        now = repeats - done
        for (let n = 0; n < recorders.length; n++) now = roomIn(recorders[n], now)
        for (let n = 0; n < recorders.length; n++) recorders[n].rowOfFirstRepeat = recorders[n].filled - done
        program.run(now, done)
        for (let n = 0; n < recorders.length; n++) recorders[n].filled += now
      }
      for (let n = 0; n < recorders.length; n++) if (recorders[n].isEager) recorders[n].settle()
    },
  }
}
