import type { AxisName, OptionKit, Schema } from '@psilux/core'

/** Both walls along an axis, or the low (`-x`) or the high (`+x`) one. */
export type Face = AxisName | `${'-' | '+'}${AxisName}`

const FACES = ['x', 'y', 'z', '-x', '+x', '-y', '+y', '-z', '+z'] as const

/** The schema of a list of faces. */
export const faces = ({ z, list }: OptionKit): Schema<Face[], Face | readonly Face[]> => list(z.enum(FACES))

/** Whether some faces hold the low wall along an axis, and the high one. */
export const wallsIn = (chosen: readonly string[], name: AxisName): boolean[] =>
  ['-', '+'].map((sign) => chosen.includes(name) || chosen.includes(sign + name))
