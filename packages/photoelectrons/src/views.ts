import type { AxisName, Energy } from '@psilux/core'

/** A range of kinetic energies. */
export interface EnergyBand {
  /** Default: 0. */
  readonly from?: Energy
  /** Default: the highest that the spectrum has. */
  readonly to?: Energy
}

/** The angles of a view. Without either option they lie in the plane from z to x, or in that of a 2D spectrum. */
export interface AngleOptions {
  /** A cut: angles from 0 to 2π, which count from the first axis towards the second. */
  readonly plane?: readonly [AxisName, AxisName]
  /** In its place: angles from 0 to π to this axis, with the mean taken round it. */
  readonly about?: AxisName
}

/** Electrons by kinetic energy. */
export interface EnergyDistribution {
  /** Ascending. */
  readonly energies: Float64Array
  /** The electrons per unit of energy at each. */
  readonly values: Float64Array
}

/** Electrons by direction. */
export interface AngularDistribution {
  /** Ascending, in radians, with both ends. */
  readonly angles: Float64Array
  /** The electrons per steradian at each; per radian in 2D, and those that go each way in 1D. */
  readonly values: Float64Array
}

/** Electrons by kinetic energy and direction. */
export interface EnergyAngleMap {
  /** Ascending. */
  readonly energies: Float64Array
  /** Ascending, in radians, with both ends. */
  readonly angles: Float64Array
  /** d²P/dE dΩ, with the angle fastest. */
  readonly values: Float64Array
}
