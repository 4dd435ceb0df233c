/** The indices `lo[a] ≤ i < hi[a]` along each axis `a`. The last axis runs fastest. */
export interface Box {
  readonly lo: readonly number[]
  readonly hi: readonly number[]
}

/** The box from the origin with the given extents. */
export function boxOf(...extents: readonly number[]): Box {
  return { lo: extents.map(() => 0), hi: extents }
}

/** The number of indices along each axis. */
export function extentsOf(box: Box): number[] {
  return box.hi.map((hi, axis) => Math.max(0, hi - box.lo[axis]))
}

/** The number of cells in a box. */
export function sizeOf(box: Box): number {
  return extentsOf(box).reduce((size, extent) => size * extent, 1)
}

/** The axes of a box that are worth a loop, outermost first. */
export function loopedAxes(box: Box): number[] {
  return extentsOf(box).flatMap((extent, axis) => (extent > 1 ? [axis] : []))
}

/** The same box with another range along one axis. */
export function withRange(box: Box, axis: number, lo: number, hi: number): Box {
  return { lo: box.lo.with(axis, lo), hi: box.hi.with(axis, hi) }
}

/** The cells that two boxes share. */
export function intersect(a: Box, b: Box): Box {
  return {
    lo: a.lo.map((lo, axis) => Math.max(lo, b.lo[axis])),
    hi: a.hi.map((hi, axis) => Math.min(hi, b.hi[axis])),
  }
}

/** The least box that holds all of some boxes. */
export function hull(boxes: readonly Box[]): Box {
  return {
    lo: boxes[0].lo.map((_, axis) => Math.min(...boxes.map(({ lo }) => lo[axis]))),
    hi: boxes[0].hi.map((_, axis) => Math.max(...boxes.map(({ hi }) => hi[axis]))),
  }
}

/** Visits each cell in storage order. The index array is reused between visits. */
export function forEachCell(box: Box, visit: (index: readonly number[]) => void): void {
  if (sizeOf(box) === 0) return
  const { lo, hi } = box
  const index = [...lo]
  for (;;) {
    visit(index)
    let axis = index.length - 1
    for (; axis >= 0 && ++index[axis] === hi[axis]; axis--) index[axis] = lo[axis]
    if (axis < 0) return
  }
}
