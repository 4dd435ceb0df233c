/** The name of a direction in space. */
export type AxisName = 'x' | 'y' | 'z'

/** The directions, in the order of their indices. */
export const AXIS_NAMES: readonly AxisName[] = ['x', 'y', 'z']

/** The indices of the three directions. */
export const DIRECTIONS: readonly number[] = [0, 1, 2]

/** Positions closer than this many cells to a node count as on it, so that round-off moves nothing by a cell. */
export const SNAP = 1e-9

/** Weights on consecutive points of an axis. */
export interface Weights {
  readonly first: number
  readonly weights: readonly number[]
}

/** One axis of a grid: `cells` cells between nodes 0 and `cells`. */
export class Axis {
  constructor(
    /** 0, 1 or 2 for x, y or z. */
    readonly direction: number,
    readonly cells: number,
    readonly spacing: number,
    /** The coordinate of node 0. */
    readonly min: number,
  ) {}

  /** Whether all cells are {@link spacing} wide. Otherwise that is their mean width. */
  get isUniform(): boolean {
    return true
  }

  /** `x`, `y` or `z`. */
  get name(): AxisName {
    return AXIS_NAMES[this.direction]
  }

  /** The coordinate of the last node. */
  get max(): number {
    return this.coordinate(this.cells)
  }

  /** The coordinate at an index, which need not be whole. */
  coordinate(index: number): number {
    return this.min + index * this.spacing
  }

  /** The same extent in another number of cells. */
  withCells(cells: number): Axis {
    return new Axis(this.direction, cells, (this.spacing * this.cells) / cells, this.min)
  }

  /** The index at a coordinate, snapped to a node or a cell's middle when within round-off of one. */
  indexAt(coordinate: number): number {
    const index = (coordinate - this.min) / this.spacing
    const nearest = Math.round(2 * index) / 2
    return Math.abs(index - nearest) < SNAP ? nearest : index
  }

  /**
   * The one or two points of a staggered lattice that interpolate linearly to a coordinate. Between the outermost
   * point and the wall, that point stands alone, as for a field that is even about the wall.
   */
  around(coordinate: number, stagger: number): Weights {
    const index = Math.min(Math.max(this.indexAt(coordinate) - stagger, 0), this.cells - 2 * stagger)
    const first = Math.floor(index)
    return { first, weights: index === first ? [1] : [first + 1 - index, index - first] }
  }
}
