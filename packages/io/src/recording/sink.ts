import { type Dimension, Units } from '@psilux/core'

/** A note. openPMD needs some as text of a fixed length, and one as an integer. */
type Attribute = string | number | readonly string[] | Float64Array | { ascii: string | string[] } | { uint32: number }

/** The notes on a dataset or a group. */
export type Attributes = Readonly<Record<string, Attribute>>

/** A list of numbers that grows. */
export interface Dataset {
  /** Its groups and its name, joined by slashes. */
  readonly path: string
  readonly attributes: Attributes
}

/** An array of a known size. */
export interface Volume extends Dataset {
  /** Its one to three extents as it arrives, the last fastest. It is stored with their order reversed. */
  readonly shape: readonly number[]
}

/** Where recorded numbers go. The caller leaves them unchanged from then on. */
export interface Sink {
  /** Makes a group. */
  group(path: string, attributes: Attributes): void
  /** Adds numbers. Adding none makes the dataset exist. */
  append(dataset: Dataset, values: ArrayLike<number>): void
  /** Adds the next whole planes along the first axis. A large slab is written at once, and not kept. */
  appendSlab(volume: Volume, slab: Float64Array): void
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
