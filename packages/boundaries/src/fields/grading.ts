/**
 * How a matched layer's stretch s = κ + σ/(α − iω) grows with the relative depth d, which is 1 at the wall. Lengths are
 * in cells across the layer, and rates in units of c/Δ.
 */
import type { Stretch } from '@psilux/core'

/** A layer's stretch, and the rate η at which it damps the components of E and H that are normal to it. */
export interface Grading {
  stretch(depth: number): Stretch
  damping(depth: number): number
}

/** The options of `cpml` that set a grading by hand. */
export interface PowerLaw {
  readonly order?: number
  readonly strength?: number
  readonly shift?: number
  readonly stretch?: number
}

/** σ = 0.4 (m + 1) dᵐ (Xie et al. 2021). κ − 1 grows like σ, and α falls linearly to zero at the wall. */
export function powerLaw({ order = 3, strength = 1, shift = 0, stretch = 1 }: PowerLaw): Grading {
  const strongest = strength * 0.4 * (order + 1)
  return {
    stretch: (depth) => ({
      sigma: strongest * depth ** order,
      kappa: 1 + (stretch - 1) * depth ** order,
      alpha: shift * strongest * (1 - depth),
    }),
    damping: () => 0,
  }
}

/** What {@link nearFieldGrading} is made for. */
export interface NearField {
  /** The layer's thickness. */
  readonly cells: number
  /** The refractive index in it. */
  readonly index: number
  /** The rate below which fields reach the layer as near fields, which α makes it stretch rather than absorb. */
  readonly crossover: number
  /** The lowest frequency at which a wave may travel into it all the same. Infinity if there is none. */
  readonly lowestWave: number
  /** The power of 1 − d with which α falls. */
  readonly fall: number
}

/** Keeps σ/κ + α below the 1.6 of the plain power law, for which solvers have chosen their step. */
const LARGEST_SHIFT = 0.3

/** The power of the depth with which σ grows in a fitted layer. */
export const orderFor = (cells: number): number => Math.min(4, Math.max(2, Math.log2(cells) - 0.4))

/**
 * A grading that lets evanescent fields die away before they meet the wall. Its constants were fitted to minimise the
 * lattice's exact reflection of plane waves and of a dipole's field, for 4 to 20 cells. A larger κ reflects short waves.
 */
export function nearFieldGrading({ cells, index, crossover, lowestWave, fall }: NearField): Grading {
  const order = orderFor(cells)
  const wanted = Math.min(crossover / index, LARGEST_SHIFT)
  const shift = Math.min(wanted, lowestWave / 2)
  // A shifted layer absorbs less at each depth, and bears a larger σ.
  const strongest = Math.max(1.6, (2.2 + (Math.min(4.2, 1.4 * order) - 2.2) * (shift / wanted)) / index)
  return {
    stretch: (depth) => ({
      sigma: strongest * depth ** order,
      kappa: 1 + 2.4 * depth ** (order + 1.5),
      alpha: shift * (1 - depth) ** fall,
    }),
    damping: () => 0,
  }
}

/** The same grading with κ = 1 + `size` d^`power`. */
export const stretched = ({ stretch, damping }: Grading, size: number, power: number): Grading => ({
  stretch(depth) {
    const { sigma, alpha } = stretch(depth)
    return { sigma, alpha, kappa: 1 + size * depth ** power }
  },
  damping,
})

/** How a damping grows from the face, where it outweighs the lattice's errors, to the wall, where waves hardly feel it. */
export type Rise = readonly [size: number, power: number]

/** The same stretch with a damping of the normal components, `rate` × (1 + size d^power). */
export const damped = ({ stretch }: Grading, rate: number, [size, power]: Rise): Grading => ({
  stretch,
  damping: (depth) => (depth > 0 ? rate * (1 + size * depth ** power) : 0),
})

/** The recursion Ψ ← bΨ + a ∂f for a time, in which Ψ moves towards `settled` × ∂f by a factor exp(−`exponent`). */
export function relaxation({ sigma, kappa, alpha }: Stretch, duration: number): { settled: number; exponent: number } {
  return {
    settled: sigma > 0 ? -sigma / (kappa * (sigma + alpha * kappa)) : 0,
    exponent: (sigma / kappa + alpha) * duration,
  }
}
