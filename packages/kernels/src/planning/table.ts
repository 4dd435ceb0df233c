import { JOB, type Loop, shapeOf, TASK } from '../loop.ts'
import { BYTES, type Memory } from '../memory.ts'
import type { Route } from '../platform.ts'
import type { Stage } from '../stage.ts'
import type { Task } from './job.ts'
import type { Plan } from './plan.ts'

/** A program as numbers for generated code to follow, and the distinct loops that they refer to. */
export interface Table {
  readonly loops: readonly Loop[]
  /** The shape of each. */
  readonly shapes: readonly string[]
  readonly entries: readonly number[]
  /** For each entry that is a pointer, the array that it points into. */
  readonly arrays: readonly (Memory | undefined)[]
  /** One for each plan. */
  readonly routes: readonly Route[]
}

/** Lays out each thread's pointers and constants, then each plan's tasks and jobs. */
export function tableOf(stages: readonly Stage[], plans: readonly Plan[], threads: number): Table {
  const loops: Loop[] = []
  const known = new Map<string, number>()
  const entries: number[] = []
  const arrays: (Memory | undefined)[] = []
  const placed = stages.map(({ loop }) => {
    const shape = shapeOf(loop)
    if (!known.has(shape)) known.set(shape, loops.push(loop) - 1)
    return { loop: known.get(shape) as number, bindings: 0 }
  })
  for (let thread = 0; thread < threads; thread++) {
    for (const [index, stage] of stages.entries()) {
      if (thread === 0) placed[index].bindings = entries.length
      for (const { memory, start } of stage.arrays) {
        arrays[entries.length] = memory
        const element = start - (memory.spread?.skipped ?? 0) + thread * (memory.perThread ?? 0)
        entries.push(memory.address + element * BYTES[memory.precision])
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
  for (const job of plans.flatMap(({ rounds }) => rounds.flat())) {
    if (!job || lists.has(job.tasks)) continue
    lists.set(job.tasks, { first: entries.length, last: entries.length + job.tasks.length * TASK.length })
    for (const { stage, repeat, start } of job.tasks) {
      const [extent0, extent1] = stages[stage].loop.outer
      append<Exclude<keyof typeof TASK, 'length'>>(TASK, {
        ...placed[stage],
        repeat: repeat + stages[stage].delay,
        start0: start[0],
        extent0,
        start1: start[1],
        extent1,
      })
    }
  }
  const routes = plans.map(({ depth, rounds }): Route => {
    const first = entries.length
    for (const round of rounds) {
      for (let thread = 0; thread < threads; thread++) {
        const job = round[thread]
        const [[from0, to0, by0], [from1, to1]] = job
          ? [job.along, job.across]
          : [
              [0, 0, 1],
              [0, 0],
            ]
        const tasks = (job && lists.get(job.tasks)) ?? { first: 0, last: 0 }
        append<Exclude<keyof typeof JOB, 'length'>>(JOB, {
          bindings: thread * perThread,
          ...tasks,
          from0,
          to0,
          by0,
          from1,
          to1,
        })
      }
    }
    return { first, rounds: rounds.length, depth }
  })
  return { loops, shapes: [...known.keys()], entries, arrays, routes }
}
