import { type Box, boxOf, extentsOf, forEachCell, sizeOf, withRange } from './box.ts'
import { KernelError } from './errors.ts'
import { Expr, expr, type Operand } from './expression.ts'
import type { Memory, Precision } from './memory.ts'
import { courseOf, indivisible, partOf, type Range } from './ranks/spread.ts'
import { bytesOf } from './ranks/transport.ts'

/** Where a view's cell lies: element `offset + Σ strides[a]·index[a] + repeatStride·repeat` of its memory. */
export interface Layout {
  readonly offset: number
  readonly strides: readonly number[]
  /** The indices that may be touched. Unbounded along an axis that the view does not depend on. */
  readonly box: Box
  readonly repeatStride: number
  /** How many repeats of a program stay inside the array. */
  readonly repeats: number
}

const everywhere = (box: Box, axis: number): Box => withRange(box, axis, -Infinity, Infinity)

/**
 * An array as a kernel sees it. As an expression it is the value at the current cell.
 *
 * A view with fewer axes than a kernel's box is matched to the last ones, so that an array on a grid also serves a
 * block of such arrays. Methods that take an axis count from the end when it is negative.
 */
export class View extends Expr {
  /** @internal */
  constructor(
    /** @internal */
    readonly memory: Memory,
    readonly layout: Layout,
  ) {
    super()
  }

  /** The whole allocation behind the view, padding included. An array that MPI ranks share out refuses this. */
  get data(): Float64Array | Float32Array {
    if (this.memory.spread) throw indivisible('it needs a whole array in one process')
    this.memory.settle?.()
    return this.memory.data
  }

  /** The width of its numbers. */
  get precision(): Precision {
    return this.memory.precision
  }

  /** The indices that the view covers. */
  get box(): Box {
    return this.layout.box
  }

  /** Stores `value` at each cell. */
  set(value: Operand): Statement {
    return { kind: 'set', target: this, value: expr(value) }
  }

  /** Adds `value` at each cell. Along an axis that this view does not depend on, all contributions add up. */
  add(value: Operand): Statement {
    return { kind: 'add', target: this, value: expr(value) }
  }

  /** Stores the sum of `value` over the axes that this view does not depend on, in a fixed order. */
  sum(value: Operand): Statement {
    return { kind: 'sum', target: this, value: expr(value) }
  }

  /** The value `by` cells further along an axis. */
  shift(axis: number, by: number): View {
    const { offset, box } = this.layout
    const a = this.axis(axis)
    return this.with({
      offset: offset + by * this.layout.strides[a],
      box: withRange(box, a, box.lo[a] - by, box.hi[a] - by),
    })
  }

  /** The value at a fixed index along an axis, whatever the current cell's index there. */
  pin(axis: number, index: number): View {
    const { offset, strides, box } = this.layout
    const a = this.axis(axis)
    if (!(Number.isInteger(index) && index >= box.lo[a] && index < box.hi[a])) {
      throw invalid(`Index ${index} is outside ${box.lo[a]}…${box.hi[a] - 1} on axis ${a}.`)
    }
    return this.with({ offset: offset + index * strides[a], strides: strides.with(a, 0), box: everywhere(box, a) })
  }

  /** Like {@link pin}, but the index starts at `from` and moves on by one with each repeat of the program. */
  sweep(axis: number, from: number = 0): View {
    const a = this.axis(axis)
    const { strides, box, repeatStride, repeats } = this.layout
    return this.pin(a, from).with({
      repeatStride: repeatStride + strides[a],
      repeats: Math.min(repeats, box.hi[a] - from),
    })
  }

  /** The slice at an index along an axis: a view with one axis fewer. */
  slice(axis: number, index: number): View {
    const a = this.axis(axis)
    return this.pin(a, index).arrange(this.layout.strides.map((_, old) => old).filter((old) => old !== a))
  }

  /**
   * Reorders axes and adds new ones. New axis `n` is the old axis `axes[n]`; the view does not depend on an axis
   * given as `null`. So `line.arrange([null, 0, null])` lays a line along the middle one of three axes.
   */
  arrange(axes: readonly (number | null)[]): View {
    const { strides, box } = this.layout
    const pick = (values: readonly number[], absent: number): number[] =>
      axes.map((old) => (old === null ? absent : values[this.axis(old)]))
    const dropped = strides.findIndex(
      (stride, old) => stride !== 0 && !axes.some((a) => a !== null && this.axis(a) === old),
    )
    if (dropped >= 0) throw invalid(`arrange() leaves out axis ${dropped}; pin or slice it first.`)
    return this.with({ strides: pick(strides, 0), box: { lo: pick(box.lo, -Infinity), hi: pick(box.hi, Infinity) } })
  }

  /** Any other regular walk over the same memory. Kernels still refuse to leave the allocation. */
  with(changes: Partial<Layout>): View {
    return new View(this.memory, { ...this.layout, ...changes })
  }

  /**
   * The whole allocation as one row, so that arrays of equal length share their code; or as a row for each plane.
   * @internal
   */
  flat(): View {
    const { data, spread } = this.memory
    if (!spread) return this.with({ offset: 0, strides: [1], box: boxOf(data.length) })
    const { first, planes, stride } = spread
    return this.with({
      offset: first - planes[0] * stride,
      strides: [stride, 1],
      box: { lo: [planes[0], 0], hi: [planes[1], stride] },
    })
  }

  /**
   * The same view of a copy of this process's values, for JavaScript to read.
   * @internal
   */
  copy(): View {
    this.memory.settle?.()
    return new View({ ...this.memory, data: this.memory.data.slice() }, this.layout)
  }

  /**
   * Takes over all values of an array of the same box and layout.
   * @internal
   */
  assign(source: View): void {
    for (const { memory } of [this, source]) memory.settle?.()
    this.memory.data.set(source.memory.data)
    this.memory.spread?.spoil()
  }

  /**
   * Whether it has the same value all along an axis, counted from the end.
   * @internal
   */
  ignores(axis: number): boolean {
    return !this.layout.strides.at(axis)
  }

  /** The position of a cell in {@link data}. */
  positionOf(index: readonly number[]): number {
    const { offset, strides } = this.layout
    let position = offset
    for (let axis = 0; axis < strides.length; axis++) position += strides[axis] * index[axis]
    return position
  }

  /** The cells of a box that this process holds: all, unless MPI ranks share the array out. */
  held(box: Box = this.box): Box {
    return this.within(box, this.memory.spread?.held)
  }

  /** The value of a cell that this process {@link held | holds}, and NaN for any other. For set-up, not for steps. */
  at(index: readonly number[]): number {
    this.memory.settle?.()
    const { data, spread } = this.memory
    if (!spread) return data[this.positionOf(index)]
    const position = this.positionOf(index)
    const plane = spread.planeAt(position)
    return plane >= spread.held[0] && plane < spread.held[1] ? data[position - spread.skipped] : Number.NaN
  }

  /** Sets a cell if this process holds it. Every process that does must give it the same value. */
  put(index: readonly number[], value: number): void {
    this.memory.settle?.()
    const { data, spread } = this.memory
    data[this.positionOf(index) - (spread?.skipped ?? 0)] = value
  }

  /**
   * Sets each cell of a box from JavaScript. For set-up, not for steps. Every MPI rank asks for every value, in order, and
   * keeps its own; if a value depends on its index alone, pass {@link held} to save that time.
   */
  fill(value: (index: readonly number[]) => number, box: Box = this.box): this {
    forEachCell(box, (index) => this.put(index, value(index)))
    this.memory.spread?.spoil()
    return this
  }

  /** A copy of the cells of a box, densely packed with the last axis fastest. All MPI ranks must ask for it together. */
  read(box: Box = this.box): Float64Array {
    this.memory.settle?.()
    const { data, spread } = this.memory
    const values = new Float64Array(sizeOf(box))
    this.eachRow(box, this.within(box, spread?.ownedBy(spread.transport.rank)), (position, stride, packed, length) => {
      for (let n = 0; n < length; n++) values[packed + n] = data[position + n * stride]
    })
    spread?.transport.merge(bytesOf(values))
    return values
  }

  /** Sets the cells of a box from values packed as {@link read} packs them. */
  write(values: ArrayLike<number>, box: Box = this.box): this {
    this.memory.settle?.()
    const { data, spread } = this.memory
    this.eachRow(box, this.held(box), (position, stride, packed, length) => {
      for (let n = 0; n < length; n++) data[position + n * stride] = values[packed + n]
    })
    spread?.spoil()
    return this
  }

  /** The cells of a box that lie in some planes of a shared-out array. */
  private within(box: Box, planes: Range | undefined): Box {
    const { spread } = this.memory
    if (!spread || !planes || sizeOf(box) === 0) return box
    const extents = extentsOf(box)
    const strides = this.layout.strides.map((stride, axis) => (extents[axis] > 1 ? stride : 0))
    return partOf(courseOf(spread, this.positionOf(box.lo), strides, extents), box, planes)
  }

  /** Visits the rows of a part of a box, with their places in memory and in the packed box. */
  private eachRow(
    box: Box,
    part: Box,
    visit: (position: number, stride: number, packed: number, length: number) => void,
  ): void {
    if (sizeOf(part) === 0) return
    const extents = extentsOf(box)
    const axis = extents.findLastIndex((extent) => extent > 1)
    const [stride, length] = axis < 0 ? [0, 1] : [this.layout.strides[axis], part.hi[axis] - part.lo[axis]]
    const skipped = this.memory.spread?.skipped ?? 0
    forEachCell(axis < 0 ? part : withRange(part, axis, part.lo[axis], part.lo[axis] + 1), (index) => {
      let packed = 0
      for (let a = 0; a < extents.length; a++) packed = packed * extents[a] + index[a] - box.lo[a]
      visit(this.positionOf(index) - skipped, stride, packed, length)
    })
  }

  private axis(axis: number): number {
    const rank = this.layout.strides.length
    if (!Number.isInteger(axis) || axis < -rank || axis >= rank)
      throw invalid(`A view of ${rank} axes has no axis ${axis}.`)
    return axis < 0 ? axis + rank : axis
  }
}

function invalid(problem: string): KernelError {
  return new KernelError(
    'invalid-kernel',
    problem,
    'Check the indices against the box that the array was allocated on.',
  )
}

/** One store or sum of a kernel. Made by a view's `set`, `add` and `sum`. */
export interface Statement {
  readonly kind: 'set' | 'add' | 'sum'
  readonly target: View
  readonly value: Expr
}
