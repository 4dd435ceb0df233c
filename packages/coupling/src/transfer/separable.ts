import { blockOf, DIRECTIONS, type Weights } from '@psilux/core'
import { type Box, type Engine, type Kernel, kernel, total, type View, withRange } from '@psilux/kernels'

/** Values, once some kernels have run. */
export interface Product {
  readonly kernels: readonly Kernel[]
  readonly values: View
}

/** A matrix from a field's points to the matter's. */
export type TransferMatrix = Pick<Separable, 'fieldBox' | 'sample' | 'deposit'>

/** The axes of all arrays here: atom, x, y and z. */
const AXES: readonly (number | null)[] = [0, 1, 2, 3]

/** A sum over so few points, into no fewer, is written out. It then takes one sweep of the result rather than one for each. */
const FEW_POINTS = 12

/** For each atom, a matrix W from a field's points to the matter's that is a product of one factor per axis. */
export class Separable {
  /** The field's points that it touches. */
  readonly fieldBox: Box
  private readonly matrices = new Map<number, View>()

  /** `rows` holds the field's weights by direction, by atom, and by the matter's index. */
  constructor(
    private readonly rows: readonly (readonly (readonly Weights[])[])[],
    private readonly matterBox: Box,
    private readonly engine: Engine,
  ) {
    const lo = rows.map((atoms) => atoms.flat().reduce((least, { first }) => Math.min(least, first), Infinity))
    const hi = rows.map((atoms) =>
      atoms.flat().reduce((most, { first, weights }) => Math.max(most, first + weights.length), -Infinity),
    )
    this.fieldBox = blockOf({ lo, hi }, matterBox.hi[0])
  }

  /** W field */
  sample(field: View): Product {
    return this.carry(field, this.fieldBox, this.matterBox, [1, 2])
  }

  /** Wᵀ matter */
  deposit(matter: View): Product {
    return this.carry(matter, this.matterBox, this.fieldBox, [2, 1])
  }

  /** By atom, the matter's index and the field's. */
  private matrix(direction: number): View {
    const { matterBox, fieldBox } = this
    const ends = (end: 'lo' | 'hi'): number[] => [
      matterBox[end][0],
      matterBox[end][direction + 1],
      fieldBox[end][direction + 1],
    ]
    const matrix =
      this.matrices.get(direction) ??
      this.engine.array({ lo: ends('lo'), hi: ends('hi') }).fill(([atom, own, index]) => {
        const { first, weights } = this.rows[direction][atom][own - matterBox.lo[direction + 1]]
        return weights[index - first] ?? 0
      })
    this.matrices.set(direction, matrix)
    return matrix
  }

  /**
   * One axis at a time, those that shrink the array first. A sum along the rows is the slowest, so z waits unless it
   * shrinks the array far more. Where the points coincide, a shift is enough.
   */
  private carry(source: View, from: Box, to: Box, [toAxis, fromAxis]: readonly number[]): Product {
    const growth = (d: number): number => (to.hi[d + 1] - to.lo[d + 1]) / (from.hi[d + 1] - from.lo[d + 1])
    const turn = (d: number): number => (d === 2 && growth(d) < 1 ? Math.min(2 * growth(d), 1) : growth(d))
    const kernels: Kernel[] = []
    let [values, box] = [source, from]
    for (const direction of DIRECTIONS.toSorted((a, b) => turn(a) - turn(b))) {
      const axis = direction + 1
      box = withRange(box, axis, to.lo[axis], to.hi[axis])
      const coincides = ({ first, weights }: Weights, n: number): boolean =>
        weights.length === 1 && weights[0] === 1 && first === this.fieldBox.lo[axis] + n
      if (this.rows[direction].every((rows) => rows.every(coincides))) {
        values = values.shift(axis, from.lo[axis] - to.lo[axis])
        continue
      }
      const [matrix, result] = [this.matrix(direction), this.engine.array(box)]
      const points = from.hi[axis] - from.lo[axis]
      if (points <= FEW_POINTS && growth(direction) >= 1) {
        const terms = Array.from({ length: points }, (_, n) => {
          const column = matrix.slice(fromAxis, from.lo[axis] + n).arrange([0, null, null, null].with(axis, 1))
          return values.pin(axis, from.lo[axis] + n).times(column)
        })
        kernels.push(kernel(box, [result.set(total(terms))]))
      } else {
        // The loop has a fifth axis, the source's index, right after this one.
        const widened = (view: View, at: number): View => view.arrange(AXES.toSpliced(at, 0, null))
        const factors = matrix.arrange([0, null, null, null].toSpliced(axis, 1, toAxis, fromAxis))
        const loop = {
          lo: box.lo.toSpliced(axis + 1, 0, from.lo[axis]),
          hi: box.hi.toSpliced(axis + 1, 0, from.hi[axis]),
        }
        kernels.push(kernel(loop, [widened(result, axis + 1).sum(widened(values, axis).times(factors))]))
      }
      values = result
    }
    return { kernels, values }
  }
}
