import { type Box, type Domain, type Engine, type Precision, sizeOf, type View } from '@psilux/kernels'
import { PsiluxError } from '../errors.ts'
import type { Units } from '../units/units.ts'
import { AXIS_NAMES, type Axis, DIRECTIONS } from './axis.ts'

/** A point in the simulation's units. Along an axis that the grid lacks, the coordinate is 0. */
export interface Position {
  readonly x: number
  readonly y: number
  readonly z: number
}

/** Where in a cell a field lives: 0 on the node or ½ between nodes, along x, y and z. */
export type Stagger = readonly number[]

/** MPI ranks do not share out a grid of fewer cells. */
const SHARED_FROM = 4096

/** The stagger of a field on the nodes. */
export const NODES: Stagger = [0, 0, 0]

/** The stagger of a field on the edges along a direction. */
export const edgesAlong = (direction: number): Stagger => DIRECTIONS.map((d) => (d === direction ? 0.5 : 0))

/** The stagger of a field on the faces normal to a direction. */
export const facesNormalTo = (direction: number): Stagger => DIRECTIONS.map((d) => (d === direction ? 0 : 0.5))

/** The lattice points round a position, and the weight of each. The weights add up to 1. */
export interface Neighbourhood {
  readonly box: Box
  weight(index: readonly number[]): number
}

/**
 * A box of cells along one, two or three of x, y and z.
 *
 * Boxes and arrays on a grid always have all three axes, with the single index 0 along an axis that the grid lacks.
 * So code for a grid is written once for every dimension.
 */
export class Grid {
  /** The axes that the grid has, in the order x, y, z. */
  readonly axes: readonly Axis[]

  constructor(
    axes: readonly Axis[],
    private readonly units: Units,
  ) {
    this.axes = axes
  }

  /** The axis along a direction, if the grid has it. */
  axis(direction: number): Axis | undefined {
    return this.axes.find((axis) => axis.direction === direction)
  }

  /** The quadrature weight of a point: a length, an area or a volume. On a mapped grid, the mean. */
  get cellVolume(): number {
    return this.axes.reduce((volume, { spacing }) => volume * spacing, 1)
  }

  /** What lets MPI ranks share out an array on this grid, in slabs along the first axis. None for a line or a small grid. */
  get domain(): Domain | undefined {
    const [{ direction, cells }, second] = this.axes
    return second && sizeOf(this.cells) >= SHARED_FROM ? { axis: direction - 3, cells } : undefined
  }

  /** A box from a range of indices along each axis that the grid has. */
  box(range: (axis: Axis) => readonly [lo: number, hi: number]): Box {
    const ranges = DIRECTIONS.map((direction) => {
      const axis = this.axis(direction)
      return axis ? range(axis) : [0, 1]
    })
    return { lo: ranges.map(([lo]) => lo), hi: ranges.map(([, hi]) => hi) }
  }

  /** The cells, by the index of their lowest node. */
  get cells(): Box {
    return this.box(({ cells }) => [0, cells])
  }

  /** The points of a staggered lattice that lie within the walls or on them. */
  points(stagger: Stagger = NODES): Box {
    return this.box(({ cells, direction }) => [0, stagger[direction] === 0 ? cells + 1 : cells])
  }

  /** The points of a staggered lattice that lie strictly within the walls. */
  inner(stagger: Stagger = NODES): Box {
    return this.box(({ cells, direction }) => [stagger[direction] === 0 ? 1 : 0, cells])
  }

  /** The nodes, with `halo` more on each side. */
  padded(halo: number): Box {
    const { lo, hi } = this.cells
    return this.box(({ direction }) => [lo[direction] - halo, hi[direction] + 1 + halo])
  }

  /** Where a lattice point lies. */
  position(index: readonly number[], stagger: Stagger = NODES): Position {
    const along = (d: number): number => this.axis(d)?.coordinate(index[d] + stagger[d]) ?? 0
    return { x: along(0), y: along(1), z: along(2) }
  }

  /** An array that varies along one axis alone: `value(i)` at each index, halo included. */
  line(engine: Engine, axis: Axis, value: (index: number) => number, precision?: Precision): View {
    return engine
      .array({ lo: [-1], hi: [axis.cells + 2] }, { precision, alignAt: 0 })
      .fill(([index]) => value(index))
      .arrange(DIRECTIONS.map((direction) => (direction === axis.direction ? 0 : null)))
  }

  /** The points that interpolate linearly to a position. Throws, naming `what`, if it is outside the grid. */
  around(position: readonly number[], stagger: Stagger, what: string): Neighbourhood {
    const absent = DIRECTIONS.find((direction) => !this.axis(direction) && position[direction] !== 0)
    if (absent !== undefined) {
      throw new PsiluxError({
        code: 'invalid-option',
        problem: `${what} has a coordinate along ${AXIS_NAMES[absent]}, but the grid has no such axis.`,
        remedy: 'Leave that coordinate out.',
      })
    }
    for (const axis of this.axes) this.requireWithin(axis, [position[axis.direction]], [0, axis.cells], what)
    const along = DIRECTIONS.map((d) => this.axis(d)?.around(position[d], stagger[d]) ?? { first: 0, weights: [1] })
    return {
      box: { lo: along.map(({ first }) => first), hi: along.map(({ first, weights }) => first + weights.length) },
      weight: (index) => along.reduce((weight, { first, weights }, d) => weight * weights[index[d] - first], 1),
    }
  }

  /** Throws, naming `what`, unless the coordinates lie between two nodes of an axis; beyond those lie absorbers or walls. */
  requireWithin(axis: Axis, coordinates: readonly number[], nodes: readonly number[], what: string): void {
    const value = coordinates.find(
      (coordinate) => axis.indexAt(coordinate) < nodes[0] || axis.indexAt(coordinate) > nodes[1],
    )
    if (value === undefined) return
    const outside = axis.indexAt(value) < 0 || axis.indexAt(value) > axis.cells
    const [from, to] = nodes.map((node) => this.units.format(axis.coordinate(node), 'length'))
    throw new PsiluxError({
      code: 'invalid-option',
      problem: `${what} reaches ${axis.name} = ${this.units.format(value, 'length')}, which is ${outside ? 'outside the grid' : 'inside an absorbing layer'}.`,
      remedy: `Keep it between ${from} and ${to}, or enlarge the grid.`,
      value,
    })
  }

  /** The cells, spacings and extent on one line. */
  toString(): string {
    const length = (value: number): string => this.units.format(value, 'length')
    const widths = (axis: Axis): string => {
      if (axis.isUniform) return length(axis.spacing)
      const all = Array.from({ length: axis.cells }, (_, cell) => axis.coordinate(cell + 1) - axis.coordinate(cell))
      return `${length(Math.min(...all))} to ${length(Math.max(...all))}`
    }
    const axes = this.axes.map((a) => `${a.name} from ${length(a.min)} to ${length(a.max)} by ${widths(a)}`)
    const total = this.axes.length > 1 ? ` = ${sizeOf(this.cells)}` : ''
    return `${this.axes.map(({ cells }) => cells).join(' × ')}${total} cells; ${axes.join(', ')}`
  }
}
