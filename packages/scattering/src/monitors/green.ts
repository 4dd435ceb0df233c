/** The outgoing solution of (∇² + k²)G = −δ in one, two or three dimensions. */
import type { ComplexNumber } from '@psilux/core'
import { complex } from '@psilux/numerics'

/** G and dG/dR at a distance R. */
export type Green = (k: number, distance: number) => readonly [value: ComplexNumber, slope: ComplexNumber]

/**
 * H₀⁽¹⁾ and H₁⁽¹⁾, from Hankel's integrals of exp(−t²) t^(2ν) (1 + it²/2z)^(ν − ½) (Watson 1944, section 6.12). The
 * trapezoid rule converges as exp(−2π√z/h).
 */
function hankels(z: number): ComplexNumber[] {
  const h = Math.min(0.4, Math.sqrt(z) / 4)
  let [zeroth, first]: ComplexNumber[] = [
    [0.5, 0],
    [0, 0],
  ]
  for (let t = h; t < 6; t += h) {
    const [size, angle, weight] = [
      Math.sqrt(Math.hypot(1, (t * t) / (2 * z))),
      Math.atan((t * t) / (2 * z)) / 2,
      Math.exp(-t * t),
    ]
    zeroth = complex.plus(zeroth, complex.polar(weight / size, -angle))
    first = complex.plus(first, complex.polar(2 * t * t * weight * size, angle))
  }
  const scale = (2 * h * Math.sqrt(2 / z)) / Math.PI
  return [zeroth, first].map((sum, order) =>
    complex.times(sum, complex.polar(scale, z - (order + 0.5) * (Math.PI / 2))),
  )
}

/** By the number of dimensions less one. */
export const GREEN: readonly Green[] = [
  (k, distance) => [
    complex.times([0, 1 / (2 * k)], complex.polar(1, k * distance)),
    complex.polar(-1 / 2, k * distance),
  ],
  (k, distance) => {
    const [zeroth, first] = hankels(k * distance)
    return [complex.times([0, 1 / 4], zeroth), complex.times([0, -k / 4], first)]
  },
  (k, distance) => {
    const value = complex.polar(1 / (4 * Math.PI * distance), k * distance)
    return [value, complex.times(value, [-1 / distance, k])]
  },
]

/** C, where far away G = C exp(ikR)/R^((d − 1)/2). */
export const farFactor = (k: number, dimensions: number): ComplexNumber =>
  complex.polar((k / (2 * Math.PI)) ** ((dimensions - 1) / 2) / (2 * k), ((3 - dimensions) * Math.PI) / 4)
