import type { Stage } from '../stage.ts'
import type { Round, Task } from './job.ts'
import { shareStrips } from './strips.ts'
import { type Member, Sweep } from './sweeps.ts'

/** One way to run a program: `depth` repeats at a time. */
export interface Plan {
  readonly depth: number
  readonly rounds: readonly Round[]
}

const ALL = 2 ** 30
/** In a threaded program, a loop of fewer cells is left to one thread. */
const SHARED_FROM = 2048
/** Sweeps over less memory than a core's own cache gain nothing from tiles. */
export const TILED_FROM: number = 2 ** 21
/** The repeats that one sweep may cover, most first. */
export const DEPTHS: readonly number[] = [8, 2]
/** What the cells between a sweep's first stage and its last should fit in. */
const WINDOW_BYTES = 2 ** 20
/** The fewest cells in a tile, below which calls cost more than the work. */
const LEAST_TILE = 1024
/** A call takes enough planes of its strip to cover this many cells, since each new run of memory starts slowly. */
const LEAST_CALL = 6144

const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index)
const tasksOf = (stages: readonly number[]): Task[] => stages.map((stage) => ({ stage, repeat: 0, start: [0, 0] }))

/** Each thread takes an equal share of the first axis: whole, or slab by slab. */
function shared(tasks: readonly Task[], extent: number, threads: number, bySlab: boolean): Round {
  return range(threads).map((thread) => {
    const [from, to] = [thread, thread + 1].map((part) => Math.floor((extent * part) / threads))
    return { tasks, along: [from, to, bySlab ? 1 : Math.max(1, to - from)], across: [0, ALL] }
  })
}

/**
 * A sweep as strips across the second axis, each walked along the first. Threads take strips in turn, each a stretch
 * behind the one before. Without a second axis there is one strip.
 */
function tiled(members: readonly Member[], bytes: number, stages: readonly Stage[], threads: number): Round[] {
  const isFlat = members[0].lags.length === 1
  const tasks = members.map(({ stage, repeat, lags }) => ({
    stage,
    repeat,
    start: [0, 1].map((axis) => (axis < lags.length ? stages[stage].origin[axis] + lags[axis] : 0)),
  }))
  const [from, to] = [
    [0, 1].map((axis) => Math.min(...tasks.map(({ start }) => start[axis]))),
    [0, 1].map((axis) => Math.max(...tasks.map(({ stage, start }) => start[axis] + stages[stage].loop.outer[axis]))),
  ]
  const { loop, cells } = members.map(({ stage }) => stages[stage]).reduce((a, b) => (b.cells > a.cells ? b : a))
  const columns = loop.outer[0] * (isFlat ? 1 : loop.outer[1])
  const lag = Math.max(...members.flatMap(({ lags }) => lags))
  const fitting = Math.floor(WINDOW_BYTES / ((bytes / columns) * (lag + 2))) - lag
  // A strip fetches its neighbour's last `lag` rows again, so a narrow one is slower even if it fits.
  const widest = Math.max(fitting, 2 * lag, Math.ceil((LEAST_TILE * columns) / cells))
  const strips = isFlat ? 1 : threads * Math.ceil((to[1] - from[1]) / (widest * threads))
  const edge = (strip: number): number => from[1] + Math.round(((to[1] - from[1]) * strip) / strips)
  const by = Math.ceil((LEAST_CALL * columns) / (cells * (isFlat ? 1 : Math.min(widest, loop.outer[1]))))
  if (threads > 1)
    return shareStrips({ tasks, loops: tasks.map(({ stage }) => stages[stage].loop), from, to, by }, strips, threads)
  return range(strips).map((strip) => [{ tasks, along: [from[0], to[0], by], across: [edge(strip), edge(strip + 1)] }])
}

/** A 2D grid has a single strip, which one thread would walk alone. */
const isWorthTiling = ({ members, bytes }: Sweep, threads: number): boolean =>
  members.length > 1 && bytes >= TILED_FROM && (threads === 1 || members[0].lags.length > 1)

/** One repeat: sweeps where stages can share one, and the other stages one by one. */
function shallow(stages: readonly Stage[], threads: number): Round[] {
  const rounds: Round[] = []
  let alone: number[] = []
  const flush = (): void => {
    if (alone.length > 0) rounds.push([{ tasks: tasksOf(alone), along: [0, ALL, ALL], across: [0, ALL] }])
    alone = []
  }
  const add = (...next: readonly Round[]): void => {
    flush()
    rounds.push(...next)
  }
  for (let first = 0, last = 0; first < stages.length; first = Math.max(last, first + 1)) {
    const { slabs, loop, divisible, cells } = stages[first]
    last = first
    if (slabs) {
      while (stages[last]?.slabs === slabs) last++
      add(shared(tasksOf(range(last).slice(first)), loop.outer[0], threads, true))
      continue
    }
    const sweep = new Sweep()
    while (last < stages.length && sweep.join(stages[last], last, 0)) last++
    if (isWorthTiling(sweep, threads)) {
      add(...tiled(sweep.members, sweep.bytes, stages, threads))
      continue
    }
    last = first
    if (threads > 1 && divisible && cells >= SHARED_FROM) add(shared(tasksOf([first]), loop.outer[0], threads, false))
    else alone.push(first)
  }
  flush()
  return rounds
}

/** The ways to run a program, deepest first. The last takes one repeat at a time. */
export function plansFor(stages: readonly Stage[], threads: number, mayRepeat: boolean = true): Plan[] {
  const deep = (mayRepeat ? DEPTHS : []).flatMap((depth) => {
    const sweep = new Sweep()
    const whole = range(depth).every((repeat) => stages.every((stage, index) => sweep.join(stage, index, repeat)))
    return whole && isWorthTiling(sweep, threads)
      ? [{ depth, rounds: tiled(sweep.members, sweep.bytes, stages, threads) }]
      : []
  })
  return [...deep, { depth: 1, rounds: shallow(stages, threads) }]
}
