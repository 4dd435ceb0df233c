import { DIRECTIONS, type FieldSystem, type Grid, type Weights } from '@psilux/core'
import type { Box, Engine } from '@psilux/kernels'
import { AxisWeights } from '@psilux/numerics'
import type { Arrangement } from '../arrangement.ts'
import { Separable, type TransferMatrix } from './separable.ts'

/** Gives the weights along one of the field's axes, from the coordinates of a node of the matter and of the next. */
export type WeightRule = (weights: AxisWeights, direction: number, node: number, next: number) => Weights

/** Where each atom stands on a field's lattice. */
export class AtomSites {
  /** For each atom, the node from which the indices of its patches count. */
  readonly origins: readonly (readonly number[])[]
  protected readonly axes: readonly (AxisWeights | undefined)[]

  /** `matter` is the matter's grid, unless the field sees it all at one point. */
  constructor(
    readonly field: FieldSystem,
    private readonly matter: Grid | undefined,
    readonly geometry: Arrangement,
    readonly engine: Engine,
  ) {
    const { places, width } = geometry
    this.origins = places.map((at) =>
      DIRECTIONS.map((d) => (places.length > 1 ? Math.floor(field.grid.axis(d)?.indexAt(at[d]) ?? 0) : 0)),
    )
    this.axes = DIRECTIONS.map((d) => {
      const axis = field.grid.axis(d)
      return axis && new AxisWeights(field, axis, matter?.axis(d), width)
    })
  }

  /** The matrix that a rule makes for a box of the matter's points. */
  matrix(box: Box, rule: WeightRule): Separable {
    const rows = this.axes.map((along, d) =>
      this.geometry.places.map((at, atom) =>
        Array.from({ length: box.hi[d + 1] - box.lo[d + 1] }, (_, n): Weights => {
          if (!along) return { first: 0, weights: [1] }
          const coordinate = (node: number): number =>
            at[d] + (this.matter?.axis(d)?.coordinate(box.lo[d + 1] + node) ?? 0)
          const { first, weights } = rule(along, d, coordinate(n), coordinate(n + 1))
          return { first: Math.floor(first) - this.origins[atom][d], weights }
        }),
      ),
    )
    return new Separable(rows, box, this.engine)
  }

  /** The matrix that reads a component of A, or its derivative along a direction, at the matter's nodes. */
  reader(box: Box, component: number, derivative?: number): TransferMatrix {
    const stagger = this.field.electricStagger(component)
    return this.matrix(box, (along, d, node) =>
      d === derivative ? along.slope(node, stagger[d]) : along.value(node, stagger[d]),
    )
  }
}
