import { AXIS_NAMES, type AxisName } from '../grid/axis.ts'
import type { OptionKit, Place, Schema } from './options.ts'

/** A direction: an axis, its reverse, or a vector of any length. */
export type Direction = AxisName | `-${AxisName}` | Place<number>

/** The schema of a {@link Direction}, which becomes a unit vector. */
export function unitVector({ z, object }: OptionKit): Schema<number[], Direction> {
  const part = z.number().default(0)
  const vector = object({ x: part, y: part, z: part })
    .refine((v) => Math.hypot(v.x, v.y, v.z) > 0, 'A direction cannot be the zero vector')
    .transform((v) => [v.x, v.y, v.z].map((along) => along / Math.hypot(v.x, v.y, v.z)))
  const named = z
    .enum(['x', 'y', 'z', '-x', '-y', '-z'])
    .transform((name) => AXIS_NAMES.map((axis) => (name === axis ? 1 : name === `-${axis}` ? -1 : 0)))
  return z.union([named, vector])
}
