/**
 * Shares a sweep among threads, which meet only a few times in it. Each takes a slab of the grid through all the repeats,
 * but for the cells that depend on another's: a wedge at each cut, which widens from one repeat to the next. The wedges are
 * then shared out in the same way along the other axis, and so on until little is left.
 */
import type { Part } from './job.ts'
import { MIXED, NO_MARK, type Sweep } from './sweeps.ts'

/** Each thread's parts in one round. */
export type Shares = readonly (readonly Part[])[]

/** Cuts are moved once more if the longest share exceeds the mean by this factor. */
const UNEVEN = 1.02

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0)
const workOn = (sweep: Sweep, parts: readonly Part[]): number => sum(parts.map((part) => sweep.workOf(part)))

/** Gives each thread the cells between two cuts that depend on no other thread's. Beyond a last cut the first takes over. */
function split(
  sweep: Sweep,
  parts: readonly Part[],
  axis: number,
  cuts: readonly number[],
  threads: number,
): { shares: Shares; rest: Part[] } {
  const shares: Part[][] = Array.from({ length: threads }, () => [])
  const rest: Part[] = []
  // A cell's mark is its thread.
  const settle = (part: Part, marks: Int32Array): void => {
    const { stage, repeat, lo, hi } = part
    const { origin, isIndivisible } = sweep.stages[stage]
    const [first, last] = [lo[axis], hi[axis]]
    for (let index = first, passed = 0; index < last; index++) {
      if (marks[index] !== NO_MARK) continue
      while (passed < cuts.length && origin[axis] + (isIndivisible ? 0 : index) >= cuts[passed]) passed++
      marks[index] = passed % threads
    }
    for (let from = first, to = from; from < last; from = to) {
      while (to < last && marks[to] === marks[from]) to++
      const list = marks[from] === MIXED ? rest : shares[marks[from]]
      list.push(to - from === last - first ? part : { stage, repeat, lo: lo.with(axis, from), hi: hi.with(axis, to) })
    }
  }
  sweep.propagate(parts, axis, { mustAgree: true, settle })
  return { shares, rest }
}

/** The ends of some parts along an axis, and between them the cuts that give each slab its share of the work. */
function edgesOf(sweep: Sweep, parts: readonly Part[], axis: number, fractions: readonly number[]): number[] {
  const place = ({ stage }: Part, index: number): number => sweep.stages[stage].origin[axis] + index
  const from = parts.reduce((least, part) => Math.min(least, place(part, part.lo[axis])), Infinity)
  const to = parts.reduce((most, part) => Math.max(most, place(part, part.hi[axis])), from)
  const rises = new Float64Array(to - from + 1)
  for (const part of parts) {
    const perPlane = sweep.workOf(part) / (part.hi[axis] - part.lo[axis])
    rises[place(part, part.lo[axis]) - from] += perPlane
    rises[place(part, part.hi[axis]) - from] -= perPlane
  }
  const edges = [from]
  const total = workOn(sweep, parts)
  for (let plane = from, perPlane = 0, done = 0; plane < to; plane++, done += perPlane) {
    perPlane += rises[plane - from]
    while (edges.length < fractions.length && done + perPlane / 2 > total * sum(fractions.slice(0, edges.length)))
      edges.push(plane)
  }
  return [...edges, ...Array(fractions.length + 1 - edges.length).fill(to)]
}

/** Slabs of equal work. Media and absorbers make some planes cost twice what others do, and inner slabs lose two wedges. */
function evenSplit(
  sweep: Sweep,
  parts: readonly Part[],
  axis: number,
  threads: number,
): ReturnType<typeof split> & { edges: number[] } {
  const attempt = (fractions: readonly number[]): ReturnType<typeof evenSplit> & { works: number[] } => {
    const edges = edgesOf(sweep, parts, axis, fractions)
    const { shares, rest } = split(sweep, parts, axis, edges.slice(1, -1), threads)
    return { shares, rest, edges, works: shares.map((own) => workOn(sweep, own)) }
  }
  const first = attempt(Array(threads).fill(1 / threads))
  const [mean, total] = [sum(first.works) / threads, workOn(sweep, parts)]
  if (Math.max(...first.works) <= UNEVEN * mean) return first
  const second = attempt(first.works.map((work) => 1 / threads + (mean - work) / total))
  return Math.max(...second.works) < Math.max(...first.works) ? second : first
}

/** Cuts that set apart what is left round each of some edges. */
const middlesOf = (edges: readonly number[]): number[] => edges.slice(1).map((edge, n) => (edges[n] + edge) / 2)

/** Gives independent groups of parts, the largest first, each to the thread that has the least. */
function dealt(sweep: Sweep, groups: Shares, threads: number): Shares {
  const hands = Array.from({ length: threads }, () => ({ parts: [] as Part[], work: 0 }))
  const weighed = groups.map((parts) => ({ parts, work: workOn(sweep, parts) }))
  for (const { parts, work } of weighed.sort((a, b) => b.work - a.work)) {
    const hand = hands.reduce((least, one) => (one.work < least.work ? one : least))
    hand.parts = hand.parts.concat(parts)
    hand.work += work
  }
  return hands.map(({ parts }) => parts)
}

/** The rounds of a sweep's parts, and the share of their time for which the threads are busy. */
export function shareOut(
  sweep: Sweep,
  parts: readonly Part[],
  threads: number,
): { rounds: Shares[]; efficiency: number } {
  if (threads === 1) return { rounds: [[parts]], efficiency: 1 }
  const { outer } = sweep.largest.loop
  // Slabs across the first axis keep the strips whole, so the second leads only if it is much longer.
  const [leading, other] = 2 * outer[0] < outer[1] ? sweep.axes.toReversed() : sweep.axes
  const slabs = evenSplit(sweep, parts, leading, threads)
  const wedges = other !== undefined && slabs.rest.length > 0 ? evenSplit(sweep, slabs.rest, other, threads) : undefined
  const corners = split(sweep, wedges?.rest ?? slabs.rest, leading, middlesOf(slabs.edges), threads)
  const groups = corners.shares.flatMap((row) => {
    const apart = wedges && split(sweep, row, other, middlesOf(wedges.edges), threads)
    return apart?.rest.length === 0 ? apart.shares : [row]
  })
  const rounds = [slabs.shares, wedges?.shares ?? [], dealt(sweep, groups, threads), [corners.rest]].filter((shares) =>
    shares.some((own) => own.length > 0),
  )
  const longest = rounds.map((shares) => Math.max(...shares.map((own) => workOn(sweep, own))))
  return { rounds, efficiency: workOn(sweep, parts) / (threads * sum(longest)) }
}
