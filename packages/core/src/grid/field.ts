import type { Box, View } from '@psilux/kernels'
import type { Dimension } from '../units/dimensions.ts'
import type { AxisName } from './axis.ts'
import type { Grid, Stagger } from './grid.ts'

/** Where and when the values of a field lie, and what they measure. */
export interface Placement {
  readonly grid: Grid
  readonly stagger: Stagger
  /** The time of the values, in steps after the owner's clock: −½ for the lagging half of a leapfrog. */
  readonly timeOffset: number
  readonly dimension: Dimension
}

/** A real array on a grid. */
export interface Field extends Placement {
  readonly name: string
  readonly view: View
}

/** Values on a line, a plane or a volume, copied out of a simulation. */
export interface GridData {
  /** The axes along which the values vary, slowest first. */
  readonly axes: readonly {
    /** The direction. */
    readonly name: AxisName
    /** The coordinate of each point, in the simulation's units. */
    readonly coordinates: Float64Array
    /** Where in its cell each point lies, such as ½ for the middle. Default: 0, on the nodes. */
    readonly stagger?: number
  }[]
  /** The values, with the last axis fastest. */
  readonly values: Float64Array
}

/** Complex values on a grid. */
export interface ComplexGridData {
  /** The real part. */
  readonly re: GridData
  /** The imaginary part. */
  readonly im: GridData
}

/** Copies a box of an array. Axes with a single point are left out. */
export function gridData(grid: Grid, view: View, box: Box, stagger: Stagger): GridData {
  const axes = grid.axes
    .filter(({ direction }) => box.hi[direction] - box.lo[direction] > 1)
    .map((axis) => {
      const [lo, hi] = [box.lo[axis.direction], box.hi[axis.direction]]
      const coordinate = (_: unknown, n: number): number => axis.coordinate(lo + n + stagger[axis.direction])
      const staggered = stagger[axis.direction] !== 0 && { stagger: stagger[axis.direction] }
      return { name: axis.name, coordinates: Float64Array.from({ length: hi - lo }, coordinate), ...staggered }
    })
  return { axes, values: view.read(box) }
}
