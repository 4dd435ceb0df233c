/**
 * The perfectly matched layer, with its memory advanced in the same Taylor series as the fields, which keeps the order.
 * Each derivative ∂f across a layer becomes ∂f/κ + Ψ, where
 *
 *     ∂Ψ/∂t = −(σ/κ + α)Ψ − σ ∂f/κ².
 */
import { AXIS_NAMES, type Axis, type DerivativeAbsorber, type Stretch } from '@psilux/core'
import { type Box, type Kernel, kernel, type View, withRange } from '@psilux/kernels'
import type { FieldSolver } from '../field-solver.ts'
import type { Nodes } from './nodes.ts'
import type { Stage } from './taylor.ts'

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

function layer(nodes: Nodes, absorber: DerivativeAbsorber, axis: Axis, slab: Box): (stage: Stage) => Kernel[] {
  const { grid, context, precision, stencil } = nodes
  const u = axis.direction
  const line = (value: (stretch: Stretch) => number): View =>
    grid.line(context.engine, axis, (index) => value(absorber.profile(axis, index)), precision)
  const decay = line((stretch) => -decayOf(stretch))
  const feed = line(({ sigma, kappa }) => -sigma / kappa ** 2)
  const shrink = line(({ kappa }) => 1 / kappa - 1)
  const shrinks = shrink.data.some((value) => value !== 0)
  const terms = nodes.fields.map((field) =>
    nodes.parts.flatMap((part) =>
      [1, 2].map((turn) => {
        const d = (u + turn) % 3
        const name = `${part === 0 ? '' : 'Im '}${field.symbol}${AXIS_NAMES[d]}`
        return {
          driven: field.parts[part][d],
          driving: nodes.partner(field).parts[part][3 - u - d],
          gain: turn === 1 ? -field.gain : field.gain,
          memory: nodes.local(
            `memory of ∂${axis.name} in ${name} at the ${slab.lo[u] > 0 ? 'high' : 'low'} wall`,
            slab,
          ),
        }
      }),
    ),
  )
  return (stage) =>
    terms.map((ofField) =>
      kernel(
        slab,
        ofField.flatMap(({ driven, driving, gain, memory }) => {
          const [plain, held] = [stencil.derivative(driving.input(stage), u), memory.input(stage)]
          const extra = shrinks ? held.plus(plain.times(shrink)) : held
          return [
            driven.output(stage).add(extra.times(gain * stage.duration)),
            memory.advance(stage, held.times(decay).plus(plain.times(feed))),
          ]
        }),
      ),
    )
}

/** Declares the layers' memory, and returns the kernels that amend a stage's sweep. */
export function matchedLayers(nodes: Nodes): (stage: Stage) => Kernel[] {
  const layers = linings(nodes.solver).map(({ absorber, axis, from, to }) =>
    layer(nodes, absorber, axis, withRange(nodes.box, axis.direction, from, to)),
  )
  return (stage) => layers.flatMap((amend) => amend(stage))
}
