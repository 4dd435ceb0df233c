import { type Box, type View, withRange } from '@psilux/kernels'
import type { Dimension } from '../units/dimensions.ts'
import type { UnitSystem } from '../units/units.ts'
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
  /** For values from a file: the unit system that they were read in. A simulation in another refuses their function. */
  readonly units?: UnitSystem
}

/** Complex values on a grid. */
export interface ComplexGridData {
  /** The real part. */
  readonly re: GridData
  /** The imaginary part. */
  readonly im: GridData
}

/** A slab has about this many points, or else one plane. Checkpoints hold frames by the slab, so it is part of their format. */
const SLAB_POINTS = 65_536

/** For values that still lie on the MPI ranks, the way to gather some of their planes. */
const ungathered = new WeakMap<GridData, (from: number, to: number) => Float64Array>()

const planeOf = (axes: GridData['axes']): number =>
  axes.slice(1).reduce((size, { coordinates }) => size * coordinates.length, 1)
const thicknessOf = (axes: GridData['axes']): number => Math.max(1, Math.floor(SLAB_POINTS / planeOf(axes)))

/** The number of slabs, along the first axis, in values on some axes. */
export const slabsIn = (axes: GridData['axes']): number =>
  Math.ceil((axes[0]?.coordinates.length ?? 1) / thicknessOf(axes))

/** One slab of the values. All MPI ranks must ask for it together. */
export function slabOf(data: GridData, slab: number): Float64Array {
  const { axes } = data
  if (slabsIn(axes) === 1) return data.values
  const [from, to] = [slab, slab + 1].map((n) => Math.min(n * thicknessOf(axes), axes[0].coordinates.length))
  return ungathered.get(data)?.(from, to) ?? data.values.subarray(from * planeOf(axes), to * planeOf(axes))
}

/** Copies a box of an array. Axes with a single point are left out. MPI ranks gather the values when they are first read. */
export function gridData(grid: Grid, view: View, box: Box, stagger: Stagger): GridData {
  const axes = grid.axes
    .filter(({ direction }) => box.hi[direction] - box.lo[direction] > 1)
    .map((axis) => {
      const [lo, hi] = [box.lo[axis.direction], box.hi[axis.direction]]
      const coordinate = (_: unknown, n: number): number => axis.coordinate(lo + n + stagger[axis.direction])
      const staggered = stagger[axis.direction] !== 0 && { stagger: stagger[axis.direction] }
      return { name: axis.name, coordinates: Float64Array.from({ length: hi - lo }, coordinate), ...staggered }
    })
  if (!view.memory.spread || slabsIn(axes) === 1) return { axes, values: view.read(box) }
  const copy = view.copy()
  let values: Float64Array | undefined
  const data = {
    axes,
    get values() {
      values ??= copy.read(box)
      return values
    },
  }
  const across = box.hi.findIndex((hi, axis) => hi - box.lo[axis] > 1)
  ungathered.set(data, (from, to) => copy.read(withRange(box, across, box.lo[across] + from, box.lo[across] + to)))
  return data
}
