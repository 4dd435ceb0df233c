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
import { type Box, type Expr, expr, type Kernel, type Precision, type View } from '@psilux/kernels'
import { Differences, type Guide } from '../../lattice/differences.ts'
import { axial, type Parts, polar, type Symmetry, turned } from '../../lattice/walls.ts'
import type { FieldSolver } from '../field-solver.ts'

/** One component of a field, with an array for each part. */
export interface Component extends Symmetry {
  readonly name: string
  readonly fields: Parts<Field>
  readonly parts: Parts
  /** Whether nothing can reach it, so that it is zero and need not be stepped. */
  isDormant(): boolean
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

/** A box moved by a multiple of some shifts. */
export const movedBy = ({ lo, hi }: Box, shifts: readonly number[], multiple: number): Box => ({
  lo: lo.map((at, d) => at + multiple * shifts[d]),
  hi: hi.map((at, d) => at + multiple * shifts[d]),
})

/** A neighbour of a point; along an axis that the grid lacks, the point itself. */
export const beside = (grid: Grid, view: View, direction: number, by: number): View =>
  grid.axis(direction) ? view.shift(direction, by) : view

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
  /** The directions along which nothing varies. */
  private readonly flat: readonly number[]
  /** The {@link parityOf | parities} that are driven. Undefined if all are stepped. */
  private driven: ReadonlySet<string> | undefined
  private readonly wallLines: (View | undefined)[] = []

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
    this.flat = DIRECTIONS.filter((d) => !this.grid.axis(d) && d !== guide?.direction)
  }

  /** Whether any component is left out of the step. */
  get hasDormant(): boolean {
    return this.driven !== undefined
  }

  /** Leaves out the components that none of these currents can reach. Without any current, all are stepped. */
  driveOnly(currents: readonly (readonly [kind: CurrentKind, direction: number])[]): void {
    const driven = new Set(currents.map(([kind, direction]) => this.parityOf(SYMMETRIES[kind](direction))))
    this.driven = driven.size > 0 && driven.size < 2 ** this.flat.length ? driven : undefined
  }

  /** Makes all components take part. */
  driveAll(): void {
    this.driven = undefined
  }

  /**
   * How a component behaves in a mirror across each axis that the grid lacks. Fields and media have that symmetry, so
   * components of different parity never meet: in a plane, those are the two polarisations.
   */
  private parityOf({ signs = [] }: Symmetry): string {
    return this.flat.map((d) => signs[d]).join()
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
    const parity = this.parityOf(symmetry)
    const isDormant = (): boolean => this.driven?.has(parity) === false
    const fields = this.parts.map((part) => {
      const label = part === 0 ? name : `Im ${name}`
      const view = this.context.store.array(label, box ?? grid.padded(this.halo), {
        precision,
        placement,
        alignAt: 0,
        domain: grid.domain,
        isDormant,
      })
      return { ...placement, name: label, view }
    })
    return { ...symmetry, name, isDormant, fields, parts: fields.map(({ view }) => view) }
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
      .reduce((mask, axis) => {
        const line =
          this.wallLines[axis.direction] ?? grid.line(context.engine, axis, (index) => (index > 0 ? 1 : 0), precision)
        this.wallLines[axis.direction] = line
        return mask.times(line)
      }, expr(scale))
  }

  /** The kernels that fill the points beyond the walls. */
  close(components: readonly Component[], halo: number = this.halo): Kernel[] {
    const stepped = awake(components)
    return stepped.length > 0 ? this.solver.images.close(stepped, halo, this.order === 2 ? 'electric' : undefined) : []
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
}

/** One part of each component. */
export const partOf = (vector: readonly Component[], part: number): View[] => vector.map(({ parts }) => parts[part])

/** The components that are stepped. */
export const awake = (components: readonly Component[]): Component[] => components.filter((one) => !one.isDormant())

/** Their directions. */
export const awakeDirections = (vector: readonly Component[]): number[] =>
  DIRECTIONS.filter((d) => !vector[d].isDormant())
