/**
 * −∇·(ε∇φ) = ρ with a field solver's own differences and walls, by conjugate gradients (Hestenes and Stiefel 1952), so
 * that E = −∇φ meets Gauss's law to round-off. Absorbers are grounded like electric walls: the field then has no curl
 * in them either, and stays at rest. It runs once, before the first step.
 */

import { type Axis, type FieldSystem, refuse } from '@psilux/core'
import { type Box, extentsOf, forEachCell, sizeOf } from '@psilux/kernels'
import { AxisWeights, ConjugateGradients, plainVectors } from '@psilux/numerics'
import { originalOf } from '../transfer/patch.ts'

const TOLERANCE = 1e-14
const MOST_ITERATIONS_PER_CELL = 50

/** The derivative along one axis, from the nodes to where E lies. */
interface Derivative {
  readonly direction: number
  readonly entries: readonly { readonly point: number; readonly node: number; readonly weight: number }[]
  /** The share of a cell that each point of the result stands for. */
  readonly shares: Float64Array
  readonly values: Float64Array
}

export class Electrostatics {
  /** The share of a cell that each node stands for, with the last axis fastest. */
  readonly shares: Float64Array
  /** Whether no wall is grounded, so that the box must be neutral. */
  readonly isClosed: boolean
  private readonly nodes: Box
  /** 1 where φ is unknown, and 0 where it is grounded. */
  private readonly free: Float64Array
  private readonly derivatives: readonly Derivative[]

  constructor(private readonly field: FieldSystem) {
    const { grid, walls, interior } = field
    const isGrounded = ({ direction: d, cells }: Axis, node: number): boolean =>
      ((interior.lo[d] > 0 || walls[d][0] === 'electric') && node <= interior.lo[d]) ||
      ((interior.hi[d] <= cells || walls[d][1] === 'electric') && node >= interior.hi[d] - 1)
    this.nodes = grid.points()
    this.shares = this.sharesOf([0, 0, 0])
    this.free = this.tabulate(this.nodes, (axis, node) => Number(!isGrounded(axis, node)))
    this.isClosed = this.free.every(Boolean)
    this.derivatives = grid.axes.map((axis) => {
      const { direction } = axis
      const { derivative, stagger } = new AxisWeights(field, axis, undefined)
      const points = Array.from({ length: grid.points(field.electricStagger(direction)).hi[direction] }, (_, n) => n)
      const entries = points.flatMap((point) =>
        derivative.weights.map((weight, n) => {
          const { index, sign } = originalOf(field, direction, point + stagger + derivative.first + n)
          return { point, node: index, weight: sign * weight }
        }),
      )
      const shares = this.sharesOf(field.electricStagger(direction))
      return { direction, entries, shares, values: new Float64Array(shares.length) }
    })
  }

  /** −∇φ by direction, on all points of each lattice, for ρ/ε times each node's share. */
  solve(source: Float64Array): Map<number, Float64Array> {
    const { free } = this
    const vectors = plainVectors(source.length)
    const potential = vectors.zero()
    const operator = (trial: Float64Array, image: Float64Array): void => {
      this.laplacian(trial, image)
      for (let n = 0; n < image.length; n++) image[n] *= free[n]
    }
    const right = source.map((value, n) => value * free[n])
    const solver = new ConjugateGradients(vectors, { operator, right, unknown: potential })
    if (!solver.solve(TOLERANCE, MOST_ITERATIONS_PER_CELL * Math.max(...extentsOf(this.nodes))))
      refuse(
        'The electrostatic field of the initial charge was not found.',
        'Smooth the ions over a few cells.',
        'not-converged',
      )
    this.laplacian(potential, vectors.zero())
    return new Map(this.derivatives.map(({ direction, values }) => [direction, values.map((slope) => -slope)]))
  }

  /** into ← DᵀD φ, weighted by the shares. It leaves Dφ in the derivatives' values. */
  private laplacian(potential: Float64Array, into: Float64Array): void {
    const extents = extentsOf(this.nodes)
    into.fill(0)
    for (const { direction, entries, shares, values } of this.derivatives) {
      const inner = extents.slice(direction + 1).reduce((a, b) => a * b, 1)
      const outer = potential.length / (inner * extents[direction])
      const [nodeSlab, pointSlab] = [potential.length / outer, values.length / outer]
      values.fill(0)
      for (let slab = 0; slab < outer; slab++) {
        for (const { point, node, weight } of entries) {
          const to = slab * pointSlab + point * inner
          const from = slab * nodeSlab + node * inner
          for (let n = 0; n < inner; n++) values[to + n] += weight * potential[from + n]
        }
        for (const { point, node, weight } of entries) {
          const from = slab * pointSlab + point * inner
          const to = slab * nodeSlab + node * inner
          for (let n = 0; n < inner; n++) into[to + n] += weight * shares[from + n] * values[from + n]
        }
      }
    }
  }

  /** A point on a mirror stands for half a cell, and one on a high periodic wall for none. */
  private sharesOf(stagger: readonly number[]): Float64Array {
    const { grid, walls } = this.field
    return this.tabulate(grid.points(stagger), ({ direction, cells }, index) => {
      if (stagger[direction] > 0 || (index > 0 && index < cells)) return 1
      return walls[direction][0] === 'periodic' ? Number(index === 0) : 0.5
    })
  }

  private tabulate(box: Box, factor: (axis: Axis, index: number) => number): Float64Array {
    const values = new Float64Array(sizeOf(box))
    let n = 0
    forEachCell(box, (index) => {
      values[n++] = this.field.grid.axes.reduce((product, axis) => product * factor(axis, index[axis.direction]), 1)
    })
    return values
  }
}
