import { type Box, extentsOf } from './box.ts'
import { KernelError } from './errors.ts'
import type { Memory } from './memory.ts'
import type { Spread } from './ranks/spread.ts'
import { recorderOf } from './recording.ts'
import type { Reach } from './stage.ts'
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
  // A recording is emptied before a program would run past its last row.
  const rows = recorderOf(memory, repeatStride)?.capacity
  if (rows !== undefined && room < (rows - 1) * Math.abs(repeatStride)) throw outside()
  if (rows !== undefined) return access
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

/** How a kernel walks an array, in the array's own indices. */
export interface Walk {
  /** The index at the kernel's first cell, in the first repeat. */
  readonly first: readonly number[]
  /** For each of the array's axes, the kernel's axis that moves along it, or −1. */
  readonly movers: readonly number[]
}

/** Undefined if the view goes through its array in any way but along the axes. */
export function walkOf(view: View, box: Box): Walk | undefined {
  const { shape, isPrivate, data } = view.memory
  const { start, strides } = accessOf(view, box)
  // A gather or a scatter names its whole array by a view without axes.
  if (!shape || isPrivate || (view.layout.strides.length === 0 && data.length > 1)) return undefined
  const [lengths, extents] = [extentsOf(shape.box), extentsOf(box)]
  const movers = shape.strides.map((stride, axis) => (lengths[axis] > 1 ? strides.indexOf(stride) : -1))
  if (strides.some((stride, axis) => stride !== 0 && !movers.includes(axis))) return undefined
  const first: number[] = []
  let rest = start - shape.first
  for (const [axis, stride] of [...shape.strides.entries()].sort((p, q) => q[1] - p[1])) {
    const index = lengths[axis] > 1 ? Math.floor(rest / stride) : 0
    if (index < 0 || index + (extents[movers[axis]] ?? 1) > lengths[axis]) return undefined
    first[axis] = shape.box.lo[axis] + index
    rest -= index * stride
  }
  return rest === 0 ? { first, movers } : undefined
}

/** The planes of its array that a view touches across some of a grid's three axes, which are the last of both. */
export function reachesOf(view: View, box: Box, axes: readonly number[], isIndivisible: boolean): Reach[] {
  const { shape } = view.memory
  const leading = (shape?.strides.length ?? 0) - 3
  if (!shape || leading < 0) return axes.map(() => ({ planes: 1, first: 0, count: 1, moves: false }))
  const { repeatStride } = view.layout
  const staysInPlace = repeatStride === 0 || shape.strides.slice(0, leading).includes(repeatStride)
  const walk = staysInPlace ? walkOf(view, box) : undefined
  return axes.map((axis) => {
    const own = leading + axis
    const planes = shape.box.hi[own] - shape.box.lo[own]
    if (!walk) return { planes, first: 0, count: planes, moves: false }
    const mover = walk.movers[own]
    const count = mover < 0 ? 1 : box.hi[mover] - box.lo[mover]
    const moves = !isIndivisible && mover >= 0 && mover === box.lo.length - 3 + axis
    return { planes, first: walk.first[own] - shape.box.lo[own], count, moves }
  })
}
