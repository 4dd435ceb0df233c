/** A sweep is a row of stages, perhaps of several repeats, that run together tile by tile. */
import { type Box, extentsOf, sizeOf } from '../box.ts'
import type { Kernel } from '../kernel.ts'
import type { Memory } from '../memory.ts'
import type { Reach, Stage } from '../stage.ts'
import type { Part } from './job.ts'

/** Smaller boxes stay in cache as they are. */
const SWEPT_FROM = 32_768
/** The most rows and cells of a small box. */
const [FEW_ROWS, FEW_CELLS] = [64, 4096]
/** Starting a row costs about as much as this many cells of it. */
const ROW_CELLS = 24

/** Whether a box is a grid's: it has three axes, perhaps after others of one cell, as a single orbital has. */
export const isGrid = (box: Box): boolean =>
  box.lo.length >= 3 &&
  extentsOf(box)
    .slice(0, -3)
    .every((extent) => extent === 1)

/** Whether a kernel on a box may join a sweep even if it cannot be cut. */
export function isSmall(box: Box): boolean {
  const row = extentsOf(box).findLast((extent) => extent > 1) ?? 1
  return sizeOf(box) <= Math.min(FEW_CELLS, FEW_ROWS * row)
}

/** Which of a grid's three axes a program may be cut into tiles along: all but the innermost of its largest box. */
export function sweptAxes(kernels: readonly Kernel[]): number[] {
  const boxes = kernels.filter(({ box, slabs }) => isGrid(box) && !slabs).map(({ box }) => box)
  const largest = boxes.toSorted((a, b) => sizeOf(b) - sizeOf(a))[0]
  if (!largest || sizeOf(largest) < SWEPT_FROM) return []
  return extentsOf(largest)
    .slice(-3)
    .flatMap((extent, axis) => (extent > 1 ? [axis] : []))
    .slice(0, -1)
}

/** A stage's use of an array that the sweep changes, along one axis. `at` counts the planes of all such arrays in a row. */
interface Use extends Omit<Reach, 'first'> {
  readonly at: number
  readonly writes: boolean
}

/** How cells pass a mark on to those that depend on them. */
export interface Marking {
  /** The mark of a cell that depends on nothing. */
  readonly none: number
  /** What two marks come to. */
  join(a: number, b: number): number
  /** Turns the marks that a part's cells have inherited, by index along the axis, into their own. */
  settle(part: Part, marks: Float64Array): void
}

/** The stages from `first` up to `last`, and what their cells depend on. */
export class Sweep {
  /** The size of all arrays that it touches. */
  readonly bytes: number
  /** The stage with the most cells. */
  readonly largest: Stage
  /** The first one or two axes of the loops, along which it can be cut. */
  readonly axes: readonly number[]
  private readonly uses: readonly { readonly planes: number; readonly byStage: readonly Use[][] }[]
  private readonly rowWork: readonly number[]

  constructor(
    readonly stages: readonly Stage[],
    private readonly first: number,
    private readonly last: number,
  ) {
    const own = stages.slice(first, last)
    const touches = own.flatMap((stage) => stage.touches ?? [])
    const changed = new Set(touches.filter(({ writes }) => writes).map(({ memory }) => memory))
    const arrays = new Set(touches.map(({ memory }) => memory))
    this.bytes = [...arrays].reduce((bytes, { data }) => bytes + data.byteLength, 0)
    this.largest = own.reduce((a, b) => (b.cells > a.cells ? b : a))
    this.axes = touches[0].reaches.map((_, axis) => axis)
    this.rowWork = own.map(({ loop: { outer, inner, values, stores } }) => {
      const accesses = values.filter(({ kind, varying }) => kind === 'load' && varying).length + 2 * stores.length
      return outer.slice(2).reduce((work, extent) => work * extent, accesses * (inner + ROW_CELLS))
    })
    this.uses = this.axes.map((axis) => usesAlong(own, changed, axis))
  }

  /** All its work in so many repeats, in order. */
  parts(repeats: number): Part[] {
    const once = this.stages.slice(this.first, this.last)
    return Array.from({ length: repeats }).flatMap((_, repeat) =>
      once.map(({ loop }, n) => ({ stage: this.first + n, repeat, lo: [0, 0], hi: loop.outer.slice(0, 2) })),
    )
  }

  /** An estimate of a part's work, by its loads and stores. */
  workOf({ stage, lo, hi }: Part): number {
    return this.rowWork[stage - this.first] * (hi[0] - lo[0]) * (hi[1] - lo[1])
  }

  /**
   * Goes through some parts in order. Each cell inherits the marks of the earlier ones that wrote what it touches, or
   * touched what it writes. Cells at one index along the axis count as one, which errs on the safe side.
   */
  propagate(parts: readonly Part[], axis: number, { none, join, settle }: Marking): void {
    const { planes, byStage } = this.uses[axis]
    const [written, used] = [new Float64Array(planes).fill(none), new Float64Array(planes).fill(none)]
    const marks = new Float64Array(parts.reduce((most, { hi }) => Math.max(most, hi[axis]), 0))
    for (const part of parts) {
      const [from, to, uses] = [part.lo[axis], part.hi[axis], byStage[part.stage - this.first]]
      let common = none
      for (const { at, count, moves, writes } of uses)
        if (!moves) common = (writes ? used : written).subarray(at, at + count).reduce(join, common)
      marks.fill(common, from, to)
      for (const { at, moves, writes } of uses) {
        const earlier = writes ? used : written
        if (moves) for (let i = from; i < to; i++) marks[i] = join(marks[i], earlier[at + i])
      }
      settle(part, marks)
      const all = uses.every(({ moves }) => moves) ? none : marks.subarray(from, to).reduce(join, none)
      for (const { at, count, moves, writes } of uses) {
        for (const trail of writes ? [written, used] : [used]) {
          if (moves) for (let i = from; i < to; i++) trail[at + i] = join(trail[at + i], marks[i])
          else for (let plane = at; plane < at + count; plane++) trail[plane] = join(trail[plane], all)
        }
      }
    }
  }
}

/** Each stage's distinct uses of the arrays that change. */
function usesAlong(
  stages: readonly Stage[],
  changed: ReadonlySet<Memory>,
  axis: number,
): { planes: number; byStage: Use[][] } {
  const starts = new Map<Memory, number>()
  let planes = 0
  const byStage = stages.map(({ touches = [] }) => {
    const uses = new Map<string, Use>()
    for (const { memory, writes, reaches } of touches.filter(({ memory }) => changed.has(memory))) {
      const { first, ...reach } = reaches[axis]
      if (!starts.has(memory)) {
        starts.set(memory, planes)
        planes += reach.planes
      }
      const at = (starts.get(memory) as number) + first
      const key = `${at} ${reach.count} ${reach.moves}`
      uses.set(key, { ...reach, at, writes: writes || uses.get(key)?.writes === true })
    }
    return [...uses.values()]
  })
  return { planes, byStage }
}
