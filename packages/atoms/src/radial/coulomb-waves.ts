/**
 * The regular solutions Fₗ of u″ + (1 − 2η/ρ − l(l + 1)/ρ²)u = 0 in an attractive field, η ≤ 0, which far out are
 * sin(ρ − η ln 2ρ − lπ/2 + σₗ). For η = 0 they are ρjₗ(ρ). They come by recurrence from high l downwards, which is stable,
 * and are normalised by the Wronskian with the outgoing wave, whose logarithmic slope is Steed's continued fraction.
 */
import type { ComplexNumber } from '@psilux/core'
import { complex } from '@psilux/numerics'

export interface CoulombWave {
  readonly value: number
  /** By ρ. */
  readonly slope: number
  /** σₗ − σ₀ */
  readonly phase: number
}

/** (G₀′ + iF₀′)/(G₀ + iF₀) */
function outgoingSlope(eta: number, rho: number): ComplexNumber {
  let fraction: ComplexNumber = [0, 0]
  for (let n = eta === 0 ? 0 : Math.ceil(40 + 100 / rho); n > 0; n--)
    fraction = complex.times(
      complex.times([n - 1, eta], [n, eta]),
      complex.inverse(complex.plus([2 * (rho - eta), 2 * n], fraction)),
    )
  return [-fraction[1] / rho, 1 + (fraction[0] - eta) / rho]
}

/** Those from l = 0 to `maxL`. */
export function coulombWaves(eta: number, rho: number, maxL: number): CoulombWave[] {
  const turning = Math.sqrt(rho * (rho - 2 * eta))
  const waves: { value: number; slope: number; logScale: number }[] = []
  let [value, slope, logScale] = [0, 1, 0]
  for (let l = Math.ceil(Math.max(maxL, turning) + 20 + 4 * Math.sqrt(turning)); l > 0; l--) {
    const [s, r] = [l / rho + eta / l, Math.hypot(1, eta / l)]
    const lower = (s * value + slope) / r
    const lowerSlope = s * lower - r * value
    const size = Math.hypot(lower, lowerSlope)
    ;[value, slope, logScale] = [lower / size, lowerSlope / size, logScale + Math.log(size)]
    if (l - 1 <= maxL) waves.unshift({ value, slope, logScale })
  }
  const [p, q] = outgoingSlope(eta, rho)
  const norm = Math.sqrt(q) * Math.hypot(value, (slope - p * value) / q)
  let phase = 0
  return waves.map((wave, l) => {
    const factor = Math.exp(wave.logScale - logScale) / norm
    if (l > 0) phase += Math.atan(eta / l)
    return { value: factor * wave.value, slope: factor * wave.slope, phase }
  })
}
