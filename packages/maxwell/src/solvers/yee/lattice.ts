import {
  AXIS_NAMES,
  type CurrentKind,
  DIRECTIONS,
  type Dimension,
  edgesAlong,
  type Field,
  facesNormalTo,
  type Grid,
  type Instant,
  NODES,
  type PluginContext,
  type Stagger,
} from '@psilux/core'
import { type Box, type Expr, expr, type Kernel, kernel, type Precision, type View } from '@psilux/kernels'
import { Differences, type Guide } from '../../lattice/differences.ts'
import { phase, type Update } from '../../lattice/phase.ts'
import { axial, type Parts, polar, type Symmetry, turned } from '../../lattice/walls.ts'
import type { FieldSolver } from '../field-solver.ts'

/** One component of a field, with an array for each part. */
export interface Component extends Symmetry {
  readonly name: string
  readonly fields: Parts<Field>
  readonly parts: Parts
}

/** A piece of a current, and how to reach the points that it drives. */
export interface Deposit {
  readonly direction: number
  readonly box: Box
  readonly shifts: readonly number[]
  readonly densities: Parts<Expr>
}

export const shifted = (view: View, shifts: readonly number[]): View =>
  shifts.reduce((moved, by, d) => moved.shift(d, by), view)

/** Where each kind of current lies, and so the field that it drives. */
const SYMMETRIES: Readonly<Record<CurrentKind, (direction: number) => Symmetry>> = {
  electric: (d) => ({ stagger: edgesAlong(d), signs: polar(d) }),
  magnetic: (d) => ({ stagger: facesNormalTo(d), signs: axial(d) }),
  gauge: () => ({ stagger: NODES, signs: [-1, -1, -1] }),
}

/** The Yee lattice of one solver: it makes fields, and the kernels that sweep, drive and close them. */
export class Lattice {
  readonly grid: Grid
  readonly differences: Differences
  /** The indices of a field's parts. */
  readonly parts: readonly number[]
  /** The points that a step computes. */
  readonly box: Box
  /** How far the stencil reaches. */
  readonly halo: number

  constructor(
    readonly solver: FieldSolver,
    private readonly order: 2 | 4,
    readonly precision: Precision,
    readonly context: PluginContext,
    guide?: Guide,
  ) {
    this.grid = solver.grid
    this.differences = new Differences(solver.grid, order, guide)
    this.parts = solver.bloch ? [0, 1] : [0]
    this.halo = order / 2
    this.box = solver.images.updated
  }

  /** A component on the lattice of a kind of current: on the whole grid, or on a box. */
  component(
    name: string,
    kind: CurrentKind,
    direction: number,
    dimension: Dimension,
    timeOffset: number,
    box?: Box,
  ): Component {
    const { grid, precision } = this
    const symmetry = SYMMETRIES[kind](direction)
    const placement = { grid, stagger: symmetry.stagger, timeOffset, dimension }
    const fields = this.parts.map((part) => {
      const label = part === 0 ? name : `Im ${name}`
      const view = this.context.store.array(label, box ?? grid.padded(this.halo), {
        precision,
        placement,
        alignAt: 0,
        domain: grid.domain,
      })
      return { ...placement, name: label, view }
    })
    return { ...symmetry, name, fields, parts: fields.map(({ view }) => view) }
  }

  /** The three components of a field. */
  vector(symbol: string, kind: CurrentKind, dimension: Dimension, timeOffset: number, box?: Box): Component[] {
    return DIRECTIONS.map((d) => this.component(`${symbol}${AXIS_NAMES[d]}`, kind, d, dimension, timeOffset, box))
  }

  /** An array of constants, or of scratch. */
  array(box: Box, precision: Precision = this.precision): View {
    return this.context.engine.array(box, { precision, domain: this.grid.domain })
  }

  /** `scale`, but 0 on the electric walls that the sweeps cross. So all components can be updated over the same box. */
  withinWalls(stagger: Stagger, scale: number): Expr {
    const { grid, solver, context, precision } = this
    return grid.axes
      .filter(({ direction }) => stagger[direction] === 0 && solver.walls[direction][0] === 'electric')
      .reduce(
        (mask, axis) => mask.times(grid.line(context.engine, axis, (index) => (index > 0 ? 1 : 0), precision)),
        expr(scale),
      )
  }

  /** One sweep, with the absorbers' amendments. */
  sweep(updates: readonly Update[], share: number): Kernel[] {
    return phase(updates, this.box, this.solver.absorbers, share)
  }

  /** The kernels that fill the points beyond the walls. */
  close(components: readonly Component[], halo: number = this.halo): Kernel[] {
    return this.solver.images.close(components, halo, this.order === 2 ? 'electric' : undefined)
  }

  /** A current, folded into the walls. */
  fold(kind: CurrentKind, direction: number, box: Box, density: Expr, imaginary: Expr = expr(0)): Deposit[] {
    return this.solver.images.fold(box, SYMMETRIES[kind](direction)).map(({ box, shifts, size, angle }) => ({
      direction,
      box,
      shifts,
      densities: turned([density, imaginary].slice(0, this.parts.length), size, angle),
    }))
  }

  /** All prescribed currents of a kind. */
  deposits(kind: CurrentKind, instant: Instant): Deposit[] {
    return this.solver.sources
      .flatMap((source) => this.solver.currentsOf(source, kind, instant))
      .flatMap(({ direction, box, density, imaginary }) => this.fold(kind, direction, box, density, imaginary))
  }

  /** The kernels that add gain × current to a field. */
  drive(field: readonly Component[], deposits: readonly Deposit[], gain: number): Kernel[] {
    return deposits.map(({ direction, box, shifts, densities }) =>
      kernel(
        box,
        field[direction].parts.map((view, part) => shifted(view, shifts).add(densities[part].times(gain))),
      ),
    )
  }
}

/** One part of each component. */
export const partOf = (vector: readonly Component[], part: number): View[] => vector.map(({ parts }) => parts[part])
