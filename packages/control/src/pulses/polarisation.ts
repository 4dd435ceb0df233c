import { type AxisName, DIRECTIONS, type OptionKit, type Place, type Schema } from '@psilux/core'

/** A direction in space: an axis, or a vector of any length such as `{ x: 1, y: 1 }`. */
export type Direction = AxisName | Place<number>

/** The schema of a {@link Direction}, which gives a unit vector. */
export function direction({ z, axis, object }: OptionKit): Schema<number[], Direction> {
  const share = z.number().default(0)
  const vector = object({ x: share, y: share, z: share })
    .refine((given) => Math.hypot(given.x, given.y, given.z) > 0, 'Give a vector that is not zero')
    .transform((given) => [given.x, given.y, given.z].map((part) => part / Math.hypot(given.x, given.y, given.z)))
  return z.union([axis().transform((along) => DIRECTIONS.map((d) => Number(d === along))), vector])
}
