import { type Box, boxOf } from '../box.ts'
import { Complex, type ComplexView } from '../complex.ts'
import type { Kernel } from '../kernel.ts'
import { rewriter } from '../rewrite.ts'
import type { View } from '../view.ts'

/** The same expression on other views. */
export function remap(value: Complex, change: (view: View) => View): Complex {
  const visit = rewriter(change)
  return new Complex(visit(value.re), visit(value.im))
}

const unbounded = (rank: number): Box => ({ lo: Array(rank).fill(-Infinity), hi: Array(rank).fill(Infinity) })

/** A view with other strides, moved by `offset` elements. Only the check against its allocation remains. */
export function restride(view: View, offset: number, strides: readonly number[]): View {
  return view.with({ offset: view.layout.offset + offset, strides, box: unbounded(strides.length) })
}

/** Replaces an axis by loop axes, along which the index goes from `first` in steps of `steps`. */
export function walk(axis: number, first: number, ...steps: readonly number[]): (view: View) => View {
  return (view) => {
    const { strides } = view.layout
    return restride(
      view,
      first * strides[axis],
      strides.toSpliced(axis, 1, ...steps.map((step) => step * strides[axis])),
    )
  }
}

/** A kernel's extents and statements, before it is marked as part of a pipeline. */
export type Step = readonly [extents: readonly number[], statements: Kernel['statements']]

/**
 * A chain of passes, each of which reads the last one's result. They alternate between two scratch arrays, the last
 * writes straight to the target, and factors in between cost no pass. All views have the same axes, counted from 0.
 */
export class Pipeline {
  private readonly steps: Step[] = []
  private pending: ((into: ComplexView) => Step[]) | undefined
  private turn = 0

  constructor(
    private value: Complex,
    /** The present extents, which padding changes along the way. */
    public extents: readonly number[],
    private readonly scratch: readonly ComplexView[],
  ) {}

  /** Changes the value at no cost: the next pass evaluates the expression as it loads. */
  map(change: (value: Complex) => Complex): void {
    this.value = change(this.read())
  }

  /** Adds a pass. */
  pass(steps: (from: Complex, into: ComplexView) => Step[]): void {
    const from = this.read()
    this.pending = (into) => steps(from, into)
  }

  /** The kernels that end in `target`; slab by slab along the first axis if `bySlab`. */
  finish(target: ComplexView, bySlab: boolean): Kernel[] {
    const last: Step[] = this.pending?.(target) ?? [[this.extents, target.set(this.value)]]
    const slabs = bySlab ? Symbol('slabs') : undefined
    return [...this.steps, ...last]
      .filter(([extents]) => extents.every((extent) => extent > 0))
      .map(([extents, statements]) => ({ box: boxOf(...extents), statements, slabs }))
  }

  private read(): Complex {
    if (this.pending) {
      this.value = this.scratch[this.turn++ % 2]
      this.steps.push(...this.pending(this.value as ComplexView))
      this.pending = undefined
    }
    return this.value
  }
}
