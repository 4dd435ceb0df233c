import type { AxisName } from '../grid/axis.ts'
import type { OptionKit, Place, Schema } from './options.ts'

/** A direction: an axis, its reverse, or a vector of any length. */
export type Direction = AxisName | `-${AxisName}` | Place<number>

/** The schema of a {@link Direction}, which becomes a unit vector. */
export function unitVector({ z, object }: OptionKit): Schema<number[], Direction> {
  const part = z.number().default(0)
  const fromName = (given: unknown): unknown =>
    typeof given === 'string' && /^-?[xyz]$/.test(given) ? { [given.slice(-1)]: given.length > 1 ? -1 : 1 } : given
  const vector = object({ x: part, y: part, z: part })
    .refine((v) => Math.hypot(v.x, v.y, v.z) > 0, 'A direction cannot be the zero vector')
    .transform((v) => [v.x, v.y, v.z].map((along) => along / Math.hypot(v.x, v.y, v.z)))
  return z.preprocess(fromName, vector) as Schema<number[], Direction>
}
