import { parseOptions, type Quantity, Units } from '@psilux/core'
import { type ModeSearchOptions, searchModes } from './cross-section.ts'

/** The options of {@link dispersionCurves}. */
export interface DispersionOptions extends Omit<ModeSearchOptions, 'band'> {
  /** The propagation constants. */
  readonly betas: readonly Quantity[]
}

/** One curve for each mode, from the lowest up. Where two modes cross, they change curves. */
export interface DispersionCurves {
  /** The propagation constants, in the simulation's units. */
  readonly betas: number[]
  /** ω, by curve and then by β. */
  readonly angularFrequencies: number[][]
  /** cβ/ω, likewise. */
  readonly effectiveIndices: number[][]
  /** The rates at which energy is lost, likewise. */
  readonly decayRates: number[][]
}

/** Follows the lowest modes of a guide over a list of propagation constants. */
export async function dispersionCurves(options: DispersionOptions): Promise<DispersionCurves> {
  const units = new Units(options?.units)
  const { betas: given, ...section } = options
  const { band, beta } = section as { band?: unknown; beta?: unknown }
  const { betas } = parseOptions(
    ({ z, quantity }) => ({
      betas: z.array(quantity('rad/m', 'non-negative')).min(1),
      beta: z.never('Give the list "betas"').optional(),
      band: z.never('A curve needs a mode at every β, so give "count"').optional(),
    }),
    { betas: given, beta, band },
    units,
  )
  const curves: DispersionCurves = { betas, angularFrequencies: [], effectiveIndices: [], decayRates: [] }
  for (const beta of betas) {
    for (const [n, mode] of (await searchModes(section, beta)).entries()) {
      curves.angularFrequencies[n] = [...(curves.angularFrequencies[n] ?? []), mode.angularFrequency]
      curves.effectiveIndices[n] = [...(curves.effectiveIndices[n] ?? []), mode.effectiveIndex]
      curves.decayRates[n] = [...(curves.decayRates[n] ?? []), mode.decayRate]
    }
  }
  return curves
}
