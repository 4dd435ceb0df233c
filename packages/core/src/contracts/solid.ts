import { DIRECTIONS } from '../grid/axis.ts'
import { type Token, token } from '../plugins/token.ts'

/** A solid. On a grid of fewer than three axes, its cut through the origin counts. */
export interface Solid {
  /** The lowest corner of a box round it, along x, y and z. It may be infinite. */
  readonly lo: readonly number[]
  /** The highest corner. */
  readonly hi: readonly number[]
  /** Present if it is that very box. */
  readonly isBox?: true
  /** Negative inside. Its size must not exceed the distance to the surface, and its gradient there is the normal. */
  distance(x: number, y: number, z: number): number
}

/** The contract of a solid, for shapes of your own. */
export const solidContract: Token<Solid> = token('solid', "sphere({ radius: '100 nm' })")

/** A solid moved by a vector. */
export function moved(solid: Solid, by: readonly number[]): Solid {
  const [dx, dy, dz] = by
  return {
    lo: DIRECTIONS.map((d) => solid.lo[d] + by[d]),
    hi: DIRECTIONS.map((d) => solid.hi[d] + by[d]),
    ...(solid.isBox && { isBox: true }),
    distance: (x, y, z) => solid.distance(x - dx, y - dy, z - dz),
  }
}
