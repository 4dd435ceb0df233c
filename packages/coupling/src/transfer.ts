/**
 * Moves values between the matter's grid and the field's. One matrix W, a product of one factor per axis, samples the
 * field, and its transpose deposits, so both sides exchange equal work. Nodes are shared out linearly and edges by the
 * length that they overlap, which together keep the continuity equation exact on unequal grids.
 */
import { type Axis, DIRECTIONS, type Grid, SNAP, type Stagger, type Weights } from '@psilux/core'
import { type Box, type Engine, type Kernel, kernel, type Operand, type View, withRange } from '@psilux/kernels'
import type { Geometry } from './geometry.ts'

/** A lattice of one grid. */
export interface Lattice {
  readonly grid: Grid
  readonly stagger: Stagger
}

/** The shares of an interval that fall to each point of a lattice, which owns the cell centred on it. */
function overlaps(axis: Axis, from: number, to: number, stagger: number): Weights {
  const [lo, hi] = [from, to].map((coordinate) => axis.indexAt(coordinate) - stagger + 0.5)
  const first = Math.floor(lo + SNAP)
  const lengths = Array.from(
    { length: Math.max(1, Math.ceil(hi - SNAP) - first) },
    (_, n) => Math.min(hi, first + n + 1) - Math.max(lo, first + n),
  )
  const length = lengths.reduce((a, b) => a + b)
  return { first, weights: lengths.map((part) => part / length) }
}

export class Transfer {
  /** The points of the field's lattice that the matter touches. */
  readonly fieldBox: Box
  /** For each direction, the field's weights for each of the matter's indices. */
  private readonly rows: readonly (readonly Weights[])[]

  constructor(
    field: Lattice,
    matter: Lattice,
    private readonly matterBox: Box,
    { at, resolved }: Geometry,
    private readonly engine: Engine,
  ) {
    this.rows = DIRECTIONS.map((d) =>
      Array.from({ length: matterBox.hi[d] - matterBox.lo[d] }, (_, n): Weights => {
        const [target, source] = [field.grid.axis(d), resolved ? matter.grid.axis(d) : undefined]
        if (!target) return { first: 0, weights: [1] }
        const from = at[d] + (source?.coordinate(matterBox.lo[d] + n) ?? 0)
        const isEdge = source && matter.stagger[d] > 0
        return isEdge
          ? overlaps(target, from, from + source.spacing, field.stagger[d])
          : target.around(from, field.stagger[d])
      }),
    )
    const ends = this.rows.map((rows) => rows[rows.length - 1])
    this.fieldBox = {
      lo: this.rows.map((rows) => rows[0].first),
      hi: ends.map(({ first, weights }) => first + weights.length),
    }
  }

  /** The kernels for matter ← factor × W field. */
  sample(field: View, matter: View, factor: Operand = 1): Kernel[] {
    return this.carry(field, this.fieldBox, matter, this.matterBox, factor, (d, to, from) => this.weight(d, to, from))
  }

  /** The kernels for field ← factor × Wᵀ matter. */
  deposit(matter: View, field: View, factor: Operand): Kernel[] {
    return this.carry(matter, this.matterBox, field, this.fieldBox, factor, (d, to, from) => this.weight(d, from, to))
  }

  private weight(direction: number, matterIndex: number, fieldIndex: number): number {
    const { first, weights } = this.rows[direction][matterIndex - this.matterBox.lo[direction]]
    return weights[fieldIndex - first] ?? 0
  }

  /** One axis at a time, those that shrink the array first. Where the points coincide, a shift is enough. */
  private carry(
    source: View,
    from: Box,
    target: View,
    to: Box,
    factor: Operand,
    weight: (direction: number, to: number, from: number) => number,
  ): Kernel[] {
    const growth = (d: number): number => (to.hi[d] - to.lo[d]) / (from.hi[d] - from.lo[d])
    const kernels: Kernel[] = []
    let [values, box] = [source, from]
    for (const d of DIRECTIONS.toSorted((a, b) => growth(a) - growth(b))) {
      box = withRange(box, d, to.lo[d], to.hi[d])
      if (this.rows[d].every(({ first, weights }, n) => weights.length === 1 && first === this.fieldBox.lo[d] + n)) {
        values = values.shift(d, from.lo[d] - to.lo[d])
        continue
      }
      // The loop has a fourth axis, the source's index, right after axis d.
      const matrix = this.engine
        .array({ lo: [to.lo[d], from.lo[d]], hi: [to.hi[d], from.hi[d]] })
        .fill(([i, j]) => weight(d, i, j))
      const widened = (view: View, at: number): View =>
        view.arrange((DIRECTIONS as (number | null)[]).toSpliced(at, 0, null))
      const factors = matrix.arrange([0, 1, 2, 3].map((axis) => (axis === d ? 0 : axis === d + 1 ? 1 : null)))
      const result = this.engine.array(box)
      const loop = { lo: box.lo.toSpliced(d + 1, 0, from.lo[d]), hi: box.hi.toSpliced(d + 1, 0, from.hi[d]) }
      kernels.push(kernel(loop, [widened(result, d + 1).sum(widened(values, d).times(factors))]))
      values = result
    }
    return [...kernels, kernel(to, [target.set(values.times(factor))])]
  }
}
