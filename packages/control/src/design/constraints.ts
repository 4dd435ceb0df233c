/** The options that limit a control and describe the hardware that sends it. */
import {
  type ComplexNumber,
  type Dimension,
  type OptionKit,
  type Quantity,
  refuse,
  type Schema,
  type Time,
  type Units,
} from '@psilux/core'

/** The limits of one control, and what its hardware does. They have the control's dimension: a field, an energy or none. */
export interface ControlConstraints {
  /** The largest magnitude. */
  readonly peak?: Quantity
  /** The largest cε₀∫E²dt of a field, such as `'0.1 J/cm^2'`, or ∫u²dt of any other control. */
  readonly fluence?: Quantity
  /** The lowest and highest angular frequency. */
  readonly band?: readonly [low: Quantity, high: Quantity]
  /** The share of the energy that may lie outside the `band`, since no pulse that ends has none there. Default: 10⁻⁶. */
  readonly leakage?: number
  /** The time over which the pulse rises from zero as sin², and falls back to it. */
  readonly rise?: Time
  /** Whether the integral over time must vanish, as it does for light. */
  readonly zeroArea?: boolean
  /** The fastest change, such as `'20 MHz/ns'`. The pulse then starts from zero, and returns to it. */
  readonly slew?: Quantity
  /** The time for which the generator holds each value. The duration must be a multiple of it. */
  readonly hold?: Time
  /**
   * The line from the generator to the system: its factor on exp(iωt) at each angular frequency ω ≥ 0, or the corner
   * ω₀ of the low pass 1/(1 + iω/ω₀).
   */
  readonly transfer?: ((angularFrequency: number) => number | ComplexNumber) | { readonly lowPass: Quantity }
  /** How long before the end the generator falls silent. Default: until all but 10⁻³ of the line's response has passed. */
  readonly settle?: Time
}

/** A limit that two controls share. */
export interface ControlPair {
  /** Their names, such as `['i', 'q']` or `['x', 'y']`. */
  readonly of: readonly [string, string]
  /** The largest √(I² + Q²). */
  readonly peak: Quantity
}

/** Limits on a designed pulse. Each holds for every control that gives none of its own, but `fluence` is their sum's. */
export interface Constraints extends ControlConstraints {
  /** @deprecated Use `rise`. */
  readonly ramp?: Time
  /** Limits on √(I² + Q²). */
  readonly pairs?: readonly ControlPair[]
}

/** {@link ControlConstraints} in the simulation's units. */
export interface Limits {
  readonly peak?: number
  readonly fluence?: number
  readonly band?: readonly [number, number]
  readonly leakage?: number
  readonly rise?: number
  readonly zeroArea?: boolean
  readonly slew?: number
  readonly hold?: number
  readonly transfer?: (angularFrequency: number) => number | ComplexNumber
  readonly settle?: number
}

/** What a control's values are. */
export type ControlDimension = 'electric field' | 'energy' | 'dimensionless'

const DERIVED: Readonly<Record<ControlDimension, Readonly<Record<'fluence' | 'slew', Dimension>>>> = {
  'electric field': { fluence: 'J/m^2', slew: 'V/(m s)' },
  energy: { fluence: 'J^2 s', slew: 'J/s' },
  dimensionless: { fluence: 'time', slew: '1/s' },
}

/** A slew such as "20 MHz/ns" is a value of the control in a unit of time, so that its energy can be a frequency. */
function slewOf(given: unknown, dimension: ControlDimension, units: Units): unknown {
  const [, change, time] = (typeof given === 'string' && /^(.*)\/\s*([a-zµμ]?s)$/.exec(given.trim())) || []
  return change ? units.value(change, dimension) / units.value(`1 ${time}`, 'time') : given
}

const lowPass =
  (corner: number) =>
  (angularFrequency: number): ComplexNumber => {
    const ratio = angularFrequency / corner
    return [1 / (1 + ratio ** 2), -ratio / (1 + ratio ** 2)]
  }

/** For each of the {@link ControlConstraints}, what builds its schema. A design builds only those that it is given. */
export function limitSchemas(
  { z, object, quantity, either, callback }: OptionKit,
  dimension: ControlDimension,
  units: Units,
): Record<keyof Limits, () => Schema<unknown>> {
  const frequency = (): Schema<number> => quantity('angular frequency', 'non-negative')
  return {
    peak: () => quantity(dimension, 'positive'),
    fluence: () => quantity(DERIVED[dimension].fluence, 'positive'),
    band: () => z.tuple([frequency(), frequency()]),
    leakage: () => z.number().min(1e-8).max(0.5),
    rise: () => quantity('time', 'positive'),
    zeroArea: () => z.boolean(),
    slew: () => z.preprocess((given) => slewOf(given, dimension, units), quantity(DERIVED[dimension].slew, 'positive')),
    hold: () => quantity('time', 'positive'),
    transfer: () =>
      either(
        (given) => typeof given === 'function',
        callback(),
        object({ lowPass: quantity('angular frequency', 'positive') }).transform((given) => lowPass(given.lowPass)),
      ),
    settle: () => quantity('time', 'non-negative'),
  }
}

/** Refuses an option that would do nothing. */
export function requireUsed({ leakage, band, settle, transfer }: Limits, name: string): void {
  if (leakage !== undefined && !band)
    refuse(`The control ${name} has a "leakage" but no "band".`, 'Give it a band, or leave that out.')
  if (settle !== undefined && !transfer)
    refuse(`The control ${name} has a time to "settle" but no "transfer".`, 'Give it one, or leave that out.')
}
