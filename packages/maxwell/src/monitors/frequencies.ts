import type { Length, OptionKit, Quantity, Schema, Units } from '@psilux/core'
import { refuse } from '@psilux/core'

/** The frequencies of a monitor. Give one of the two lists; results come in its order. */
export interface Frequencies {
  /** In cycles per time, such as `'500 THz'`. */
  readonly frequencies?: Quantity | readonly Quantity[]
  /** In vacuum. */
  readonly wavelengths?: Length | readonly Length[]
}

type List = ReturnType<Schema<number[], number | string | readonly (number | string)[]>['optional']>

/** The schemas of {@link Frequencies}. */
export function frequencyOptions({ list, quantity }: OptionKit): { frequencies: List; wavelengths: List } {
  return {
    frequencies: list(quantity('frequency', 'positive')).optional(),
    wavelengths: list(quantity('length', 'positive')).optional(),
  }
}

/** The same as angular frequencies. */
export function angularFrequencies(
  { frequencies, wavelengths }: { frequencies?: number[]; wavelengths?: number[] },
  { c }: Units,
): number[] {
  const cycles = frequencies ?? wavelengths?.map((wavelength) => c / wavelength) ?? []
  if (cycles.length === 0 || (frequencies && wavelengths))
    refuse('It needs either "frequencies" or "wavelengths".', 'Give one of the two, with at least one value.')
  return cycles.map((frequency) => 2 * Math.PI * frequency)
}
