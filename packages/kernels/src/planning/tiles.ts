/**
 * Large grids are bound by memory, so consecutive stages, and consecutive repeats, are run tile by tile while their data
 * is in cache (time skewing: Wonnacott 2000). Each stage trails those that it depends on by just enough cells that every
 * cell sees the values that it would have seen anyway, so the result is the same to the bit.
 *
 * The cells after a periodic wall depend on those before the opposite one. They trail by a whole period more, and so come
 * at the end of the sweep, as if the ring had been unrolled.
 */
import type { Job, Part, Task } from './job.ts'
import type { Sweep } from './sweeps.ts'

/** What the cells between a sweep's first stage and its last should fit in: a core's share of the last cache. Strips
 * narrow enough for its own cache are slower, since their runs of memory are short. */
const WINDOW_BYTES = 2 ** 22
/** The fewest cells in a tile, below which calls cost more than the work. */
const LEAST_TILE = 1024
/** A call takes enough planes of its strip to cover this many cells, since each new run of memory starts slowly. */
const LEAST_CALL = 6144
/** A shorter ring is not unrolled: each stage goes round it before the next. */
const SHORTEST_RING = 12

/** The indices of a part along one axis that trail the sweep by the same number of cells. */
interface Stretch {
  readonly from: number
  readonly to: number
  readonly lag: number
}

/** For each part, its stretches along an axis. A cell's mark is the place that the sweep has reached when it runs. */
function skew(sweep: Sweep, parts: readonly Part[], axis: number): Stretch[][] {
  const period = sweep.largest.loop.outer[axis]
  const leap = period < SHORTEST_RING ? Infinity : period >> 1
  const all: Stretch[][] = []
  const settle = ({ stage, lo, hi }: Part, places: Int32Array): void => {
    const { origin, isIndivisible } = sweep.stages[stage]
    const [first, last, corner] = [lo[axis], hi[axis], origin[axis]]
    const stretches: Stretch[] = []
    all.push(stretches)
    if (isIndivisible) {
      // All its indices run at one place, and so in their own order.
      const place = Math.max(0, places[0])
      for (let index = 0; index < last; index++) stretches.push({ from: index, to: index + 1, lag: place - index })
      places.fill(place, 0, last)
      return
    }
    for (let from = first, to = from; from < last; from = to) {
      let lag = 0
      for (let before = 0; to < last; to++) {
        const needed = Math.max(0, places[to] - corner - to)
        if (to > from && Math.abs(needed - before) >= leap) break
        lag = Math.max(lag, needed)
        before = needed
      }
      for (let index = from; index < to; index++) places[index] = corner + index + lag
      stretches.push({ from, to, lag })
    }
  }
  sweep.propagate(parts, axis, { mustAgree: false, settle })
  return all
}

/** The places that some tasks cover along an axis. */
const spanOf = (tasks: readonly Task[], axis: number): [from: number, to: number] => [
  tasks.reduce((least, { start, lo }) => Math.min(least, start[axis] + lo[axis]), Infinity),
  tasks.reduce((most, { start, hi }) => Math.max(most, start[axis] + hi[axis]), -Infinity),
]

/** Some parts of a sweep as strips across the second axis, each walked along the first. A 2D grid is one strip. */
export function tiled(sweep: Sweep, parts: readonly Part[]): Job[] {
  if (parts.length === 0) return []
  const { stages, largest, bytes, axes } = sweep
  const whole = parts.map(({ lo, hi }) => [{ from: lo[1], to: hi[1], lag: 0 }])
  const [along, across = whole] = axes.map((axis) => skew(sweep, parts, axis))
  const tasks = parts.flatMap(({ stage, repeat }, n) =>
    along[n].flatMap((a) =>
      across[n].map((b): Task => {
        const { origin } = stages[stage]
        const start = [origin[0] + a.lag, axes.length > 1 ? origin[1] + b.lag : 0]
        return { stage, repeat, lo: [a.from, b.from], hi: [a.to, b.to], start }
      }),
    ),
  )
  // How far the last repeat trails the first, apart from whole periods.
  const [lagAlong, lagAcross] = [along, across].map((stretches) =>
    stretches
      .filter((_, n) => stages[parts[n].stage] === largest)
      .reduce((most, own) => Math.max(most, Math.min(...own.map(({ lag }) => lag))), 0),
  )
  const [planes, rows] = largest.loop.outer
  const rowCells = largest.cells / (planes * rows)
  const fitting = Math.floor(WINDOW_BYTES / ((bytes / (planes * rows)) * Math.min(planes, lagAlong + 2))) - lagAcross
  // A strip fetches its neighbour's last rows again, so a narrow one is slower even if it fits.
  const widest = Math.max(fitting, 3 * lagAcross, Math.ceil(LEAST_TILE / rowCells))
  const by = Math.ceil(LEAST_CALL / (rowCells * Math.min(widest, rows)))
  const [from, to] = spanOf(tasks, 1)
  const strips = axes.length > 1 ? Math.ceil((to - from) / widest) : 1
  const edge = (strip: number): number => from + Math.round(((to - from) * strip) / strips)
  return Array.from({ length: strips }).flatMap((_, strip): Job[] => {
    const across = [edge(strip), edge(strip + 1)] as const
    const own = tasks.filter(({ start, lo, hi }) => start[1] + lo[1] < across[1] && start[1] + hi[1] > across[0])
    return own.length > 0 ? [{ tasks: own, along: [...spanOf(own, 0), by], across }] : []
  })
}
