import { DIRECTIONS } from '@psilux/core'

export type { Direction } from '@psilux/core'

/** Components along x, y and z. */
export type Vector = readonly number[]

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
