import type { Axis, Derivative, DerivativeAbsorber, FieldAbsorber, Grid, Stagger } from '@psilux/core'
import {
  type Box,
  type Engine,
  type Expr,
  intersect,
  type Kernel,
  kernel,
  type Statement,
  sizeOf,
  type View,
  withRange,
} from '@psilux/kernels'
import { sumOf, type Term } from './differences.ts'

/** target ← base + gain × Σ terms */
export interface Update {
  /** That of the field, which names the absorbers' memory. */
  readonly name: string
  readonly target: View
  readonly base: Expr
  readonly gain: Expr
  readonly terms: readonly Term[]
  /** Between Bloch walls, 1 for an imaginary part. Each part has a sweep of its own, whose arrays fit the registers. */
  readonly part?: number
  isDormant(): boolean
}

/** What holds on one of the disjoint boxes that fill a lattice. Boxes on which the same holds share one value. */
export interface Region<Value> {
  readonly box: Box
  readonly value: Value
}

/** The parts of a box that lie in each region, or all of it if the same holds throughout. */
export function partsIn<Value>(box: Box, regions: readonly Region<Value>[]): Region<Value>[] {
  const parts = regions.map((one) => ({ ...one, box: intersect(one.box, box) })).filter((one) => sizeOf(one.box) > 0)
  return parts.length > 0 && parts.every(({ value }) => value === parts[0].value) ? [{ ...parts[0], box }] : parts
}

/**
 * The kernels of updates that do not read each other's results, for `share` of a step: one sweep for each part, then the
 * absorbers' amendments. Every region lists the same fields and terms, with targets and factors of its own.
 */
export function phase(
  regions: readonly Region<readonly Update[]>[],
  box: Box,
  absorbers: readonly FieldAbsorber[],
  share: number,
): Kernel[] {
  const sweeps = [0, 1].flatMap((own) =>
    partsIn(box, regions).flatMap(({ box, value: updates }) => {
      const statements = updates
        .filter(({ part = 0, isDormant }) => part === own && !isDormant())
        .map(({ target, base, gain, terms }) => target.set(base.plus(gain.times(sumOf(terms)))))
      return statements.length > 0 ? [kernel(box, statements)] : []
    }),
  )
  const amendments = absorbers.flatMap((absorber) =>
    absorber.kind === 'derivative' ? amend(regions, box, absorber, share) : [],
  )
  return [...sweeps, ...amendments]
}

/** An absorber's kernels. It sees one region, and its amendments are then written anew for each. */
function amend(
  regions: readonly Region<readonly Update[]>[],
  box: Box,
  absorber: DerivativeAbsorber,
  share: number,
): Kernel[] {
  const [{ value: first }] = regions
  const amendments = new Map<Expr, (updates: readonly Update[]) => Statement>()
  const derivatives = first.flatMap(({ name, terms, isDormant }, n) =>
    terms.map(
      ({ axis, stagger, sign, value }): Derivative => ({
        name: `∂${axis.name} in ${name}`,
        axis,
        stagger,
        value,
        isDormant,
        amend(extra) {
          const within = (updates: readonly Update[]): Statement => {
            const { target, gain } = updates[n]
            return target.set(sign > 0 ? target.plus(gain.times(extra)) : target.minus(gain.times(extra)))
          }
          // A value of its own tells the statement apart, even where the gain is 0.
          const statement = first[n].target.set(first[n].target.negate())
          amendments.set(statement.value, within)
          return statement
        },
      }),
    ),
  )
  return absorber.stretch(derivatives, box, first[0].target.precision, share).flatMap((whole) => {
    const { statements } = whole
    const own = statements.filter(({ value }) => !amendments.has(value))
    if (own.length === statements.length) return [whole]
    // A sum starts anew in each kernel, so it cannot be taken in parts.
    const apart = own.some(({ kind }) => kind === 'sum') ? own : []
    const parts = partsIn(whole.box, regions).map(({ box, value: updates }) =>
      kernel(
        box,
        statements.filter((one) => !apart.includes(one)).map((one) => amendments.get(one.value)?.(updates) ?? one),
      ),
    )
    return apart.length > 0 ? [...parts, kernel(whole.box, apart)] : parts
  })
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
