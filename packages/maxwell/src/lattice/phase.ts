import type { Axis, Field, FieldAbsorber, Grid, Stagger } from '@psilux/core'
import {
  type Box,
  type Engine,
  type Expr,
  intersect,
  type Kernel,
  kernel,
  sizeOf,
  type View,
  withRange,
} from '@psilux/kernels'
import { sumOf, type Term } from './differences.ts'

/** field ← base + gain × Σ terms */
export interface Update {
  readonly field: Field
  readonly base: Expr
  readonly gain: Expr
  readonly terms: readonly Term[]
}

/**
 * The kernels of updates that do not read each other's results, for `share` of a step: one sweep for all, then the
 * absorbers' amendments.
 */
export function phase(
  updates: readonly Update[],
  box: Box,
  absorbers: readonly FieldAbsorber[],
  share: number,
): Kernel[] {
  const sweep = updates.map(({ field, base, gain, terms }) => field.view.set(base.plus(gain.times(sumOf(terms)))))
  const derivatives = updates.flatMap(({ field, gain, terms }) =>
    terms.map(({ axis, stagger, sign, value }) => ({
      name: `∂${axis.name} in ${field.name}`,
      axis,
      stagger,
      value,
      amend: (extra: Expr) =>
        field.view.set(sign > 0 ? field.view.plus(gain.times(extra)) : field.view.minus(gain.times(extra))),
    })),
  )
  const { precision } = updates[0].field.view
  const amendments = absorbers.flatMap((absorber) =>
    absorber.kind === 'derivative' ? absorber.stretch(derivatives, box, precision, share) : [],
  )
  return [kernel(box, sweep), ...amendments]
}

/** The slabs of a box that lie in an absorber, by axis. */
export function slabsOf({ layers }: FieldAbsorber, grid: Grid, box: Box): { axis: Grid['axes'][number]; slab: Box }[] {
  return grid.axes.flatMap((axis) => {
    const [low, high] = layers[axis.direction]
    const ranges = [...(low > 0 ? [[0, low]] : []), ...(high > 0 ? [[axis.cells - high, Infinity]] : [])]
    return ranges
      .map(([from, to]) => ({ axis, slab: intersect(box, withRange(box, axis.direction, from, to)) }))
      .filter(({ slab }) => sizeOf(slab) > 0)
  })
}

/** The kernels that multiply arrays on a box by the masks among the absorbers. */
export function masking(
  arrays: readonly { readonly view: View; readonly stagger: Stagger }[],
  box: Box,
  absorbers: readonly FieldAbsorber[],
  grid: Grid,
  engine: Engine,
): Kernel[] {
  return absorbers.flatMap((absorber) => {
    if (absorber.kind !== 'mask') return []
    return slabsOf(absorber, grid, box).map(({ axis, slab }) => {
      const lines = [0, 0.5].map((offset) =>
        grid.line(engine, axis, (index) => absorber.factor(axis, index + offset), arrays[0].view.precision),
      )
      return kernel(
        slab,
        arrays.map(({ view, stagger }) => view.set(view.times(lines[2 * stagger[axis.direction]]))),
      )
    })
  })
}

/** The share of a field's component along an axis that the matched layers leave after a time. Undefined if it is all. */
export function normalDamping(
  absorbers: readonly FieldAbsorber[],
  axis: Axis,
  duration: number,
): ((index: number) => number) | undefined {
  const rate = (index: number): number =>
    absorbers.reduce((sum, one) => sum + (one.kind === 'derivative' ? (one.damping?.(axis, index) ?? 0) : 0), 0)
  return rate(0) + rate(axis.cells) > 0 ? (index) => Math.exp(-rate(index) * duration) : undefined
}
