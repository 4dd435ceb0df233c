/**
 * The perfectly matched layer, with its memory advanced in the same Taylor series as the fields, which keeps the order.
 * Each derivative ∂f across a layer becomes ∂f/κ + Ψ, where
 *
 *     ∂Ψ/∂t = −(σ/κ + α)Ψ − σ ∂f/κ².
 */
import { AXIS_NAMES, type Axis, type Current, type DerivativeAbsorber, type Stretch } from '@psilux/core'
import {
  type Box,
  type Expr,
  expr,
  intersect,
  type Kernel,
  kernel,
  type Statement,
  sizeOf,
  type View,
  withRange,
} from '@psilux/kernels'
import { normalDamping } from '../../lattice/phase.ts'
import type { FieldSolver } from '../field-solver.ts'
import { shifted } from '../yee/lattice.ts'
import type { NodeField, Nodes } from './nodes.ts'
import type { Stage, Staged } from './taylor.ts'

const decayOf = ({ sigma, kappa, alpha }: Stretch): number => sigma / kappa + alpha

/** Each wall with a matched layer, and the layer's nodes along the axis. Its inner face is not among them. */
function linings({
  absorbers,
  grid,
}: FieldSolver): { absorber: DerivativeAbsorber; axis: Axis; from: number; to: number }[] {
  return absorbers
    .filter((absorber) => absorber.kind === 'derivative')
    .flatMap((absorber) =>
      grid.axes.flatMap((axis) => {
        const [low, high] = absorber.layers[axis.direction]
        return [
          { absorber, axis, from: 0, to: low },
          { absorber, axis, from: axis.cells + 1 - high, to: axis.cells + 1 },
        ].filter(({ from, to }) => to > from)
      }),
    )
}

/** The highest rate at which a layer's memory decays. */
export function fastestAbsorption(solver: FieldSolver): number {
  const rates = linings(solver).flatMap(({ absorber, axis, from, to }) =>
    Array.from({ length: to - from }, (_, n) => decayOf(absorber.profile(axis, from + n))),
  )
  return Math.max(0, ...rates)
}

/** The kernels of one step's damping of the components that are normal to the layers. */
export function dampingInLayers({ solver, grid, fields, box, context, precision }: Nodes): Kernel[] {
  return linings(solver).flatMap(({ absorber, axis, from, to }) => {
    const left = normalDamping([absorber], axis, solver.clock.step)
    if (!left) return []
    const line = grid.line(context.engine, axis, left, precision)
    const normals = fields.flatMap(({ parts }) => parts.map((vector) => vector[axis.direction].state))
    return kernel(
      withRange(box, axis.direction, from, to),
      normals.map((normal) => normal.set(normal.times(line))),
    )
  })
}

/** One derivative across a layer, in the rate of one component. */
interface Term {
  readonly field: NodeField
  readonly direction: number
  readonly driven: Staged
  readonly driving: Staged
  readonly gain: number
  readonly memory: Staged
}

/** The layer along one wall. */
export class MatchedLayer {
  private readonly terms: readonly Term[]
  private readonly decay: View
  private readonly feed: View
  /** 1/κ − 1 */
  private readonly shrink: Expr

  private constructor(
    private readonly nodes: Nodes,
    absorber: DerivativeAbsorber,
    private readonly axis: Axis,
    private readonly slab: Box,
  ) {
    const { grid, context, precision } = nodes
    const u = axis.direction
    const line = (value: (stretch: Stretch) => number): View =>
      grid.line(context.engine, axis, (index) => value(absorber.profile(axis, index)), precision)
    const shrink = line(({ kappa }) => 1 / kappa - 1)
    this.shrink = shrink.data.some((value) => value !== 0) ? shrink : expr(0)
    this.decay = line((stretch) => -decayOf(stretch))
    this.feed = line(({ sigma, kappa }) => -sigma / kappa ** 2)
    const wall = slab.lo[u] > 0 ? 'high' : 'low'
    this.terms = nodes.fields.flatMap((field) =>
      nodes.parts.flatMap((part) =>
        [1, 2].map((turn) => {
          const direction = (u + turn) % 3
          const name = `${part === 0 ? '' : 'Im '}${field.symbol}${AXIS_NAMES[direction]}`
          return {
            field,
            direction,
            driven: field.parts[part][direction],
            driving: nodes.partner(field).parts[part][3 - u - direction],
            gain: turn === 1 ? -field.gain : field.gain,
            memory: nodes.local(`memory of ∂${axis.name} in ${name} at the ${wall} wall`, slab),
          }
        }),
      ),
    )
  }

  /** All layers of a solver, with their memory declared. */
  static all(nodes: Nodes): MatchedLayer[] {
    return linings(nodes.solver).map(
      ({ absorber, axis, from, to }) =>
        new MatchedLayer(nodes, absorber, axis, withRange(nodes.box, axis.direction, from, to)),
    )
  }

  /** The kernels to run after a stage has swept the grid with plain derivatives. */
  amend(stage: Stage): Kernel[] {
    const { nodes, axis, decay, feed, shrink } = this
    const statements = ({ driven, driving, gain, memory }: Term): Statement[] => {
      const [plain, held] = [nodes.stencil.derivative(driving.input(stage), axis.direction), memory.input(stage)]
      return [
        driven.output(stage).add(held.plus(plain.times(shrink)).times(gain * stage.duration)),
        memory.advance(stage, held.times(decay).plus(plain.times(feed))),
      ]
    }
    return nodes.fields.map((field) =>
      kernel(this.slab, this.terms.filter((term) => term.field === field).flatMap(statements)),
    )
  }

  /** The same for a weight of real currents that stand for a part of the derivatives across the layer. */
  stretch(field: NodeField, stage: Stage, currents: readonly Current[], weight: number): Kernel[] {
    const u = this.axis.direction
    return currents.flatMap(({ direction, box, density }) => {
      const term = this.terms.find((term) => term.field === field && term.direction === direction)
      const within = intersect(box, withRange(box, u, this.slab.lo[u], this.slab.hi[u]))
      if (!term || sizeOf(within) === 0) return []
      return this.nodes.solver.images.fold(within, field.symmetries[direction]).map(({ box, shifts, size }) => {
        const change = density.times((-size * weight * stage.duration) / field.constant)
        return kernel(box, [
          shifted(term.driven.output(stage), shifts).add(change.times(this.shrink)),
          shifted(term.memory.output(stage), shifts).add(change.times(this.feed).times(1 / term.gain)),
        ])
      })
    })
  }
}
