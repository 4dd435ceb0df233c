/** Points, directions and regions, as a user writes them in options. */
import type { AxisName } from '../grid/axis.ts'
import type { Length } from '../units/quantity.ts'

/** A point as a user gives it. A coordinate that is left out is 0. */
export type Place<Coordinate> = Readonly<Partial<Record<'x' | 'y' | 'z', Coordinate>>>

/** A direction: an axis, its reverse, or a vector of any length. */
export type Direction = AxisName | `-${AxisName}` | Place<number>

/** A point, line, rectangle or box: along each axis a coordinate or a range. */
export type Extent = Readonly<Partial<Record<'x' | 'y' | 'z', Length | readonly [from: Length, to: Length]>>>

/** An {@link Extent} in the simulation's units. A coordinate is a range of no length; an axis left out is undefined. */
export type Ranges = readonly (readonly [from: number, to: number] | undefined)[]
