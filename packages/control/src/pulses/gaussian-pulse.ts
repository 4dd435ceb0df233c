import { definePart, type Part, type Pulse, pulseContract, refuse, type Time } from '@psilux/core'
import { atMostOne, type CarrierOptions, carrierOptions, modulate } from './carrier.ts'

/** The options of {@link gaussianPulse}. Give `width` or `fwhm`. */
export interface GaussianPulseOptions extends CarrierOptions {
  /** w in the envelope exp(−t²/2w²). The amplitude spectrum is a Gaussian of width 1/w in angular frequency. */
  readonly width?: Time
  /** The full width of the intensity at half its maximum. */
  readonly fwhm?: Time
  /** When the envelope peaks. Default: `cutoff` widths after time 0, so that the pulse starts at 0. */
  readonly peakTime?: Time
  /** How many widths the pulse lasts on either side. The envelope is lowered to reach zero there. Default: 6. */
  readonly cutoff?: number
}

/** A pulse with a Gaussian envelope. */
export const gaussianPulse: (options: GaussianPulseOptions) => Part<Pulse> = definePart({
  name: 'gaussianPulse',
  fills: pulseContract,
  options: (kit) => ({
    width: kit.quantity('time', 'positive').optional(),
    fwhm: kit.quantity('time', 'positive').optional(),
    peakTime: kit.quantity('time').optional(),
    cutoff: kit.z.number().min(1).default(6),
    ...carrierOptions(kit),
  }),
  create(options, units) {
    atMostOne(options, 'width', 'fwhm')
    const { fwhm, cutoff } = options
    const width =
      options.width ??
      (fwhm ?? refuse('The Gaussian has no length.', 'Give it a "width" or a "fwhm".')) / (2 * Math.sqrt(Math.LN2))
    const origin = options.peakTime ?? cutoff * width
    const edge = Math.exp(-(cutoff ** 2) / 2)
    const bell = (time: number): number => Math.exp(-(((time - origin) / width) ** 2) / 2)
    return modulate(
      {
        breaks: [origin - cutoff * width, origin + cutoff * width],
        origin,
        spread: (chirp) => Math.max(Math.sqrt(Math.log(1e3)), 12 / cutoff) * Math.hypot(1 / width, chirp * width),
        value: (time) => (bell(time) - edge) / (1 - edge),
        slope: (time) => (bell(time) * (origin - time)) / (width ** 2 * (1 - edge)),
      },
      options,
      units,
    )
  },
})
