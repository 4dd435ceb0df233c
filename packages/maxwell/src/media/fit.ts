import {
  brief,
  type ComplexNumber,
  type Length,
  type OpticalConstants,
  type OptionKit,
  optionsOf,
  parseOptions,
  type Quantity,
  refuse,
  type Schema,
  Units,
} from '@psilux/core'
import type { Medium } from './medium.ts'
import { type Model, type Pole, permittivityOf } from './pole-sum.ts'

/** The options of {@link fitMedium}. */
export interface FitOptions {
  /** The vacuum wavelengths between which the fit must hold, with their units. */
  readonly band: readonly [Exclude<Length, number>, Exclude<Length, number>]
  /**
   * The largest error of ε that is accepted, relative to |ε|. Once within it, poles are added only while each takes a
   * fifth off the errors of the dispersion and the absorption. Default: 0.05.
   */
  readonly tolerance?: number
  /** The most poles to try. Default: 6. */
  readonly maxPoles?: number
}

/** A medium fitted to measurements, and how well it fits. */
export interface FittedMedium {
  /** Ready for a solver's `media`, in any unit system with a physical scale. Add `inside` to give it a shape. General pole pairs are its `response`. */
  readonly medium: Pick<Medium, 'drude' | 'lorentz' | 'response'> & { readonly epsilon: number }
  /**
   * The largest error of ε within the band, relative to |ε|, or to 1 where that is smaller. Where a table is so coarse that
   * ε changes by half of itself from row to row, the fit may stray between those rows by a third of that change for free.
   */
  readonly error: number
  /** The same with nothing for free, against straight lines between all rows. */
  readonly interpolationError: number
  /** The largest error of Im ε within the band, relative to Im ε at the same wavelength, or to 10⁻⁹ where that is smaller. */
  readonly absorptionError: number
  /** The fit's relative permittivity at a vacuum wavelength, given with its unit. */
  permittivity(wavelength: Exclude<Length, number>): ComplexNumber
}

const withUnit = ({ z, quantity }: OptionKit): Schema<number, number | string> =>
  z
    .custom<number | string>((given) => typeof given === 'string', 'Give a wavelength with its unit, such as "500 nm"')
    .pipe(quantity('length', 'positive'))

const wavelengthOption = optionsOf((kit) => ({ wavelength: withUnit(kit) }))

/** A constant with Drude and Lorentz poles as a medium's options. `angular` writes their frequencies. */
export function isotropicMedium(
  { epsilon, poles }: { readonly epsilon: number; readonly poles: readonly Pole[] },
  angular: (rate: number) => Quantity,
): FittedMedium['medium'] {
  const present = poles.filter(({ weight }) => weight !== 0)
  return {
    epsilon,
    drude: present.flatMap(({ weight, resonance, damping }) =>
      resonance > 0 ? [] : { plasma: angular(Math.sqrt(weight)), damping: angular(damping) },
    ),
    lorentz: present.flatMap(({ weight, resonance, damping }) =>
      resonance > 0
        ? { strength: weight / resonance ** 2, resonance: angular(resonance), damping: angular(damping) }
        : [],
    ),
  }
}

async function pairsMedium(
  { epsilon, poles }: Model,
  angular: (rate: number) => Quantity,
): Promise<FittedMedium['medium']> {
  const { polePairs, storedEnergy } = await import('./pole-pairs.ts')
  const pairs = poles.map(({ weight, slope = 0, resonance, damping }) => ({
    strength: weight / resonance ** 2,
    skew: slope / resonance,
    resonance,
    damping,
  }))
  const scaled = pairs.map((pair) => ({ ...pair, resonance: angular(pair.resonance), damping: angular(pair.damping) }))
  return { epsilon, drude: [], lorentz: [], response: polePairs({ pairs: scaled, energy: storedEnergy(pairs) }) }
}

/**
 * Fits a passive medium to a material over a band: Drude and Lorentz poles, or general pole pairs where those miss the
 * tolerance or the absorption. Throws if neither can reach the tolerance.
 */
export async function fitMedium(material: OpticalConstants, options: FitOptions): Promise<FittedMedium> {
  const si = new Units('SI')
  const { band, tolerance, maxPoles } = parseOptions(
    (kit) => ({
      band: kit.z.tuple([withUnit(kit), withUnit(kit)]),
      tolerance: kit.z.number().positive().default(0.05),
      maxPoles: kit.z.int().min(0).max(12).default(6),
    }),
    options,
    si,
  )
  if (typeof material?.index !== 'function') refuse('This is not a material.', 'Pass what readMaterial() resolves to.')
  const [shortest, longest] = band.toSorted((a, b) => a - b)
  const { bestFit, samplesOf } = await import('./best-fit.ts')
  const { model, kind, error, interpolationError, absorptionError } = bestFit(
    samplesOf(material, shortest, longest),
    tolerance,
    maxPoles,
  )
  if (!(error <= tolerance)) {
    refuse(
      `${material.name} cannot be fitted to better than ${brief(error, 2)} with ${maxPoles} passive poles; the tolerance is ${tolerance}.`,
      'Narrow the band, allow more poles, or raise the tolerance: measured data are often not causal to better than a few percent.',
      'not-converged',
      { value: error, limit: tolerance },
    )
  }
  const angular = (rate: number): Quantity => `${(rate * 2 * Math.PI * si.c) / shortest} rad/s`
  return {
    medium: kind === 'pairs' ? await pairsMedium(model, angular) : isotropicMedium(model, angular),
    error,
    interpolationError,
    absorptionError,
    permittivity: (wavelength) =>
      permittivityOf(model, shortest / parseOptions(wavelengthOption, { wavelength }, si).wavelength),
  }
}
