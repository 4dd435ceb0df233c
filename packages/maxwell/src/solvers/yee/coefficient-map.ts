import { type Box, extentsOf, forEachCell, intersect, sizeOf, type View, withRange } from '@psilux/kernels'
import type { Planes } from './planes.ts'
import type { Zoning } from './zoning.ts'

/** The values of a plane, as runs of equal ones. Each ends before a place. */
interface Runs {
  readonly ends: Int32Array
  readonly values: Float64Array
}

/**
 * One coefficient of the media, from when it is sampled until the zones are known. It is kept in runs, and so takes room
 * only where it changes.
 */
export class CoefficientMap {
  private readonly runs = new Map<number, Runs>()
  private present: Float64Array
  private previous: Float64Array
  private readonly ends: Int32Array

  /** The planes of `layout` have the `usual` value on their rim, unless that lies at a wall, and so has all beyond. */
  constructor(
    private readonly layout: Planes,
    private readonly usual: number,
    private readonly zoning: Zoning,
  ) {
    this.present = new Float64Array(layout.size).fill(usual)
    this.previous = new Float64Array(layout.size)
    this.ends = new Int32Array(layout.size)
  }

  /** Takes the next plane, whose values lie at the places of `sampled`, and tells the zoning where they change. */
  add(plane: number, sampled: Planes, values: Float64Array): void {
    const { layout, ends } = this
    const points = layout.pointsOf(plane)
    if (sizeOf(points) === 0) return
    ;[this.present, this.previous] = [this.previous, this.present]
    const present = this.present.fill(this.usual)
    this.eachRow(intersect(points, sampled.distinct), (index, length) => {
      const from = sampled.placeOf(index)
      present.set(values.subarray(from, from + length), layout.placeOf(index))
    })
    this.noteChanges(points)
    let count = 0
    for (let place = 1; place <= present.length; place++)
      if (place === present.length || present[place] !== present[place - 1]) ends[count++] = place
    const runs = { ends: ends.slice(0, count), values: new Float64Array(count) }
    for (let run = 0; run < count; run++) runs.values[run] = present[ends[run] - 1]
    this.runs.set(plane, runs)
  }

  at(index: readonly number[]): number {
    const runs = this.runs.get(index[this.layout.across])
    const { lo, hi } = this.layout.distinct
    if (!runs || index.some((at, d) => at < lo[d] || at >= hi[d])) return this.usual
    return runs.values[runAt(runs, this.layout.placeOf(index))]
  }

  /** Whether it has its usual value all over a box. */
  isUsualOn(box: Box): boolean {
    let isUsual = true
    this.eachRow(intersect(box, this.layout.distinct), (index, length) => {
      const runs = this.runs.get(index[this.layout.across])
      if (!runs || !isUsual) return
      const from = this.layout.placeOf(index)
      const run = runAt(runs, from)
      isUsual = runs.values[run] === this.usual && runs.ends[run] >= from + length
    })
    return isUsual
  }

  /** Fills an array. */
  copyTo(view: View): View {
    const { layout } = this
    const { across } = layout
    const held = view.held()
    const [, rows, columns] = extentsOf(withRange(held, across, 0, 1))
    const strides = [rows * columns, columns, 1].with(across, 0)
    const packed = new Float64Array(sizeOf(withRange(held, across, 0, 1)))
    for (let plane = held.lo[across]; plane < held.hi[across]; plane++) {
      const points = withRange(held, across, plane, plane + 1)
      const runs = this.runs.get(plane)
      packed.fill(this.usual)
      if (runs)
        this.eachRow(intersect(points, layout.distinct), (index, length) => {
          const from = layout.placeOf(index)
          const to = index.reduce((place, at, d) => place + (at - held.lo[d]) * strides[d], 0)
          for (let n = 0, run = runAt(runs, from); n < length; n++) {
            if (from + n === runs.ends[run]) run++
            packed[to + n] = runs.values[run]
          }
        })
      view.write(packed, points)
    }
    return view
  }

  private noteChanges(points: Box): void {
    const { layout, present, previous, zoning } = this
    const { along, across, distinct } = layout
    const point = [0, 0, 0]
    this.eachRow(points, (index, length) => {
      const start = layout.placeOf(index)
      for (let d = 0; d < 3; d++) point[d] = index[d]
      for (let d = 0; d < 3; d++) {
        if (d !== along && index[d] === distinct.lo[d]) continue
        const before = d === across ? previous : present
        const back = layout.strides[d]
        for (let n = d === along ? 1 : 0; n < length; n++) {
          if (present[start + n] === before[start + n - back]) continue
          point[along] = index[along] + n
          zoning.noteChange(point, d)
        }
      }
    })
  }

  private eachRow(points: Box, visit: (index: readonly number[], length: number) => void): void {
    const { along } = this.layout
    const length = points.hi[along] - points.lo[along]
    if (length <= 0) return
    forEachCell(withRange(points, along, points.lo[along], points.lo[along] + 1), (index) => visit(index, length))
  }
}

/** The run that holds a place. */
function runAt({ ends }: Runs, place: number): number {
  let [low, high] = [0, ends.length - 1]
  while (low < high) {
    const middle = (low + high) >> 1
    if (ends[middle] > place) high = middle
    else low = middle + 1
  }
  return low
}
