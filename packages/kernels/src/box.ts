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

/**
 * Joins boxes into disjoint hulls. Two are joined if they meet, or if their hull is no larger than both together, when
 * each is made `margin` cells longer along every axis.
 */
export function disjointHulls(boxes: readonly Box[], margin: number): Box[] {
  const size = (box: Box): number => extentsOf(box).reduce((cells, extent) => cells * (extent + margin), 1)
  const joins = (a: Box, b: Box): boolean => sizeOf(intersect(a, b)) > 0 || size(hull([a, b])) <= size(a) + size(b)
  const hulls: Box[] = []
  for (let box of boxes) {
    for (let near = 0; near < hulls.length; near++) {
      if (!joins(box, hulls[near])) continue
      box = hull([box, ...hulls.splice(near, 1)])
      near = -1
    }
    hulls.push(box)
  }
  return hulls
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
