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
interface Use extends Pick<Reach, 'count' | 'moves'> {
  readonly at: number
  readonly writes: boolean
}

/** The mark of a cell that depends on nothing, and where marks must agree, of one that has inherited several. */
export const NO_MARK: number = -(2 ** 29)
export const MIXED: number = 2 ** 29

/** How cells pass a mark, a whole number, on to those that depend on them. */
export interface Marking {
  /** Whether two different marks come to {@link MIXED}. If not, they come to the greater. */
  readonly mustAgree: boolean
  /** Turns the marks that a part's cells have inherited, by index along the axis, into their own. */
  settle(part: Part, marks: Int32Array): void
}

/** Joins `count` marks into others. A list whose step is 0 stays in one place. */
function join(
  into: Int32Array,
  at: number,
  step: number,
  marks: Int32Array,
  from: number,
  by: number,
  count: number,
  mustAgree: boolean,
): void {
  for (let n = 0; n < count; n++) {
    const a = into[at + n * step]
    const b = marks[from + n * by]
    if (a !== b && b !== NO_MARK) into[at + n * step] = mustAgree && a !== NO_MARK ? MIXED : Math.max(a, b)
  }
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
  propagate(parts: readonly Part[], axis: number, { mustAgree, settle }: Marking): void {
    const { planes, byStage } = this.uses[axis]
    const written = new Int32Array(planes).fill(NO_MARK)
    const used = written.slice()
    const marks = new Int32Array(parts.reduce((most, { hi }) => Math.max(most, hi[axis]), 0))
    const common = new Int32Array(1)
    for (const part of parts) {
      const uses = byStage[part.stage - this.first]
      const from = part.lo[axis]
      const length = part.hi[axis] - from
      marks.fill(NO_MARK, from, from + length)
      common[0] = NO_MARK
      for (const { at, count, moves, writes } of uses) {
        if (moves) join(marks, from, 1, writes ? used : written, at + from, 1, length, mustAgree)
        else join(common, 0, 0, writes ? used : written, at, 1, count, mustAgree)
      }
      if (common[0] !== NO_MARK) join(marks, from, 1, common, 0, 0, length, mustAgree)
      settle(part, marks)
      join(common, 0, 0, marks, from, 1, length, mustAgree)
      for (const { at, count, moves, writes } of uses) {
        if (moves) join(used, at + from, 1, marks, from, 1, length, mustAgree)
        else join(used, at, 1, common, 0, 0, count, mustAgree)
        if (writes && moves) join(written, at + from, 1, marks, from, 1, length, mustAgree)
        else if (writes) join(written, at, 1, common, 0, 0, count, mustAgree)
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
      const { first, count, moves, planes: own } = reaches[axis]
      if (!starts.has(memory)) {
        starts.set(memory, planes)
        planes += own
      }
      const at = (starts.get(memory) as number) + first
      const key = `${at} ${count} ${moves}`
      uses.set(key, { at, count, moves, writes: writes || uses.get(key)?.writes === true })
    }
    return [...uses.values()]
  })
  return { planes, byStage }
}
