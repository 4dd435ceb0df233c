/**
 * Shares the strips of a sweep among threads. Media and absorbers make some parts of a grid cost twice what others do,
 * and threads wait for each other after every round. So strips, and each round's stretch of one, are cut by work.
 */
import type { Loop } from '../loop.ts'
import type { Job, Round, Task } from './job.ts'

/** Starting a row costs about as much as this many cells of it. */
const ROW_CELLS = 128
/** The rounds that a strip takes, for each thread. More rounds even out better, and meet at more barriers. */
const ROUNDS_PER_THREAD = 6

/** Tasks on the rectangle between two corners, whose first axis is walked in stops of `by`. */
export interface Area {
  readonly tasks: readonly Task[]
  /** The loop of each. */
  readonly loops: readonly Loop[]
  readonly from: readonly number[]
  readonly to: readonly number[]
  readonly by: number
}

type Range = readonly [from: number, to: number]

/** A function that estimates the work on a part of the area, by the loads and stores there. */
function workMeter({ tasks, loops }: Area): (along: Range, across: Range) => number {
  const weights = loops.map(({ outer, inner, values, stores }) => {
    const accesses = values.filter(({ kind }) => kind === 'load').length + stores.length
    return outer.slice(2).reduce((product, extent) => product * extent, accesses * (inner + ROW_CELLS))
  })
  const within = (n: number, axis: number, range: Range): number => {
    const start = tasks[n].start[axis]
    return Math.max(0, Math.min(range[1], start + loops[n].outer[axis]) - Math.max(range[0], start))
  }
  return (along, across) =>
    weights.reduce((sum, weight, n) => sum + weight * within(n, 0, along) * within(n, 1, across), 0)
}

/** Threads take strips in turn. In a round each goes on by an equal amount of work, but never past the strip before. */
export function shareStrips(area: Area, strips: number, threads: number): Round[] {
  const { tasks, from, to, by } = area
  const work = workMeter(area)
  const whole: Range = [from[0], to[0]]
  const share = work(whole, [from[1], to[1]]) / strips
  const edges = [from[1]]
  for (let edge = from[1]; edges.length < strips; edges.push(edge))
    while (edge < to[1] && work(whole, [from[1], edge + 0.5]) < share * edges.length) edge++
  edges.push(to[1])
  const budget = share / (ROUNDS_PER_THREAD * threads)
  const reached: number[] = Array(strips).fill(from[0])
  const current = Array.from({ length: threads }, (_, thread) => thread)
  const rounds: Round[] = []
  while (reached[strips - 1] < to[0]) {
    const before = [...reached]
    const advance = (strip: number, thread: number): Job | undefined => {
      const [start, limit] = [before[strip], strip === 0 ? to[0] : before[strip - 1]]
      if (strip >= strips || start >= limit) return undefined
      const across: Range = [edges[strip], edges[strip + 1]]
      let end = start + by
      while (end < limit && work([start, end + by / 2], across) < budget) end += by
      reached[strip] = end
      if (end >= to[0]) current[thread] += threads
      return { tasks, along: [start, end, by], across }
    }
    rounds.push(current.map(advance))
  }
  return rounds
}
