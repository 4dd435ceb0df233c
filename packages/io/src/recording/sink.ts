import { type Dimension, Units } from '@psilux/core'

/** The notes on a dataset. */
export type Attributes = Readonly<Record<string, string | number | readonly string[]>>

/** An array of numbers that grows along its first axis. */
export interface Dataset {
  /** Its groups and its name, joined by slashes. */
  readonly path: string
  /** The extents of one row; empty when a row is a single number. */
  readonly row: readonly number[]
  readonly attributes: Attributes
}

/** Where recorded numbers go. */
export interface Sink {
  /** Adds whole rows, which the caller leaves unchanged from then on. Adding none makes the dataset exist. */
  append(dataset: Dataset, values: ArrayLike<number>): void
  /** Adds a text file to the results. */
  attach(name: string, text: string): void
}

/** The unit of a simulation's values and, unless the system has no physical scale, its size in SI. */
export function unitAttributes(units: Units, dimension: Dimension): Attributes {
  const described = { unit: units.symbol(dimension), unitSystem: units.system }
  return units.system === 'c=1' ? described : { ...described, unitSI: units.siFactor(dimension) }
}

/** The same for a unit that a study names. The size of `a.u.` depends on a dimension, which is not known. */
export function namedUnitAttributes(unit: string): Attributes {
  return unit === '' || unit === 'a.u.' ? { unit } : { unit, unitSI: new Units('SI').value(`1 ${unit}`, unit) }
}
