/** How atoms are turned against the field's axes. */
import { refuse } from '@psilux/core'
import { dot } from '@psilux/numerics'

type Vector = readonly number[]

/** An atom's own x, y and z axes, as unit vectors in the field's coordinates. */
export type Frame = readonly (readonly number[])[]

export const UPRIGHT: Frame = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]

const cross = ([a, b, c]: Vector, [x, y, z]: Vector): Vector => [b * z - c * y, c * x - a * z, a * y - b * x]

/** The turn by an angle about an axis, from a quaternion: cos(angle/2) and sin(angle/2) × axis, at any common scale. */
function turn(cosine: number, sine: Vector): Frame {
  const scale = 2 / (cosine ** 2 + dot(sine, sine))
  return UPRIGHT.map((axis) => {
    const once = cross(sine, axis)
    return cross(sine, once).map((twice, d) => axis[d] + scale * (cosine * once[d] + twice))
  })
}

/** The shortest turn that lays one of the atom's axes along a unit vector. */
export function pointing(own: number, along: Vector): Frame {
  const cosine = 1 + along[own]
  return cosine < 1e-14 ? turn(0, UPRIGHT[(own + 1) % 3]) : turn(cosine, cross(UPRIGHT[own], along))
}

/** The frame with two given axes. */
export function frameOf(xAxis: Vector, zAxis: Vector): Frame {
  if (Math.abs(dot(xAxis, zAxis)) > 1e-6)
    refuse('The "xAxis" and "zAxis" of an orientation are not at right angles.', 'Make them so, or give one direction.')
  return [xAxis, cross(zAxis, xAxis), zAxis]
}

/** A turn that favours no direction, from a point that is uniform on the sphere of unit quaternions. */
export function randomFrame(random: () => number): Frame {
  const [share, first, second] = [random(), 2 * Math.PI * random(), 2 * Math.PI * random()]
  const [a, b] = [Math.sqrt(share), Math.sqrt(1 - share)]
  return turn(a * Math.cos(first), [a * Math.sin(first), b * Math.cos(second), b * Math.sin(second)])
}

/**
 * The n-th of the twelve turns that keep a tetrahedron, applied within a frame. Each three in a row permute the axes, so
 * they average a response along the atom's axes to an isotropic one; all twelve do so for any linear response.
 */
export function tetrahedral(frame: Frame, n: number): Frame {
  const kept = Math.floor(n / 3) % 4
  return frame.map((_, own) => frame[(own + n) % 3].map((part) => (kept === 0 || kept === own + 1 ? part : -part)))
}
