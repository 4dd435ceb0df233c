import { refuse } from '@psilux/core'
import type { AngleOptions, AngularDistribution, EnergyBand, PhotoelectronSpectrum } from '@psilux/photoelectrons'

/** A direction with less than this share of the peak has no electrons to compare. */
const EMPTY = 1e-12

/** (P₊ − P₋)/(P₊ + P₋) by angle, from the spectra in light of the two helicities. It is 0 where there are no electrons. */
export function circularDichroism(
  plus: PhotoelectronSpectrum,
  minus: PhotoelectronSpectrum,
  options?: EnergyBand & AngleOptions,
): AngularDistribution {
  const [first, second] = [plus, minus].map((spectrum) => spectrum.byAngle(options))
  if (String(plus.axes) !== String(minus.axes) || first.angles.length !== second.angles.length)
    refuse('The two spectra differ in their axes or momenta.', 'Take both with the same extractor.')
  const peak = Math.max(...first.values, ...second.values)
  const values = first.values.map((value, n) => {
    const both = value + second.values[n]
    return both > EMPTY * peak ? (value - second.values[n]) / both : 0
  })
  return { angles: first.angles, values }
}
