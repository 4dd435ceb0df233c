import type { Length } from '../units/quantity.ts'
import type { OptionKit, Schema } from './options.ts'

/** A point, line, rectangle or box: along each axis a coordinate or a range. */
export type Extent = Readonly<Partial<Record<'x' | 'y' | 'z', Length | readonly [from: Length, to: Length]>>>

/** An {@link Extent} in the simulation's units. A coordinate is a range of no length; an axis left out is undefined. */
export type Ranges = readonly (readonly [from: number, to: number] | undefined)[]

/** The schema of a coordinate or a range. */
export function range({
  list,
  quantity,
}: OptionKit): Schema<readonly [number, number], number | string | readonly (number | string)[]> {
  return list(quantity('length'))
    .refine(
      (ends) => ends.length === 1 || (ends.length === 2 && ends[0] <= ends[1]),
      'Give a coordinate, or a range with its lower end first',
    )
    .transform((ends) => [ends[0], ends[ends.length - 1]] as const)
}

/** The schema of an {@link Extent}. */
export function extent(kit: OptionKit): Schema<Ranges, Extent> {
  const along = range(kit).optional()
  return kit.object({ x: along, y: along, z: along }).transform(({ x, y, z }) => [x, y, z]) as Schema<Ranges, Extent>
}
