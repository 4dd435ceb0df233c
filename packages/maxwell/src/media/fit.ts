import {
  brief,
  type Length,
  type OpticalConstants,
  PsiluxError,
  parseOptions,
  type Quantity,
  refuse,
  Units,
} from '@psilux/core'
import type { Medium } from './medium.ts'
import { type Candidate, susceptibility, type Target } from './pole-search.ts'

/** The options of {@link fitMedium}. */
export interface FitOptions {
  /** The vacuum wavelengths between which the fit must hold, with their units. */
  readonly band: readonly [Exclude<Length, number>, Exclude<Length, number>]
  /**
   * The largest error of ε that is accepted, relative to |ε|. Once within it, poles are added only while each takes a
   * fifth off the error, and until a tenth of it is reached. Default: 0.05.
   */
  readonly tolerance?: number
  /** The most poles to try. Default: 6. */
  readonly maxPoles?: number
}

/** A medium fitted to measurements, and how well it fits. */
export interface FittedMedium {
  /** Ready for a solver's `media`, in any unit system with a physical scale. Add `inside` to give it a shape. */
  readonly medium: Pick<Medium, 'drude' | 'lorentz'> & { readonly epsilon: number }
  /** The largest error of ε within the band, relative to |ε|, or to 1 where that is smaller. */
  readonly error: number
  /** The largest error of Im ε, relative to the largest Im ε in the band. A weak absorber can have a small `error` and a large one here. */
  readonly absorptionError: number
}

const SAMPLES = 61

/** A constant and poles as a medium's options. `angular` writes their frequencies. */
export function isotropicMedium(
  { epsilon, poles }: Omit<Candidate, 'cost'>,
  angular: (value: number) => Quantity,
): FittedMedium['medium'] {
  return {
    epsilon,
    drude: poles.flatMap(({ weight, resonance, damping }) =>
      resonance > 0 ? [] : { plasma: angular(Math.sqrt(weight)), damping: angular(damping) },
    ),
    lorentz: poles.flatMap(({ weight, resonance, damping }) =>
      resonance > 0
        ? { strength: weight / resonance ** 2, resonance: angular(resonance), damping: angular(damping) }
        : [],
    ),
  }
}

function errorsOf({ epsilon, poles }: Candidate, targets: readonly Target[]): Omit<FittedMedium, 'medium'> {
  const misses = targets.map((target) => {
    const { re, im } = susceptibility(poles, target.omega)
    const whole = Math.hypot(epsilon + re - target.re, im - target.im) / Math.max(1, Math.hypot(target.re, target.im))
    return { whole, imaginary: Math.abs(im - target.im) }
  })
  const strongest = Math.max(...targets.map(({ im }) => im))
  return {
    error: Math.max(...misses.map(({ whole }) => whole)),
    absorptionError: strongest > 0 ? Math.max(...misses.map(({ imaginary }) => imaginary)) / strongest : 0,
  }
}

/** Fits passive Drude and Lorentz poles to a material over a band. Throws if they cannot reach the tolerance. */
export async function fitMedium(material: OpticalConstants, options: FitOptions): Promise<FittedMedium> {
  const si = new Units('SI')
  const { band, tolerance, maxPoles } = parseOptions(
    ({ z, quantity }) => {
      const withUnit = z.custom<number | string>(
        (given) => typeof given === 'string',
        'Give a wavelength with its unit, such as "500 nm"',
      )
      const wavelength = withUnit.pipe(quantity('length', 'positive'))
      return {
        band: z.tuple([wavelength, wavelength]),
        tolerance: z.number().positive().default(0.05),
        maxPoles: z.int().min(0).max(12).default(6),
      }
    },
    options,
    si,
  )
  if (typeof material?.index !== 'function') refuse('This is not a material.', 'Pass what readMaterial() resolves to.')
  const [shortest, longest] = band.toSorted((a, b) => a - b)
  const sampled = (count: number): Target[] =>
    Array.from({ length: count }, (_, sample) => {
      const wavelength = shortest * (longest / shortest) ** (sample / (count - 1))
      const [n, k] = material.index(wavelength)
      return { omega: shortest / wavelength, re: n * n - k * k, im: 2 * n * k }
    })
  // The error is judged between the fitted samples too, where a narrow pole could hide.
  const checks = sampled(16 * SAMPLES)
  const { fits } = await import('./pole-search.ts')
  const candidates = fits(sampled(SAMPLES))
  const unit = (2 * Math.PI * si.c) / shortest
  const next = (): FittedMedium => {
    const candidate = candidates.next().value
    return { medium: isotropicMedium(candidate, (value) => `${value * unit} rad/s`), ...errorsOf(candidate, checks) }
  }
  let best = next()
  for (let poles = 1; poles <= maxPoles && best.error > tolerance / 10; poles++) {
    const fit = next()
    if (best.error <= tolerance && fit.error > 0.8 * best.error) break
    if (fit.error < best.error) best = fit
  }
  if (best.error <= tolerance) return best
  throw new PsiluxError({
    code: 'not-converged',
    problem: `${material.name} cannot be fitted to better than ${brief(best.error, 2)} with ${maxPoles} passive poles; the tolerance is ${tolerance}.`,
    remedy:
      'Narrow the band, allow more poles, or raise the tolerance: measured data are often not causal to better than a few percent.',
    value: best.error,
    limit: tolerance,
  })
}
