import type { Engine } from '@psilux/kernels'
import type { Dimension } from '../units/dimensions.ts'
import type { Units } from '../units/units.ts'

/** What a measurement may use. It has no store, since measuring never changes the dynamics. */
export interface MeasureContext {
  /** The simulation's unit system. */
  readonly units: Units
  /** For the measurement's own arrays and programs. */
  readonly engine: Engine
}

/** Turns a value with methods into plain data for a checkpoint, and back. */
export interface Packing<Value> {
  /** Numbers, arrays and plain objects only. */
  pack(value: Value): unknown
  /** The value again. */
  unpack(data: unknown): Value
}

/** A measurement's values after the next few steps of its system, found without taking them. */
export interface Preview<Value> {
  /** The most steps that it looks ahead. */
  readonly depth: number
  /** Its work, as a share of what the system saves by taking those steps in one call. */
  readonly cost: number
  /** Looks so many steps ahead from the present state, which it leaves as it is. */
  look(steps: number): void
  /** The value that the meter would give so many steps after that state, to the bit. */
  after(steps: number): Value
}

/** The function that takes a measurement. */
export interface Meter<Value> {
  (): Value
  /** For a number that adds up over atoms that step together: builds the function that gives each one's part. */
  readonly byAtom?: () => () => ArrayLike<number>
  /** Gives its preview, always the same one, if that pays. The system's steps are then taken in batches even while every one is observed. */
  readonly preview?: () => Preview<Value> | undefined
  /** What a series that records it says as `stepOfShears`. */
  readonly stepOfShears?: number
}

/** How a plugin's service is measured. */
export interface MeasurableDefinition<Service, Value> {
  /** What is measured, as a label for plots. */
  readonly name: string
  /** The dimension of the value, or of the numbers in it. */
  readonly dimension: Dimension | ((service: Service) => Dimension)
  /** Arguments that the name does not show: plain data, plugins or measurables. Measurables of one plugin with equal name and key are bound only once. */
  readonly key?: unknown
  /** True of a number that means nothing when it is added up over the atoms of an ensemble. */
  readonly isIntensive?: boolean
  /** For a value that is not plain data. */
  readonly packing?: Packing<Value>
  /** Sets the measurement up, and returns the function that takes it. Each value must stay valid after later steps,
   * and be plain data (numbers, arrays, plain objects) or have a packing if a run that measures it is to be resumed. */
  readonly bind: (service: Service, context: MeasureContext) => Meter<Value>
}
