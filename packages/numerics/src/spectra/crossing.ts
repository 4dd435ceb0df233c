import { parseSeriesOptions, type Quantity, refuse, type Series } from '@psilux/core'

function levelOf(series: Series<number>, level: Quantity): number {
  const { dimension } = series
  if (typeof level === 'number') return level
  if (dimension) return parseSeriesOptions(({ quantity }) => ({ level: quantity(dimension) }), { level }, series).level
  return refuse(
    `The level "${level}" is not a bare number, and the series does not say what it measures.`,
    'Give a bare number, or add "units" and "dimension" to the series.',
  )
}

/** When a series first reaches a level from below, by linear interpolation; undefined if it never does. */
export function firstCrossing(series: Series<number>, level: Quantity): number | undefined {
  const { times, values } = series
  const goal = levelOf(series, level)
  const n = values.findIndex((value) => value >= goal)
  if (n <= 0) return n === 0 ? times[0] : undefined
  return times[n - 1] + ((goal - values[n - 1]) / (values[n] - values[n - 1])) * (times[n] - times[n - 1])
}
