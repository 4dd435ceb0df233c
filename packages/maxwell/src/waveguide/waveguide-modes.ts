import { type Length, PsiluxError, parseOptions, type Quantity, refuse, Units } from '@psilux/core'
import { type ModeSearchOptions, searchModes } from './cross-section.ts'
import type { WaveguideMode } from './mode.ts'

/** The options of {@link waveguideModes}. Give one of `beta` and `wavelength`. */
export interface WaveguideModesOptions extends ModeSearchOptions {
  /** The propagation constant, such as `'6 rad/um'`. */
  readonly beta?: Quantity
  /** The wavelength in vacuum. Each mode then has its own β, which takes a few searches. Modes below cutoff are left out. */
  readonly wavelength?: Length
}

/** How closely a mode meets a given wavelength. */
const TOLERANCE = 1e-6
const MOST_SEARCHES = 12

/** The lowest modes at an angular frequency, by the secant method in β² and ω², which are nearly proportional. */
async function atFrequency(section: ModeSearchOptions, omega: number, c: number): Promise<WaveguideMode[]> {
  const densest = Math.max(
    1,
    ...(section.media ?? []).map(({ epsilon }) => (typeof epsilon === 'number' ? epsilon : 1)),
  )
  const tried = [await searchModes(section, (Math.sqrt(densest) * omega) / c)]
  const miss = ({ angularFrequency }: WaveguideMode): number => (angularFrequency / omega) ** 2 - 1
  const solve = async (n: number): Promise<WaveguideMode | undefined> => {
    for (let searches = 0; searches < MOST_SEARCHES; searches++) {
      const [best, next] = tried.map((modes) => modes[n]).sort((a, b) => Math.abs(miss(a)) - Math.abs(miss(b)))
      if (Math.abs(miss(best)) < 2 * TOLERANCE) return best
      if (tried.some((modes) => modes[n].beta === 0 && miss(modes[n]) > 0)) return undefined
      const slope = next ? (miss(next) - miss(best)) / (next.beta ** 2 - best.beta ** 2) : (c / omega) ** 2 / densest
      const square = best.beta ** 2 - miss(best) / slope
      if (!(slope > 0)) break
      // Far below cutoff the line may point to 0 although the curve does not, so β falls by steps.
      const least = Math.min(...tried.map(([{ beta }]) => beta))
      tried.push(await searchModes(section, square > 0 ? Math.sqrt(square) : least > omega / c ? omega / c : 0))
    }
    throw new PsiluxError({
      code: 'not-converged',
      problem: `No propagation constant was found for mode ${n} at this wavelength.`,
      remedy: 'Ask for fewer modes, or look at their dispersionCurves().',
    })
  }
  const found: WaveguideMode[] = []
  for (const n of tried[0].keys()) {
    const mode = await solve(n)
    if (!mode) break
    found.push(mode)
  }
  return found
}

/** Finds the modes of a guide from its cross-section: by rising frequency, or for a wavelength by falling index. */
export async function waveguideModes(options: WaveguideModesOptions): Promise<WaveguideMode[]> {
  const units = new Units(options?.units)
  const { beta, wavelength: given, ...section } = options
  if ((beta === undefined) === (given === undefined))
    refuse('It needs either "beta" or "wavelength".', 'Give one of the two.')
  if (beta !== undefined) return searchModes(section, beta)
  if (section.band) refuse('A wavelength leaves no band to search.', 'Give "count" in its place.')
  const { wavelength } = parseOptions(
    ({ quantity }) => ({ wavelength: quantity('length', 'positive') }),
    { wavelength: given },
    units,
  )
  return atFrequency(section, (2 * Math.PI * units.c) / wavelength, units.c)
}
