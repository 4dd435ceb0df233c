import { accessOf } from '../access.ts'
import { type Box, boxOf, extentsOf, loopedAxes, sizeOf } from '../box.ts'
import { type Complex, ComplexView } from '../complex.ts'
import type { Engine } from '../engine.ts'
import { KernelError } from '../errors.ts'
import { type Kernel, kernel } from '../kernel.ts'
import { courseOf } from '../ranks/spread.ts'
import { viewsOf } from '../rewrite.ts'
import type { View } from '../view.ts'
import { workingLength } from './butterfly.ts'
import { Passes, swapped } from './passes.ts'
import { Pipeline, remap, restride } from './pipeline.ts'

/**
 * The modes along an axis. `fourier` is periodic. `sine` vanishes on walls one cell outside the box, and `cosine` is
 * flat on walls at the box's first and last point; both are of type I.
 */
export type Basis = 'fourier' | 'sine' | 'cosine'

/** Smaller boxes stay in cache whole. */
const SLABS_FROM = 8192

/** Axes that are transformed in one go over memory, slab by slab along another if there is one. */
interface Group {
  readonly axes: readonly number[]
  /** All axes, with that of the slabs first. */
  readonly order: readonly number[]
  readonly bySlab: boolean
  readonly scratch: readonly ComplexView[]
  /** For the axis along which ranks share out the target: a copy that they share along the slabs' axis. */
  readonly turned?: ComplexView
}

/** The number of cells in one period of a basis. */
const periodOf = (basis: Basis, extent: number): number =>
  ({ fourier: extent, sine: 2 * (extent + 1), cosine: 2 * (extent - 1) })[basis]

/**
 * Fast Fourier, sine and cosine transforms of any size, as kernels. Modes lie on the same box as the points, in their
 * natural order. A source is any expression on the box; it may read the target, but only at the current cell.
 */
export class Transform {
  private readonly extents: readonly number[]
  private readonly passes: Passes
  private readonly periods: readonly number[]
  /** By the axis along which ranks share out the target, if they do. */
  private readonly routes = new Map<number | undefined, readonly Group[]>()
  /** What makes the inverse undo the forward transform. */
  private readonly scale: number

  /** One basis for each axis of the box. Axes without one count the members of a batch. */
  constructor(
    private readonly engine: Engine,
    private readonly box: Box,
    private readonly bases: readonly (Basis | undefined)[],
  ) {
    const extents = extentsOf(box)
    const periods = extents.map((extent, axis) => (bases[axis] ? periodOf(bases[axis], extent) : 1))
    if (bases.length !== extents.length || sizeOf(box) === 0 || periods.includes(0)) {
      throw new KernelError(
        'invalid-kernel',
        'A transform does not fit its box.',
        'Give one basis per axis, and two points or more for cosines.',
      )
    }
    this.extents = extents
    this.periods = periods
    this.passes = new Passes(engine)
    this.scale = periods.reduce(
      (scale, period, axis) => (scale * (bases[axis] && bases[axis] !== 'fourier' ? 4 : 1)) / period,
      1,
    )
  }

  /** target ← the modes of source: Σ xⱼ exp(−i kΔ j) along a Fourier axis. */
  forward(source: Complex, target: ComplexView): Kernel[] {
    return this.groupsFor(target).flatMap((group, n) => this.sweep(group, n === 0 ? source : target, target))
  }

  /** target ← the points whose modes are source. It undoes {@link forward}. */
  inverse(source: Complex, target: ComplexView): Kernel[] {
    return this.forward(swapped(source.times(this.scale)), new ComplexView(target.im, target.re))
  }

  /** target ← inverse(symbol × forward(source)), in fewer passes over memory. The symbol may not read the target. */
  filter(source: Complex, symbol: Complex, target: ComplexView): Kernel[] {
    const groups = this.groupsFor(target)
    const [early, middle] = [groups.slice(0, -1), groups[groups.length - 1]]
    const back = new ComplexView(target.im, target.re)
    const copies: Kernel[] = []
    const turn = (view: View): View => {
      if (!middle.turned || !view.memory.spread) return view
      const copy = this.turnedArray(middle.order[0])
      copies.push(kernel(this.box, [copy.set(view)]))
      return copy
    }
    const factor = remap(remap(symbol.times(this.scale), turn), this.arranger(middle))
    const turnBack = (pipeline: Pipeline): void => {
      pipeline.map((modes) => swapped(modes.times(factor)))
      // The last axis is undone first however the axes are grouped, so all groupings round alike.
      this.transform(pipeline, { ...middle, axes: [...middle.axes.slice(-1), ...middle.axes.slice(0, -1)] })
    }
    return [
      ...copies,
      ...early.flatMap((group) => this.sweep(group, source, target)),
      ...this.sweep(middle, early.length > 0 ? target : source, back, turnBack),
      ...early.flatMap((group) => this.sweep(group, back, back)),
    ]
  }

  /** kΔ of the mode at an index of the box: within [−π, π) along a Fourier axis, and 0 along a batch's. */
  phasePerCell(axis: number, index: number): number {
    const [basis, extent, mode] = [this.bases[axis], this.extents[axis], index - this.box.lo[axis]]
    if (!basis) return 0
    const turns = basis === 'sine' ? mode + 1 : basis === 'fourier' && 2 * mode >= extent ? mode - extent : mode
    return (2 * Math.PI * turns) / periodOf(basis, extent)
  }

  private groupsFor({ re }: ComplexView): readonly Group[] {
    const { spread } = re.memory
    const { start, strides } = accessOf(re, this.box)
    const across = spread && courseOf(spread, start, strides, this.extents).axis
    const groups = this.routes.get(across) ?? this.groups(across)
    this.routes.set(across, groups)
    return groups
  }

  private groups(across: number | undefined): Group[] {
    const active = this.periods.flatMap((period, axis) => (period > 1 ? [axis] : []))
    const [first, second, third] = loopedAxes(this.box).filter((axis) => axis >= (across ?? 0))
    const inner = active.filter((axis) => axis !== first)
    const isSmall = across === undefined && sizeOf(this.box) < SLABS_FROM
    if (isSmall || second === undefined || active.length === 0) return [this.group(active)]
    const early = inner.length > 0 ? [this.group(inner, first)] : []
    if (!active.includes(first)) return early
    if (across === undefined) return [...early, this.group([first], third === undefined ? undefined : second)]
    const turned = new ComplexView(this.turnedArray(second), this.turnedArray(second))
    return [...early, { ...this.group([first], second), turned }]
  }

  private group(axes: readonly number[], slab?: number): Group {
    const { engine, extents, periods } = this
    const order = this.orderFrom(slab ?? 0)
    const room = boxOf(
      ...order.map((axis) => (axis === slab ? 1 : axes.includes(axis) ? workingLength(periods[axis]) : extents[axis])),
    )
    const part = (): View => (slab === undefined ? engine.array(room, { alignAt: 0 }) : engine.scratch(room).pin(0, 0))
    const scratch = [0, 1].map(() => new ComplexView(part(), part()))
    return { axes: axes.toReversed(), order, bySlab: slab !== undefined, scratch }
  }

  private orderFrom(first: number): number[] {
    return [first, ...[...this.extents.keys()].filter((axis) => axis !== first)]
  }

  /** An array on the box that ranks share out along an axis. */
  private turnedArray(across: number): View {
    const { lo, hi } = this.box
    const order = this.orderFrom(across)
    const box = { lo: order.map((axis) => lo[axis]), hi: order.map((axis) => hi[axis]) }
    return this.engine
      .array(box, { domain: { axis: -order.length, cells: hi[across] } })
      .arrange(order.map((_, axis) => order.indexOf(axis)))
  }

  private sweep(group: Group, source: Complex, target: ComplexView, then?: (pipeline: Pipeline) => void): Kernel[] {
    const { turned } = group
    const copy = (from: Complex, to: ComplexView): Kernel[] => to.set(from).map((store) => kernel(this.box, [store]))
    if (turned) {
      const inPlace = this.sweep({ ...group, turned: undefined }, turned, turned, then)
      return [...copy(source, turned), ...inPlace, ...copy(turned, target)]
    }
    if (!target.re.memory.spread && viewsOf([source.re, source.im]).some(({ memory }) => memory.spread))
      return [kernel(this.box, target.set(source)), ...this.sweep(group, target, target, then)]
    const arrange = this.arranger(group)
    const pipeline = new Pipeline(
      remap(source, arrange),
      group.order.map((axis) => this.extents[axis]),
      group.scratch,
    )
    this.transform(pipeline, group)
    then?.(pipeline)
    return pipeline.finish(target.map(arrange), group.bySlab)
  }

  private transform(pipeline: Pipeline, { axes, order }: Group): void {
    for (const axis of axes) this.passes[this.bases[axis] as Basis](pipeline, order.indexOf(axis))
  }

  /** Checks a view against the box, counts it from the box's first cell, and puts its axes in a group's order. */
  private arranger({ order }: Group): (view: View) => View {
    return (view) => {
      const { start, strides } = accessOf(view, this.box)
      return restride(
        view,
        start - view.layout.offset,
        order.map((axis) => strides[axis]),
      )
    }
  }
}
