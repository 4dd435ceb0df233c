import type { ComplexNumber } from '../contracts/wave-absorber.ts'
import type { Dimension } from '../units/dimensions.ts'
import type { Quantity } from '../units/quantity.ts'
import type { OptionKit, Schema } from './options.ts'

/** The schema of a number that may be complex. */
export function complexSchema(
  { z, quantity }: OptionKit,
  dimension: Dimension,
): Schema<ComplexNumber, Quantity | readonly [Quantity, Quantity]> {
  const part = quantity(dimension)
  return z.preprocess((given) => (Array.isArray(given) ? given : [given, 0]), z.tuple([part, part])) as never
}
