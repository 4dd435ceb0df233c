import type { Series } from '@psilux/core'

/** When a series first reaches a level from below, by linear interpolation; undefined if it never does. */
export function firstCrossing({ times, values }: Series<number>, level: number): number | undefined {
  const n = values.findIndex((value) => value >= level)
  if (n <= 0) return n === 0 ? times[0] : undefined
  return times[n - 1] + ((level - values[n - 1]) / (values[n] - values[n - 1])) * (times[n] - times[n - 1])
}
