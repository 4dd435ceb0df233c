import { DIRECTIONS, type FieldSystem, type Grid } from '@psilux/core'
import { type Box, extentsOf, forEachCell, intersect, sizeOf, type View, withRange } from '@psilux/kernels'

/**
 * A box as a stack of planes, so that media can be worked out a few planes at a time. Each point of a plane has a
 * number, its place. Where the box spans a period, the points beyond the walls are the same as those within.
 */
export class Planes {
  /** The direction along which they are stacked. A line is a single plane. */
  readonly across: number
  /** The direction of the rows, along which places follow each other. */
  readonly along: number
  /** The number of places. */
  readonly size: number
  /** Along each direction, the period if the box spans one, and otherwise 0. */
  readonly periods: readonly number[]
  /** The points of the box that differ. */
  readonly distinct: Box
  /** Along each direction, the step in place from one point to the next. */
  readonly strides: readonly number[]
  private readonly layouts = new Map<View, { box: Box; places: Int32Array }>()
  private readonly packed: Float64Array

  constructor(
    private readonly box: Box,
    grid: Grid,
    walls: FieldSystem['walls'],
  ) {
    const [{ direction: first }, second] = grid.axes
    this.across = second ? first : (first + 1) % 3
    this.along = grid.axes[grid.axes.length - 1].direction
    this.periods = DIRECTIONS.map((d) => (walls[d][0] === 'periodic' && box.lo[d] < 0 ? (grid.axis(d)?.cells ?? 0) : 0))
    this.distinct = this.periods.reduce((part, period, d) => (period > 0 ? withRange(part, d, 0, period) : part), box)
    const extents = extentsOf(this.distinct).with(this.across, 1)
    this.strides = [extents[1] * extents[2], extents[2], 1].with(this.across, 0)
    this.size = extents[0] * extents[1] * extents[2]
    this.packed = new Float64Array(sizeOf(withRange(box, this.across, 0, 1)))
  }

  /** The distinct points that a plane stands for; none if it lies outside the box. */
  pointsOf(plane: number): Box {
    const at = this.wrapped(plane, this.across)
    return intersect(this.distinct, withRange(this.distinct, this.across, at, at + 1))
  }

  /** The place of one of the distinct points. */
  placeOf(index: readonly number[]): number {
    const { strides } = this
    const { lo } = this.distinct
    return (index[0] - lo[0]) * strides[0] + (index[1] - lo[1]) * strides[1] + (index[2] - lo[2]) * strides[2]
  }

  /** The point at a place of a plane. */
  indexOf(plane: number, place: number): number[] {
    const { strides, across } = this
    const { lo, hi } = this.distinct
    return lo.map((from, d) => (d === across ? plane : from + (Math.floor(place / strides[d]) % (hi[d] - from))))
  }

  /** For each place, the one some points on along a direction; −1 outside the box. */
  neighbours(direction: number, by: number): Int32Array {
    const { lo, hi } = this.distinct
    const places = new Int32Array(this.size)
    const [stride, extent] = [this.strides[direction], hi[direction] - lo[direction]]
    for (let place = 0; place < places.length; place++) {
      const from = stride === 0 ? lo[direction] : lo[direction] + (Math.floor(place / stride) % extent)
      const at = this.wrapped(from + by, direction)
      const isInside = direction === this.across || (at >= lo[direction] && at < hi[direction])
      places[place] = isInside ? place + (at - from) * stride : -1
    }
    return places
  }

  /**
   * Stores the value of each place in one plane of a new array, as far as the array reaches. Rows of zeros
   * at either end are left alone, so that they take no memory.
   */
  write(view: View, plane: number, values: Float64Array): void {
    const { across, packed } = this
    const { box, places } = this.layoutOf(view)
    if (plane < box.lo[across] || plane >= box.hi[across]) return
    let [first, last] = [places.length, -1]
    for (let n = 0; n < places.length; n++) {
      packed[n] = values[places[n]]
      if (packed[n] === 0) continue
      first = Math.min(first, n)
      last = n
    }
    if (last < 0) return
    const slowest = across === 0 ? 1 : 0
    const row = places.length / (box.hi[slowest] - box.lo[slowest])
    const [from, to] = [Math.floor(first / row), Math.floor(last / row) + 1]
    const rows = withRange(box, slowest, box.lo[slowest] + from, box.lo[slowest] + to)
    view.write(packed.subarray(from * row), withRange(rows, across, plane, plane + 1))
  }

  private layoutOf(view: View): { box: Box; places: Int32Array } {
    const known = this.layouts.get(view)
    if (known) return known
    const box = intersect(view.box, this.box)
    const alike = [...this.layouts.values()].find((other) => JSON.stringify(other.box) === JSON.stringify(box))
    const plane = withRange(box, this.across, 0, 1)
    const layout = alike ?? { box, places: new Int32Array(sizeOf(plane)) }
    let next = 0
    if (!alike)
      forEachCell(plane, (index) => {
        layout.places[next++] = this.placeOf(index.map((at, d) => this.wrapped(at, d)))
      })
    this.layouts.set(view, layout)
    return layout
  }

  /** An index along a direction, moved into the period if there is one. */
  wrapped(at: number, direction: number): number {
    const period = this.periods[direction]
    return period > 0 ? ((at % period) + period) % period : at
  }
}
