import { type DefineMeasurable, type Dimension, type Measurable, parseOptions } from '@psilux/core'
import { PhotoelectronSpectrum } from '@psilux/photoelectrons'
import type { AtomicSystem } from '../atomic-system.ts'
import { MOST_PHOTONS } from './exposure.ts'
import { outflowOf } from './outflow.ts'
import { allFree, spectrumOf } from './single-spectrum.ts'

/** That of a cross-section for some photons. */
export const dimensionOf = (photons: number): Dimension => `m^${2 * photons} s^${photons - 1}`

/** Builds the function that gives what turns a yield into a cross-section for some photons, in the simulation's units. */
export function perExposure(system: AtomicSystem, photons: number): () => number {
  const { model, space, light } = system
  const { exposure } = outflowOf(system)
  parseOptions(({ z }) => ({ photons: z.int().min(1).max(MOST_PHOTONS) }), { photons }, model.units)
  const { length, time } = model.scales
  const factor = (): number => (length ** (2 * photons) * time ** (photons - 1)) / exposure.of(photons, space.atoms)
  // Pulses that give none are refused before the run.
  if (light.isForeseen) factor()
  return factor
}

/** σ = (ħω)ᴺY/∫Iᴺdt, for the yield Y with which all electrons leave. */
export const crossSection =
  (define: DefineMeasurable<AtomicSystem>) =>
  (photons: number): Measurable<number> =>
    define({
      name: `cross-section for ${photons} photons`,
      dimension: dimensionOf(photons),
      bind(system) {
        const factor = perExposure(system, photons)
        return () => factor() * spectrumOf(system.space, allFree(system)).yield()
      },
    })

/** The spectrum where all electrons have left. */
export const freeElectrons = (
  define: DefineMeasurable<AtomicSystem>,
  name: string,
): Measurable<PhotoelectronSpectrum> =>
  define({
    name,
    dimension: 'dimensionless',
    packing: PhotoelectronSpectrum.packing,
    bind(system) {
      outflowOf(system)
      return () => spectrumOf(system.space, allFree(system))
    },
  })
