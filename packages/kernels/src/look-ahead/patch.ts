/** Copies of the cells within a light cone, and the cone's kernels on them. Each cell gets the bits that it would in place. */
import type { Walk } from '../access.ts'
import { type Box, hull } from '../box.ts'
import { type Kernel, kernel } from '../kernel.ts'
import type { ArrayOptions } from '../layout.ts'
import type { Memory } from '../memory.ts'
import type { Program } from '../program.ts'
import { rewriter } from '../rewrite.ts'
import { type Statement, View } from '../view.ts'
import { type Clipped, cellsOf, type Traced } from './light-cone.ts'

/** What is needed of an engine. */
export interface Builder {
  array(box: Box, options?: ArrayOptions): View
  program(kernels: readonly Kernel[]): Program
  readonly transport: { readonly size: number } | undefined
}

export interface Patch {
  /** The copies of the arrays that change. */
  readonly changing: readonly View[]
  /** The kernels that fill all copies. */
  readonly load: readonly Kernel[]
  /** For each repeat, its kernels. */
  readonly repeats: readonly (readonly Kernel[])[]
}

/** The cells that a cone touches in each array, but for its outputs. */
export function footprintOf(cone: readonly Clipped[][], outputs: readonly View[]): Map<Memory, Box> {
  const boxes = new Map<Memory, Box>()
  for (const { traced, box } of cone[0]) {
    for (const { view, walk } of [...traced.writes, ...traced.reads]) {
      const cells = cellsOf(walk as Walk, traced.kernel, box)
      boxes.set(view.memory, hull([cells, boxes.get(view.memory) ?? cells]))
    }
  }
  for (const { memory } of outputs) boxes.delete(memory)
  return boxes
}

/** An array as it was allocated. */
function wholeOf(memory: Memory): View {
  const { first, strides, box } = memory.shape as NonNullable<Memory['shape']>
  const offset = strides.reduce((start, stride, axis) => start - stride * box.lo[axis], first)
  return new View(memory, { offset, strides, box, repeatStride: 0, repeats: Infinity })
}

/** The same walk through a copy. */
function onCopy(copy: View, { first, movers }: Walk, box: Box): View {
  const strides = box.lo.map((_, axis) => copy.layout.strides[movers.indexOf(axis)] ?? 0)
  const offset = strides.reduce((start, stride, axis) => start - stride * box.lo[axis], copy.positionOf(first))
  return copy.with({ offset, strides, box })
}

/** The outputs are not copied: the patch writes them in place. */
export function patchOf(engine: Builder, cone: readonly Clipped[][], outputs: readonly View[]): Patch {
  const copies = new Map(
    [...footprintOf(cone, outputs)].map(([memory, box]) => [
      memory,
      engine.array(box, { precision: memory.precision }),
    ]),
  )
  const moved = ({ kernel: { box, statements }, writes, reads }: Traced): Statement[] => {
    const move = (view: View): View => {
      const [copy, use] = [copies.get(view.memory), [...writes, ...reads].find((one) => one.view === view)]
      return copy && use?.walk ? onCopy(copy, use.walk, box) : view
    }
    const rewrite = rewriter(move)
    return statements.map(({ kind, target, value }) => ({ kind, target: move(target), value: rewrite(value) }))
  }
  const statements = new Map(cone[0].map(({ traced }) => [traced, moved(traced)]))
  const written = new Set(cone[0].flatMap(({ traced }) => traced.writes.map(({ view }) => view.memory)))
  return {
    changing: [...copies].filter(([memory]) => written.has(memory)).map(([, copy]) => copy),
    load: [...copies].map(([memory, copy]) => kernel(copy.box, [copy.set(wholeOf(memory))])),
    repeats: cone.map((parts, delay) =>
      parts.map(({ traced, box, widest }) => ({
        box,
        statements: statements.get(traced) as Statement[],
        whole: widest,
        delay,
      })),
    ),
  }
}
