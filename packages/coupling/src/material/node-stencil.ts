/** Brings one component of E from its edges to a box of nodes, and spreads a current back by the transpose. */
import type { FieldSystem, Weights } from '@psilux/core'
import {
  type Box,
  type Engine,
  type Expr,
  hull,
  intersect,
  type Kernel,
  kernel,
  total,
  type View,
  withRange,
} from '@psilux/kernels'
import { originalOf } from '../transfer/patch.ts'

/** A plane of edges beyond a wall, and how far away its original lies. */
interface Image {
  readonly plane: Box
  readonly distance: number
  readonly sign: number
}

export class NodeStencil {
  /** The edges that it reads, as if there were no walls. */
  private readonly edges: Box
  private readonly images: readonly Image[]

  /** The weights run along the component's own direction. */
  constructor(
    field: FieldSystem,
    private readonly direction: number,
    private readonly stencil: Weights,
    nodes: Box,
    private readonly engine: Engine,
  ) {
    const [lo, hi] = [
      nodes.lo[direction] + stencil.first,
      nodes.hi[direction] + stencil.first + stencil.weights.length - 1,
    ]
    this.edges = withRange(nodes, direction, lo, hi)
    this.images = Array.from({ length: hi - lo }, (_, n) => lo + n).flatMap((edge): Image[] => {
      const { index, sign } = originalOf(field, direction, edge, direction)
      return index === edge
        ? []
        : [{ plane: withRange(nodes, direction, edge, edge + 1), distance: index - edge, sign }]
    })
  }

  /** The field on the nodes, after some kernels. */
  read(electric: View): { kernels: Kernel[]; value: Expr } {
    const { direction, edges, images } = this
    if (images.length === 0) return { kernels: [], value: this.applied(electric, 1) }
    const copy = this.engine.array(edges)
    const below = images.filter(({ distance }) => distance > 0).length
    const within = withRange(
      edges,
      direction,
      edges.lo[direction] + below,
      edges.hi[direction] - (images.length - below),
    )
    return {
      kernels: [
        kernel(within, [copy.set(electric)]),
        ...images.map(({ plane, distance, sign }) =>
          kernel(plane, [copy.set(electric.shift(direction, distance).times(sign))]),
        ),
      ],
      value: this.applied(copy, 1),
    }
  }

  /** An array for the current on the nodes, and the kernels that spread it to a port's. It is 0 outside the `occupied` boxes. */
  spread(current: View, occupied: readonly Box[]): { kernels: Kernel[]; source: View } {
    const { direction, edges, images } = this
    const { first } = this.stencil
    const { length } = this.stencil.weights
    if (length === 1) return { kernels: [], source: current }
    const all = hull([edges, current.box])
    const source = this.engine.array(withRange(all, direction, all.lo[direction] - length, all.hi[direction] + length))
    const value = this.applied(source, -1)
    const reachedFrom = (box: Box): Box =>
      intersect(
        current.box,
        withRange(box, direction, box.lo[direction] + first, box.hi[direction] + first + length - 1),
      )
    // An image is added wherever its original lies, so all of the port must be written first.
    const written = images.length > 0 || occupied.length === 1 ? [current.box] : occupied.map(reachedFrom)
    const kernels = [
      ...written.map((box) => kernel(box, [current.set(value)])),
      ...images.map(({ plane, distance, sign }) =>
        kernel(plane, [current.shift(direction, distance).add(value.times(sign))]),
      ),
    ]
    return { kernels, source }
  }

  private applied(values: View, sign: 1 | -1): Expr {
    const { first, weights } = this.stencil
    return total(weights.map((weight, n) => values.shift(this.direction, sign * (first + n)).times(weight)))
  }
}
