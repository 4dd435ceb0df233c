/**
 * Quadrature over directions: both ways along a line, the trapezoid rule on a circle, and on a sphere that rule times
 * Fejér's (1933) in the polar angle. With n polar angles it is exact for harmonics of a degree below n.
 */

/** Components along x, y and z. */
export type Vector = readonly [number, number, number]

/** A unit vector and the solid angle that it stands for. */
export interface Ray {
  readonly direction: Vector
  readonly weight: number
}

/** The unit vector at an angle from the last of some axes, turned about it by an azimuth that counts from the first. */
export function directionAt(axes: readonly number[], polar: number, azimuth: number): Vector {
  const direction: [number, number, number] = [0, 0, 0]
  direction[axes[axes.length - 1]] = Math.cos(polar)
  if (axes.length > 1) direction[axes[0]] = Math.sin(polar) * Math.cos(azimuth)
  if (axes.length > 2) direction[axes[1]] = Math.sin(polar) * Math.sin(azimuth)
  return direction
}

/** The polar angles of the rule. */
export const polarAngles = (dimensions: number, count: number): number[] =>
  dimensions === 1 ? [0, Math.PI] : Array.from({ length: count }, (_, n) => ((n + 0.5) * Math.PI) / count)

/** The directions on a cone round the last axis, whose weights add up to 1. */
export function cone(axes: readonly number[], polar: number, azimuths: number): Ray[] {
  const count = axes.length === 3 ? azimuths : axes.length
  return Array.from({ length: count }, (_, n) => ({
    direction: directionAt(axes, polar, (2 * Math.PI * n) / count),
    weight: 1 / count,
  }))
}

/** All directions, cone by cone. */
export function sphere(axes: readonly number[], count: number, azimuths: number): Ray[] {
  return polarAngles(axes.length, count).flatMap((polar) => {
    let share = axes.length === 1 ? 1 : (2 * Math.PI) / count
    if (axes.length === 3) {
      let sum = 1
      for (let m = 1; m <= count / 2; m++) sum -= (2 * Math.cos(2 * m * polar)) / (4 * m * m - 1)
      share *= 2 * sum
    }
    return cone(axes, polar, azimuths).map(({ direction, weight }) => ({ direction, weight: weight * share }))
  })
}
