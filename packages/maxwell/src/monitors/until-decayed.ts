import { everyStep, type Measurable, parseOptions, refuse, type Simulation } from '@psilux/core'
import { filter, type Observable, take } from 'rxjs'
import type { FieldMeasurables } from './readings.ts'

/** The options of {@link untilDecayed}. */
export interface DecayOptions {
  /** The share of its peak to which the energy, or the probe's square, must fall. Default: 1e-8. */
  readonly below?: number
  /** A value to watch in place of the energy, as when a static field or a mode that does not matter stays behind. */
  readonly probe?: Measurable<number>
}

/** Steps between looks. The energy costs about one step, and a probe must be seen several times a period. */
const [ENERGY_EVERY, PROBE_EVERY] = [32, 3]

/**
 * A stream for `stopOn` that emits once a field has died away. It waits for all sources to end. A probe must also stay low
 * for as long as light needs to cross the grid and return, so that neither a late pulse nor its echo is missed.
 */
export function untilDecayed(
  sim: Simulation,
  field: Pick<FieldMeasurables<never>, 'energy' | 'timing'>,
  options: DecayOptions = {},
): Observable<unknown> {
  const { below, probe } = parseOptions(
    ({ z }) => ({ below: z.number().positive().lt(1).default(1e-8), probe: z.custom<Measurable<number>>().optional() }),
    options,
    sim.units,
  )
  const { sourcesEnd, crossing } = sim.measure(field.timing)
  if (sourcesEnd === Infinity)
    refuse(
      'A source never ends, so the field cannot be known to have decayed.',
      'Drive it with a pulse, or run to a fixed time.',
    )
  const samples = sim.observe(probe ?? field.energy, everyStep(probe ? PROBE_EVERY : ENERGY_EVERY))
  let [peak, lastLoud] = [0, 0]
  return samples.pipe(
    filter(({ time, value }) => {
      const level = probe ? value ** 2 : value
      peak = Math.max(peak, level)
      if (level > below * peak || peak === 0 || time < sourcesEnd) lastLoud = time
      // In a grid far smaller than the wavelength, a crossing is over while the probe passes through zero.
      return time - lastLoud > (probe ? Math.max(2 * crossing, time / 10) : 0)
    }),
    take(1),
  )
}
