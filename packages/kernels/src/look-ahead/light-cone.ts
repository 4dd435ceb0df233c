/**
 * The light cone of some arrays under a program that repeats: the cells of each kernel that can reach them. It is found
 * by walking the program backwards, so it holds for any local kernels, linear or not.
 */
import { type Walk, walkOf } from '../access.ts'
import { type Box, extentsOf, hull, intersect, loopedAxes, sizeOf, withRange } from '../box.ts'
import type { Kernel } from '../kernel.ts'
import type { Memory } from '../memory.ts'
import { TILED_FROM } from '../planning/plan.ts'
import { viewsOf } from '../rewrite.ts'
import type { View } from '../view.ts'

/** A view in a kernel. It has no walk if it goes through its array in any way but along the axes. */
export interface Use {
  readonly view: View
  readonly walk: Walk | undefined
}

/** A kernel, with what it does to the arrays that a cone must copy. */
export interface Traced {
  readonly kernel: Kernel
  readonly writes: readonly Use[]
  readonly reads: readonly Use[]
  /** The loads and stores at each cell. */
  readonly accesses: number
}

/** A kernel on a part of its box. */
export interface Clipped {
  readonly traced: Traced
  readonly box: Box
  /** Its largest part in any repeat. */
  readonly widest: Box
}

/** Starting a row, and starting a kernel, cost about as much as this many cells, and as this many accesses. */
const [ROW_CELLS, KERNEL_ACCESSES] = [12, 400]

/** An estimate of the work of so many accesses at each cell of a box. */
export function workOf(box: Box, accesses: number): number {
  const row = extentsOf(box).findLast((extent) => extent > 1) ?? 1
  return KERNEL_ACCESSES + (accesses * sizeOf(box) * (row + ROW_CELLS)) / row
}

/** What a repeat without tiles in time costs beyond one with them: within the shared cache, and from this many bytes on. */
const [CACHED_PENALTY, UNCACHED_PENALTY, UNCACHED_FROM] = [0.3, 1.2, 2 ** 24]

/** One rank's work in a repeat of a program, and the share that is added to it without tiles in time. */
export function untiledWork(program: readonly Traced[], ranks: number): { whole: number; penalty: number } {
  const whole = program.reduce((work, { kernel, accesses }) => work + workOf(kernel.box, accesses), 0) / ranks
  const arrays = new Set(program.flatMap(({ writes }) => writes.map(({ view }) => view.memory)))
  // All ranks must choose alike, so the size is that of the whole arrays.
  const bytes = [...arrays].reduce((sum, { shape }) => sum + (shape ? 8 * sizeOf(shape.box) : 0), 0) / ranks
  return { whole, penalty: bytes >= UNCACHED_FROM ? UNCACHED_PENALTY : bytes >= 2 * TILED_FROM ? CACHED_PENALTY : 0 }
}

const steadyWalk = (view: View, box: Box): Walk | undefined =>
  view.layout.repeatStride === 0 ? walkOf(view, box) : undefined

/** Finds how kernels use the arrays that they change, and those that ranks share out. */
export function trace(kernels: readonly Kernel[]): Traced[] {
  const written = new Set(kernels.flatMap(({ statements }) => statements.map(({ target }) => target.memory)))
  return kernels.map((kernel) => {
    const { box, statements, slabs } = kernel
    const views = viewsOf(statements.map(({ value }) => value))
    const writes = statements.map(({ target, kind }): Use => {
      const walk = slabs || kind === 'sum' ? undefined : steadyWalk(target, box)
      // A sum over cells would change its order of terms on a smaller box.
      return { view: target, walk: loopedAxes(box).every((axis) => walk?.movers.includes(axis)) ? walk : undefined }
    })
    const reads = views
      .filter(({ memory }) => written.has(memory) || memory.spread)
      .map((view) => ({ view, walk: steadyWalk(view, box) }))
    return { kernel, writes, reads, accesses: views.length + statements.length }
  })
}

/** The array's cells that a part of a kernel's box touches. */
export function cellsOf({ first, movers }: Walk, kernel: Kernel, part: Box): Box {
  const corner = (end: readonly number[], still: number): number[] =>
    movers.map((mover, axis) => first[axis] + (mover < 0 ? still : end[mover] - kernel.box.lo[mover]))
  return { lo: corner(part.lo, 0), hi: corner(part.hi, 1) }
}

/** The part of a kernel's box that touches some of the array's cells. */
function partFor(walk: Walk, kernel: Kernel, cells: Box): Box | undefined {
  const { lo, hi } = intersect(cells, cellsOf(walk, kernel, kernel.box))
  if (sizeOf({ lo, hi }) === 0) return undefined
  return walk.movers.reduce((part, mover, axis) => {
    const shift = kernel.box.lo[mover] - walk.first[axis]
    return mover < 0 ? part : withRange(part, mover, lo[axis] + shift, hi[axis] + shift)
  }, kernel.box)
}

/**
 * For each repeat, the parts of the kernels on which some outputs depend. Undefined if a kernel among them is not
 * local, or if their work would exceed the budget.
 */
export function lightCone(
  program: readonly Traced[],
  outputs: readonly View[],
  repeats: number,
  budget: number,
): Clipped[][] | undefined {
  const needed = new Map<Memory, Box>()
  const need = (memory: Memory, cells: Box): unknown => needed.set(memory, hull([cells, needed.get(memory) ?? cells]))
  for (const { memory, box } of outputs) need(memory, box)
  const widest = new Map<Traced, Box>()
  const cone: { traced: Traced; box: Box }[][] = []
  for (let work = 0; cone.length < repeats; ) {
    cone.unshift([])
    for (const traced of program.toReversed()) {
      const { kernel, writes, reads, accesses } = traced
      const parts = writes.flatMap(({ view, walk }) => {
        const cells = needed.get(view.memory)
        return (cells && (walk ? partFor(walk, kernel, cells) : kernel.box)) ?? []
      })
      if (parts.length === 0) continue
      const box = hull(parts)
      work += workOf(box, accesses)
      if (work > budget || [...writes, ...reads].some(({ walk }) => !walk)) return undefined
      for (const { view, walk } of reads) need(view.memory, cellsOf(walk as Walk, kernel, box))
      widest.set(traced, box)
      cone[0].unshift({ traced, box })
    }
  }
  // A row's length is compiled in, so rows keep their widest. What the extra cells compute reaches no output.
  return cone.map((parts) =>
    parts.map(({ traced, box }) => {
      const whole = widest.get(traced) as Box
      const row = loopedAxes(whole).at(-1)
      return { traced, widest: whole, box: row === undefined ? box : withRange(box, row, whole.lo[row], whole.hi[row]) }
    }),
  )
}
