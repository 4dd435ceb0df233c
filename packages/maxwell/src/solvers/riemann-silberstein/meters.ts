import { AXIS_NAMES, DIRECTIONS } from '@psilux/core'
import {
  type Box,
  type Expr,
  expr,
  intersect,
  type Kernel,
  kernel,
  type Statement,
  sizeOf,
  total,
  type View,
} from '@psilux/kernels'
import type { Parts } from '../../lattice/walls.ts'
import type { Heat } from '../interior.ts'
import type { Nodes } from './nodes.ts'
import type { Response } from './response.ts'

function onOverlap(a: Box, b: Box, statements: readonly Statement[]): Kernel {
  const box = intersect(a, b)
  return kernel(box, sizeOf(box) > 0 ? statements : [])
}

/** What can be read of the fields on the nodes. */
export class Meters {
  /** `responses` are those of E and of H. */
  constructor(
    private readonly nodes: Nodes,
    private readonly responses: readonly (Response | undefined)[],
  ) {}

  /** Copies one part of a component of E, H or B. */
  read(component: string, target: View, part: number): Kernel[] {
    const { nodes } = this
    const d = AXIS_NAMES.findIndex((name) => component.endsWith(name))
    const field = nodes.fields[component[0] === 'E' ? 0 : 1]
    const symmetry = field.symmetries[d]
    const stored = field.parts.map((vector) => vector[d].state)
    const copy = (from: Parts, scale: number): Kernel[] => [
      ...(this.isWithinWalls(target.box) ? [] : [kernel(target.box, [target.set(0)])]),
      ...nodes.gather(target.box, symmetry, from, part, (value) => target.set(value.times(scale))),
    ]
    const response = this.responses[1]
    if (component[0] !== 'B') return copy(stored, 1)
    if (!response) return copy(stored, field.constant)
    const needed = this.isWithinWalls(target.box) ? target.box : nodes.box
    const density = stored.map(() => nodes.array(needed))
    return [
      kernel(
        needed,
        density.map((view, n) => view.set(stored[n])),
      ),
      onOverlap(
        needed,
        response.box,
        density.map((view, n) => view.set(response.density(n)[d])),
      ),
      ...copy(density, field.constant),
    ]
  }

  /** ½E·D + ½H·B, which is |F|², and the energy of the poles. */
  energy(within: Box): () => number {
    const { nodes, responses } = this
    const { grid, context, solver } = nodes
    const sum = context.engine.scalar()
    const weight = grid.axes.reduce((product, axis) => {
      const d = axis.direction
      const isEnd = (index: number): boolean => index === within.lo[d] || index === within.hi[d] - 1
      const wraps = solver.walls[d][0] === 'periodic' && within.hi[d] - within.lo[d] > axis.cells
      return product.times(grid.line(context.engine, axis, (index) => (isEnd(index) && !wraps ? 0.5 : 1)))
    }, expr(1))
    const add = (box: Box, density: Expr): Kernel => onOverlap(box, within, [sum.add(density.times(weight))])
    const kernels = nodes.fields.flatMap(({ parts, constant }, n) => {
      const product = (partner: (part: number, d: number, own: View) => Expr): Expr =>
        total(
          parts.flatMap((vector, part) => vector.map(({ state }, d) => state.times(partner(part, d, state)))),
        ).times(constant)
      const response = responses[n]
      const everywhere = add(
        nodes.box,
        product((_part, _d, own) => own),
      )
      if (!response) return [everywhere]
      return [
        everywhere,
        add(
          response.box,
          product((part, d, own) => response.density(part)[d].minus(own)),
        ),
        ...response.stored().map(({ box, energy }) => add(box, energy.times(2 * context.units.epsilon0))),
      ]
    })
    const program = context.engine.program(kernels)
    return () => {
      sum.data[0] = 0
      program.run()
      return (sum.data[0] * grid.cellVolume) / 2
    }
  }

  heat(): Heat[] {
    return this.responses[0]?.heat() ?? []
  }

  /** D holds the polarisation of Lorentz poles, but not the charge that Drude poles and conductors move. */
  chargeDensity(target: View): Kernel[] {
    const { context, stencil, solver, fields, box, padded } = this.nodes
    const [{ parts, constant, symmetries }] = fields
    const [response] = this.responses
    const flux = parts.map(() => DIRECTIONS.map(() => context.engine.array(padded, { domain: this.nodes.grid.domain })))
    const copy = (on: Box, from: (part: number) => readonly Expr[]): Kernel =>
      kernel(
        on,
        flux.flatMap((vector, part) => from(part).map((value, d) => vector[d].set(value.times(constant)))),
      )
    const bound = (response?.bound() ?? []).map(({ box, terms }) =>
      kernel(
        box,
        terms.map(({ direction, part, value }) => flux[part][direction].add(value.times(context.units.epsilon0))),
      ),
    )
    return [
      copy(box, (part) => parts[part].map(({ state }) => state)),
      ...(response ? [copy(response.box, (part) => response.density(part))] : []),
      ...bound,
      ...solver.images.close(
        symmetries.map((symmetry, d) => ({ ...symmetry, parts: flux.map((vector) => vector[d]) })),
        stencil.halfWidth,
      ),
      kernel(target.box, [target.set(stencil.divergence(flux[0]))]),
    ]
  }

  private isWithinWalls({ lo, hi }: Box): boolean {
    return this.nodes.grid.axes.every(({ direction: d, cells }) => lo[d] > 0 && hi[d] <= cells)
  }
}
