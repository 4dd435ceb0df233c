import { JOB, type Loop, shapeOf, TASK } from '../loop.ts'
import { BYTES, type Memory } from '../memory.ts'
import type { Route } from '../platform.ts'
import { type Recorder, recorderOf } from '../recording.ts'
import type { Stage } from '../stage.ts'
import type { Task } from './job.ts'
import type { Plan } from './plan.ts'

/** A program as numbers for generated code to follow, and the distinct loops that they refer to. */
export interface Table {
  readonly loops: readonly Loop[]
  /** The shape of each. */
  readonly shapes: readonly string[]
  /** How many stages run each. */
  readonly uses: readonly number[]
  readonly entries: readonly number[]
  /** For each entry that is a pointer, the array that it points into. */
  readonly arrays: readonly (Memory | undefined)[]
  /** One for each plan. */
  readonly routes: readonly Route[]
  readonly cursors: readonly Cursor[]
}

/** A pointer into a recording, which must be moved on to the first free row before each run. */
export interface Cursor {
  /** Its place in the table. */
  readonly entry: number
  readonly recorder: Recorder
  readonly firstRow: number
  readonly rowBytes: number
}

/** Lays out each thread's pointers and constants, then each plan's tasks and jobs. */
export function tableOf(stages: readonly Stage[], plans: readonly Plan[], threads: number): Table {
  const loops: Loop[] = []
  const known = new Map<string, number>()
  const entries: number[] = []
  const arrays: (Memory | undefined)[] = []
  const cursors: Cursor[] = []
  const placed = stages.map(({ loop }) => {
    const shape = shapeOf(loop)
    if (!known.has(shape)) known.set(shape, loops.push(loop) - 1)
    return { loop: known.get(shape) as number, bindings: 0 }
  })
  for (let thread = 0; thread < threads; thread++) {
    for (const [index, stage] of stages.entries()) {
      if (thread === 0) placed[index].bindings = entries.length
      for (const { memory, start, repeatStride } of stage.arrays) {
        arrays[entries.length] = memory
        const element = start - (memory.spread?.skipped ?? 0) + thread * (memory.perThread ?? 0)
        const [bytes, recorder] = [BYTES[memory.precision], recorderOf(memory, repeatStride)]
        const entry = entries.push(memory.address + element * bytes) - 1
        if (recorder) cursors.push({ entry, recorder, firstRow: entries[entry], rowBytes: repeatStride * bytes })
      }
      entries.push(...stage.constants)
    }
  }
  const perThread = entries.length / threads
  const append = <Name extends string>(
    columns: Readonly<Record<Name | 'length', number>>,
    row: Record<NoInfer<Name>, number>,
  ): void => {
    const first = entries.length
    for (const name of Object.keys(row) as Name[]) entries[first + columns[name]] = row[name]
  }
  const lists = new Map<readonly Task[], { first: number; last: number }>()
  for (const { tasks } of plans.flatMap(({ rounds }) => rounds.flat(2))) {
    if (lists.has(tasks)) continue
    lists.set(tasks, { first: entries.length, last: entries.length + tasks.length * TASK.length })
    for (const { stage, repeat, start, lo, hi } of tasks) {
      append<Exclude<keyof typeof TASK, 'length'>>(TASK, {
        loop: placed[stage].loop,
        bindings: placed[stage].bindings,
        repeat: repeat + stages[stage].delay,
        start0: start[0],
        lo0: lo[0],
        hi0: hi[0],
        start1: start[1],
        lo1: lo[1],
        hi1: hi[1],
      })
    }
  }
  const routes = plans.map(({ depth, rounds }): Route => {
    const jobs = [entries.length]
    for (const round of rounds) {
      for (let thread = 0; thread < threads; thread++) {
        for (const { tasks, along, across } of round[thread] ?? []) {
          const [[from0, to0, by0], [from1, to1]] = [along, across]
          const list = lists.get(tasks) as { first: number; last: number }
          const job = { bindings: thread * perThread, ...list, from0, to0, by0, from1, to1 }
          append<Exclude<keyof typeof JOB, 'length'>>(JOB, job)
        }
        jobs.push(entries.length)
      }
    }
    return { jobs, depth }
  })
  const uses = loops.map(() => 0)
  for (const { loop } of placed) uses[loop]++
  return { loops, shapes: [...known.keys()], uses, entries, arrays, routes, cursors }
}
