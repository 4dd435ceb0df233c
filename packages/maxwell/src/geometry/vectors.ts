import { type AxisName, DIRECTIONS, type OptionKit, type Place, type Schema } from '@psilux/core'

/** Components along x, y and z. */
export type Vector = readonly number[]

/** A direction: an axis, its reverse, or a vector of any length. */
export type Heading = AxisName | `-${AxisName}` | Place<number>

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]

export const cross = (a: Vector, b: Vector): number[] =>
  DIRECTIONS.map((d) => a[(d + 1) % 3] * b[(d + 2) % 3] - a[(d + 2) % 3] * b[(d + 1) % 3])

/** a + factor × b */
export const added = (a: Vector, b: Vector, factor: number): number[] => a.map((part, d) => part + factor * b[d])

export function unit(vector: Vector): number[] {
  const length = Math.hypot(...vector)
  return vector.map((part) => part / length)
}

/** The direction of a vector's largest component. */
export const dominant = (vector: Vector): number =>
  DIRECTIONS.reduce((best, d) => (Math.abs(vector[d]) > Math.abs(vector[best]) ? d : best))

/** The schema of a {@link Heading}, which becomes a unit vector. */
export function heading({ z, object }: OptionKit): Schema<number[], Heading> {
  const part = z.number().default(0)
  const fromName = (given: unknown): unknown =>
    typeof given === 'string' && /^-?[xyz]$/.test(given) ? { [given.slice(-1)]: given.length > 1 ? -1 : 1 } : given
  const vector = object({ x: part, y: part, z: part })
    .refine((v) => Math.hypot(v.x, v.y, v.z) > 0, 'A direction cannot be the zero vector')
    .transform((v) => unit([v.x, v.y, v.z]))
  return z.preprocess(fromName, vector) as Schema<number[], Heading>
}
