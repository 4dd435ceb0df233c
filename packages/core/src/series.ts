import { PsiluxError, refuse } from './errors.ts'
import { type OptionKit, type Output, parseOptions, type Shape } from './options/options.ts'
import type { Series } from './simulation.ts'
import type { Dimension } from './units/dimensions.ts'
import { Units } from './units/units.ts'

/** A series to record into. Its units are not enumerable, so that it compares and is stored as its two lists. */
export function emptySeries<Value>(
  { system }: Units,
  dimension: Dimension,
  stepOfShears?: number,
): { times: number[]; values: Value[] } {
  return Object.defineProperties(
    { times: [], values: [] },
    { units: { value: system }, dimension: { value: dimension }, stepOfShears: { value: stepOfShears } },
  )
}

/** Checks the options of a function that analyses a series, with their quantities in the series' unit system. */
export function parseSeriesOptions<Options extends Shape>(
  shape: (kit: OptionKit) => Options,
  given: unknown,
  series: Series<unknown>,
): Output<Options> {
  try {
    return parseOptions(shape, given, new Units(series?.units ?? 'c=1'))
  } catch (error) {
    if (series?.units || !(error instanceof PsiluxError) || error.code !== 'wrong-dimension') throw error
    return refuse(
      `"${error.value}" has a unit, but the series does not say which unit system it is in.`,
      'Give a bare number, or add "units" to the series, as in { times, values, units: sim.units.system }.',
      error.code,
      { value: error.value },
    )
  }
}
