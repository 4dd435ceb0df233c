import type { Stage } from '../stage.ts'
import type { Round, Task } from './job.ts'
import { shareOut } from './shares.ts'
import { Sweep } from './sweeps.ts'
import { tiled } from './tiles.ts'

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
/** A sweep must keep its threads busy for this share of the time. */
const LEAST_EFFICIENCY = 0.75

const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index)

const tasksOf = (stages: readonly Stage[], indices: readonly number[]): Task[] =>
  indices.map((stage) => ({ stage, repeat: 0, lo: [0, 0], hi: stages[stage].loop.outer, start: [0, 0] }))

/** Each thread takes an equal share of the first axis: whole, or slab by slab. */
function shared(tasks: readonly Task[], threads: number, bySlab: boolean): Round {
  return range(threads).map((thread) => {
    const [from, to] = [thread, thread + 1].map((part) => Math.floor((tasks[0].hi[0] * part) / threads))
    return [{ tasks, along: [from, to, bySlab ? 1 : Math.max(1, to - from)], across: [0, ALL] }]
  })
}

/** The sweep of some stages, if tiles would gain anything. */
function sweepOf(stages: readonly Stage[], first: number, last: number, repeats: number): Sweep | undefined {
  if ((last - first) * repeats < 2 || stages.slice(first, last).some(({ touches }) => !touches)) return undefined
  const sweep = new Sweep(stages, first, last)
  return sweep.bytes >= TILED_FROM && !sweep.largest.isIndivisible ? sweep : undefined
}

/** Some repeats of a sweep in tiles, unless threads would wait too long for each other. */
function inTiles(sweep: Sweep, repeats: number, threads: number): Round[] | undefined {
  const { rounds, efficiency } = shareOut(sweep, sweep.parts(repeats), threads)
  if (efficiency < LEAST_EFFICIENCY) return undefined
  return rounds.map((shares) => shares.map((parts) => tiled(sweep, parts)))
}

/** One repeat of the stages from `from` on: sweeps where stages can share one, and the other stages one by one. */
function shallow(stages: readonly Stage[], threads: number, from: number = 0): Round[] {
  const rounds: Round[] = []
  let alone: number[] = []
  const flush = (): void => {
    if (alone.length > 0) rounds.push([[{ tasks: tasksOf(stages, alone), along: [0, ALL, ALL], across: [0, ALL] }]])
    alone = []
  }
  const add = (...next: readonly Round[]): void => {
    flush()
    rounds.push(...next)
  }
  for (let first = from, last = from + 1; first < stages.length; first = last++) {
    const { slabs, touches } = stages[first]
    while (slabs ? stages[last]?.slabs === slabs : touches && stages[last]?.touches) last++
    const indices = range(last - first).map((n) => first + n)
    const sweep = sweepOf(stages, first, last, 1)
    const together = slabs ? [shared(tasksOf(stages, indices), threads, true)] : sweep && inTiles(sweep, 1, threads)
    if (together) add(...together)
    for (const index of together ? [] : indices) {
      const { divisible, cells } = stages[index]
      if (threads > 1 && divisible && cells >= SHARED_FROM) add(shared(tasksOf(stages, [index]), threads, false))
      else alone.push(index)
    }
  }
  flush()
  return rounds
}

/** The ways to run a program, deepest first. The last takes one repeat at a time. */
export function plansFor(stages: readonly Stage[], threads: number, mayRepeat: boolean = true): Plan[] {
  const sweep = mayRepeat ? sweepOf(stages, 0, stages.length, 2) : undefined
  const planOf = (depth: number): Plan[] => {
    const rounds = sweep && inTiles(sweep, depth, threads)
    return rounds ? [{ depth, rounds }] : []
  }
  const [deepest, shallowest] = DEPTHS
  const plans = planOf(shallowest)
  // Many threads leave slabs too thin for the wedges of a deep sweep.
  for (let depth = deepest; depth > shallowest && plans.length === 1; depth /= 2) plans.unshift(...planOf(depth))
  return [...plans, { depth: 1, rounds: shallow(stages, threads) }]
}

/** The plan of independent rows of stages, each of which goes whole to one thread. `ends` says where each row ends. */
export function sideBySide(stages: readonly Stage[], ends: readonly number[], threads: number): Plan {
  const jobs = ends.map((end, n) => shallow(stages.slice(0, end), 1, ends[n - 1]).flat(2))
  return { depth: 1, rounds: [range(threads).map((thread) => jobs.filter((_, n) => n % threads === thread).flat())] }
}
