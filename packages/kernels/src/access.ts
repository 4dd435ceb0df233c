import { type Box, extentsOf } from './box.ts'
import { KernelError } from './errors.ts'
import type { Memory } from './memory.ts'
import type { Spread } from './ranks/spread.ts'
import type { View } from './view.ts'

/** A view as one kernel walks it, counted from the box's first cell. Axes of extent 1 have stride 0. */
export interface Access {
  readonly memory: Memory
  readonly start: number
  readonly strides: readonly number[]
  readonly repeatStride: number
  readonly repeats: number
}

const show = (box: Box): string => box.lo.map((lo, axis) => `${lo}…${box.hi[axis] - 1}`).join(' × ')

/** The first and last element that an access touches in its first repeat. */
function reach({ start, strides }: Access, extents: readonly number[]): [number, number] {
  const spans = strides.map((stride, axis) => stride * (extents[axis] - 1))
  return [
    spans.reduce((first, span) => first + Math.min(0, span), start),
    spans.reduce((last, span) => last + Math.max(0, span), start),
  ]
}

/** Matches a view to a box. Generated code checks no bounds, so all of them are checked here. */
export function accessOf(view: View, box: Box): Access {
  const { memory, layout } = view
  const extents = extentsOf(box)
  const lead = extents.length - layout.strides.length
  const outside = (): KernelError =>
    new KernelError(
      'invalid-kernel',
      `A kernel over ${show(box)} touches an array that covers ${show(layout.box)}.`,
      'Shrink the box, or allocate the array with a halo as wide as the stencil.',
    )
  if (lead < 0 || layout.box.lo.some((lo, a) => box.lo[a + lead] < lo || box.hi[a + lead] > layout.box.hi[a])) {
    throw outside()
  }
  const access: Access = {
    memory,
    start: view.positionOf(box.lo.slice(lead)),
    strides: extents.map((extent, axis) => (axis < lead || extent === 1 ? 0 : layout.strides[axis - lead])),
    repeatStride: layout.repeatStride,
    repeats: layout.repeats,
  }
  const { start, strides, repeatStride } = access
  const [first, last] = reach(access, extents)
  const whole = [start, repeatStride, ...strides, ...extents].every(Number.isSafeInteger)
  const length = memory.spread?.length ?? memory.data.length
  if (!whole || first < 0 || last >= length) throw outside()
  if (repeatStride === 0) return access
  const room = repeatStride > 0 ? length - 1 - last : first
  return { ...access, repeats: Math.min(access.repeats, Math.floor(room / Math.abs(repeatStride)) + 1) }
}

/** Whether two accesses step through memory alike, wherever they start. */
export function sameWalk(a: Access, b: Access): boolean {
  return (
    a.memory === b.memory && a.repeatStride === b.repeatStride && a.strides.every((s, axis) => s === b.strides[axis])
  )
}

/** Whether two accesses may touch the same element. Exact when they walk alike, cautious otherwise. */
export function overlap(a: Access, b: Access, extents: readonly number[]): boolean {
  if (a.memory !== b.memory) return false
  if (a.repeatStride !== b.repeatStride) return true
  if (!sameWalk(a, b)) {
    const meet = ([firstA, lastA]: number[], [firstB, lastB]: number[]): boolean => firstA <= lastB && firstB <= lastA
    const { spread } = a.memory
    // Where planes come first in memory, the members of a block interleave, and differ only within a plane.
    const inPlane = (access: Access, { first, stride }: Spread): number[] =>
      reach(
        { ...access, start: (access.start - first) % stride, strides: access.strides.map((step) => step % stride) },
        extents,
      )
    return meet(reach(a, extents), reach(b, extents)) && (!spread || meet(inPlane(a, spread), inPlane(b, spread)))
  }
  const axes = a.strides
    .map((stride, axis) => ({ stride: Math.abs(stride), most: extents[axis] - 1 }))
    .filter(({ stride }) => stride > 0)
    .sort((p, q) => q.stride - p.stride)
  const bridges = (gap: number, from: number): boolean => {
    if (from === axes.length) return gap === 0
    const { stride, most } = axes[from]
    const rest = axes.slice(from + 1).reduce((span, axis) => span + axis.stride * axis.most, 0)
    const last = Math.min(most, Math.floor((gap + rest) / stride))
    for (let cells = Math.max(-most, Math.ceil((gap - rest) / stride)); cells <= last; cells++) {
      if (bridges(gap - cells * stride, from + 1)) return true
    }
    return false
  }
  return bridges(a.start - b.start, 0)
}

/** The array's own index less the box's, along each axis, if the access is the plain walk over a shifted box. */
export function shiftsOf({ memory: { shape }, start, strides, repeatStride }: Access, box: Box): number[] | undefined {
  if (!shape || repeatStride !== 0 || shape.strides.length !== strides.length) return undefined
  const extents = extentsOf(box)
  const shifts: number[] = []
  let rest = start - shape.first
  for (const [axis, stride] of [...shape.strides.entries()].sort((p, q) => q[1] - p[1])) {
    const index = shape.box.hi[axis] - shape.box.lo[axis] > 1 ? Math.floor(rest / stride) : 0
    const lo = shape.box.lo[axis] + index
    if (index < 0 || lo + extents[axis] > shape.box.hi[axis] || (extents[axis] > 1 && strides[axis] !== stride))
      return undefined
    shifts[axis] = lo - box.lo[axis]
    rest -= index * stride
  }
  return rest === 0 ? shifts : undefined
}
