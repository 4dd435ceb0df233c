import { accessOf } from './access.ts'
import { type Box, extentsOf, loopedAxes, sizeOf } from './box.ts'
import { scatters } from './indexed.ts'
import { type Kernel, kernel } from './kernel.ts'
import { viewsOf } from './rewrite.ts'
import type { Statement, View } from './view.ts'

/** From this many cells a sum goes through partial sums, whatever the number of threads and ranks. */
const PARTIAL_SUMS_FROM = 4096
/** Partial sums are worth their room if each takes in this many cells. */
const CELLS_PER_PARTIAL = 32

/** The axis of a kernel's box along which ranks would share it out, however many there are. */
function domainAxisOf({ box, statements }: Kernel): number | undefined {
  for (const view of viewsOf(statements.map(({ value }) => value))) {
    const stride = view.memory.shape?.planeStride
    const axis = stride ? accessOf(view, box).strides.findIndex((step) => Math.abs(step) === stride) : -1
    if (axis >= 0) return axis
  }
  return undefined
}

/** The box with a single cell along all axes but some. */
const along = (box: Box, isKept: (axis: number) => boolean): Box => ({
  lo: box.lo,
  hi: box.hi.map((hi, axis) => (isKept(axis) ? hi : box.lo[axis] + 1)),
})

/**
 * A kernel with those that clear its sums and those that finish them. A large sum is taken slab by slab, so that threads
 * and ranks can share the slabs and still add in one order.
 */
export function withSums(whole: Kernel, allocate: (box: Box) => View): Kernel[] {
  const { box, statements } = whole
  if (sizeOf(box) === 0 || statements.length === 0) return []
  if (whole.slabs || statements.every(({ kind }) => kind === 'set')) return [whole]
  const [before, after]: Kernel[][] = [[], []]
  const looped = loopedAxes(box)
  /** The axes that a statement's partial sums keep, if it is to have any. */
  const keptBy = (strides: readonly number[]): number[] | undefined => {
    const own = looped.filter((axis) => strides[axis] !== 0)
    if (sizeOf(box) < PARTIAL_SUMS_FROM || own.length === looped.length) return undefined
    const shared = domainAxisOf(whole)
    const kept = looped.filter((axis) => axis === looped[0] || axis === shared || own.includes(axis))
    const cells = extentsOf(box).reduce((count, extent, axis) => (kept.includes(axis) ? count : count * extent), 1)
    if (shared !== undefined && !own.includes(shared) && cells >= CELLS_PER_PARTIAL) return kept
    return own.length === 0 && looped.length > 1 ? [looped[0]] : undefined
  }
  const body = statements.map((statement): Statement => {
    const { kind, target, value } = statement
    if (kind === 'set' || scatters(statement)) return statement
    const { strides } = accessOf(target, box)
    if (kind === 'sum')
      before.push(
        kernel(
          along(box, (axis) => strides[axis] !== 0),
          [target.set(0)],
        ),
      )
    const kept = keptBy(strides)
    if (!kept) return statement
    const slabs = along(box, (axis) => kept.includes(axis))
    const partial = box.lo.reduce(
      (view, lo, axis) => (kept.includes(axis) ? view : view.pin(axis, lo)),
      allocate(slabs),
    )
    before.push(kernel(slabs, [partial.set(0)]))
    after.push(kernel(slabs, [target.add(partial)]))
    return partial.sum(value)
  })
  // Blocks change the order of a sum over rows, so ranks must not cut one.
  const shared = whole.isProduct ? domainAxisOf(whole) : undefined
  const isCut = (axis: number | undefined): boolean =>
    axis !== undefined && body[0].target.ignores(axis - box.lo.length)
  const isProduct = whole.isProduct && !(isCut(shared) && isCut(looped.at(-1)))
  return [...before, { ...whole, statements: body, isProduct }, ...after]
}
