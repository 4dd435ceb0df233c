import type { Backend, Bindings } from './backends/backend.ts'
import { KernelError } from './errors.ts'
import { JOB } from './loop.ts'
import type { Memory } from './memory.ts'
import { plansFor } from './planning/plan.ts'
import { tableOf } from './planning/table.ts'
import type { Route, Runner, Team } from './platform.ts'
import type { Stage } from './stage.ts'

/** Kernels run one after another in a single call. */
export interface Program {
  /** Runs the whole sequence `repeats` times. The first run compiles it; no later one allocates. */
  run(repeats?: number): void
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
export class LazyProgram implements Program {
  private readonly mostRepeats: number
  private executable: Executable | undefined

  constructor(
    private readonly stages: readonly Stage[],
    private readonly host: Host,
  ) {
    this.mostRepeats = stages.reduce((most, { repeats }) => Math.min(most, repeats), 2 ** 30)
  }

  run(repeats: number = 1): void {
    requireRepeats(repeats, this.mostRepeats)
    if (repeats === 0 || this.stages.length === 0) return
    this.executable ??= this.compile(true)
    const { routes, runner } = this.executable
    for (let route = 0, done = 0; done < repeats; route++) {
      const until = repeats - ((repeats - done) % routes[route].depth)
      if (until > done) runner(route, done, until)
      done = until
    }
  }

  /** Runs just the repeat with this number. A program is run either so or by {@link run}. */
  runAt(repeat: number): void {
    if (this.stages.length === 0) return
    this.executable ??= this.compile(false)
    this.executable.runner(this.executable.routes.length - 1, repeat, repeat + 1)
  }

  private compile(mayRepeat: boolean): Executable {
    const { stages, host } = this
    // A pass of a transform takes up to sixteen points to a cell.
    const isLarge = stages.some(
      ({ divisible, slabs, cells }) => (slabs ? 8 * cells : divisible ? cells : 0) >= THREADED_FROM,
    )
    const threads = isLarge ? host.threads : 1
    const { loops, shapes, entries, arrays, routes } = tableOf(stages, plansFor(stages, threads, mayRepeat), threads)
    const bindings = { table: host.reserveTable(entries.length), arrays }
    bindings.table.data.set(entries)
    const compiled = host.backend.compile(loops, bindings, shapes)
    if (threads > 1) return { routes, bindings, runner: host.team().adopt(compiled, routes) }
    const runner: Runner = (route, from, to) => {
      const { first, rounds, depth } = routes[route]
      compiled.entry(first, first + rounds * JOB.length, from, to, depth)
    }
    return { routes, bindings, runner }
  }
}
