import { AXIS_NAMES, type Current, DIRECTIONS, type Grid, NODES, type PluginContext } from '@psilux/core'
import {
  type Box,
  type Expr,
  expr,
  type Kernel,
  kernel,
  type Precision,
  type Statement,
  sizeOf,
  type View,
} from '@psilux/kernels'
import { axial, type Image, type Parts, polar, type Symmetry, turned } from '../../lattice/walls.ts'
import { referenceOf, type Side } from '../../media/medium.ts'
import type { FieldSolver } from '../field-solver.ts'
import { shifted } from '../yee/lattice.ts'
import { Stencil } from './stencil.ts'
import { type Stage, Staged } from './taylor.ts'

/** E or H: the real or the imaginary part of the Riemann–Silberstein vector, but for a factor. */
export interface NodeField {
  readonly side: Side
  readonly symbol: 'E' | 'H'
  /** The background's permittivity or permeability. */
  readonly constant: number
  /** The factor from the other field's curl to this one's rate of change, in the background. */
  readonly gain: number
  readonly symmetries: readonly Symmetry[]
  /** By part, then by direction. */
  readonly parts: Parts<readonly Staged[]>
}

/** The nodes of one solver: they hold E and H, and make the kernels that sweep, drive and close them. */
export class Nodes {
  readonly grid: Grid
  readonly stencil: Stencil
  /** The indices of a field's parts. */
  readonly parts: readonly number[]
  /** The nodes that a step computes. */
  readonly box: Box
  /** All nodes, with the images that the stencil reaches. */
  readonly padded: Box
  readonly fields: readonly [electric: NodeField, magnetic: NodeField]

  constructor(
    readonly solver: FieldSolver,
    halfWidth: number,
    readonly precision: Precision,
    readonly context: PluginContext,
  ) {
    const { grid, walls, bloch } = solver
    this.grid = grid
    this.stencil = new Stencil(grid, halfWidth)
    this.parts = bloch ? [0, 1] : [0]
    this.box = grid.box(({ direction, cells }) => [0, walls[direction][0] === 'periodic' ? cells : cells + 1])
    this.padded = grid.padded(halfWidth)
    context.engine.expect((precision === 'f64' ? 8 : 4) * sizeOf(this.padded) * 18 * this.parts.length)
    this.fields = [this.field('electric'), this.field('magnetic')]
  }

  /** An array of constants, or of scratch. */
  array(box: Box): View {
    return this.context.engine.array(box, { precision: this.precision, domain: this.grid.domain })
  }

  /** State that no neighbour reads. */
  local(name: string, box: Box): Staged {
    return new Staged(this.context.store.array(name, box, { precision: this.precision, domain: this.grid.domain }), [
      this.array(box),
    ])
  }

  /** The other field, whose curl drives this one. */
  partner(field: NodeField): NodeField {
    return this.fields[field.side === 'electric' ? 1 : 0]
  }

  /** One stage of both curl equations, in the background. */
  sweep(stage: Stage): Kernel[] {
    return this.fields.map((field) =>
      kernel(
        this.box,
        field.parts.flatMap((vector, part) => {
          const other = this.partner(field).parts[part].map((component) => component.input(stage))
          return vector.map((component, d) =>
            component
              .output(stage)
              .set(component.state.plus(this.stencil.curl(other, d).times(field.gain * stage.duration))),
          )
        }),
      ),
    )
  }

  /** The kernels that take a weight of some currents, and of their images, into a stage. */
  drive(field: NodeField, stage: Stage, currents: readonly Current[], weight: number): Kernel[] {
    const gain = (-weight * stage.duration) / field.constant
    return currents.flatMap(({ direction, box, density, imaginary = expr(0) }) =>
      this.solver.images.fold(box, field.symmetries[direction]).map(({ box, shifts, size, angle }) =>
        kernel(
          box,
          turned([density, imaginary].slice(0, this.parts.length), size * gain, angle).map((value, part) =>
            shifted(field.parts[part][direction].output(stage), shifts).add(value),
          ),
        ),
      ),
    )
  }

  /** The kernels that fill the images beyond the walls, for what a stage wrote. */
  close(stage: Stage): Kernel[] {
    const components = this.fields.flatMap(({ symmetries, parts }) =>
      symmetries.map((symmetry, d) => ({ ...symmetry, parts: parts.map((vector) => vector[d].output(stage)) })),
    )
    return this.solver.images.close(components, this.stencil.halfWidth)
  }

  /** The pieces of a box, however far beyond the walls, each with the nodes whose image it is. Zeros are left out. */
  origins(box: Box, symmetry: Symmetry): Image[] {
    return this.solver.images
      .fold(box, symmetry)
      .map((image) => ({ ...image, size: Math.sign(image.size), angle: -image.angle }))
  }

  /** The kernels that hand one part of a quantity, given on the nodes, to `use` at all points of a box. */
  gather(box: Box, symmetry: Symmetry, parts: Parts, part: number, use: (value: Expr) => Statement): Kernel[] {
    return this.origins(box, symmetry).map(({ box, shifts, size, angle }) => {
      const there = parts.map((view) => shifted(view, shifts))
      return kernel(box, [use(turned(there, size, angle)[part])])
    })
  }

  private field(side: Side): NodeField {
    const { grid, precision, padded, solver } = this
    const { store, engine, units } = this.context
    const isElectric = side === 'electric'
    const symbol = isElectric ? 'E' : 'H'
    const placement = solver.placement(`${symbol}x`)
    const constant = (isElectric ? units.epsilon0 : units.mu0) * referenceOf(solver.media.background, side)
    const parts = this.parts.map((part) =>
      AXIS_NAMES.map((name) => {
        const { view } = store.field(`${part === 0 ? '' : 'Im '}${symbol}${name}`, {
          ...placement,
          grid,
          precision,
          halo: this.stencil.halfWidth,
        })
        return new Staged(
          view,
          [0, 1].map(() => engine.array(padded, { precision, alignAt: 0, domain: grid.domain })),
        )
      }),
    )
    const symmetries = DIRECTIONS.map((d) => ({ stagger: NODES, signs: (isElectric ? polar : axial)(d) }))
    return { side, symbol, constant, gain: (isElectric ? 1 : -1) / constant, symmetries, parts }
  }
}
