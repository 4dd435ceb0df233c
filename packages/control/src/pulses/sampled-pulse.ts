import {
  type AxisName,
  DIRECTIONS,
  definePart,
  type Part,
  PsiluxError,
  type Pulse,
  pulseContract,
  type Waveform,
} from '@psilux/core'

/** The options of {@link sampledPulse}. */
export interface SampledPulseOptions {
  /** Increasing times, in the simulation's units. */
  readonly times: readonly number[]
  /** The electric field at each, in the simulation's units. */
  readonly values: readonly number[]
  /** The direction of the field. */
  readonly along: AxisName
}

/** Linear between samples and zero outside them, with the exact integral of that. */
function interpolate(times: readonly number[], values: readonly number[]): Waveform {
  const [start, end] = [times[0], times[times.length - 1]]
  const areas = [0]
  for (let n = 1; n < times.length; n++)
    areas.push(areas[n - 1] + ((values[n] + values[n - 1]) * (times[n] - times[n - 1])) / 2)
  const intervalAt = (time: number): number => {
    let lo = 0
    for (let hi = times.length - 1; hi - lo > 1; ) {
      const middle = (lo + hi) >> 1
      if (times[middle] <= time) lo = middle
      else hi = middle
    }
    return lo
  }
  const within = (time: number, n: number): number =>
    values[n] + ((values[n + 1] - values[n]) * (time - times[n])) / (times[n + 1] - times[n])
  return {
    start,
    end,
    value: (time) => (time < start || time > end ? 0 : within(time, intervalAt(time))),
    integral(time) {
      const upTo = Math.min(Math.max(time, start), end)
      const n = intervalAt(upTo)
      return areas[n] + ((values[n] + within(upTo, n)) * (upTo - times[n])) / 2
    },
  }
}

/** A pulse through given samples, such as those that `localControl` recorded. */
export const sampledPulse: (options: SampledPulseOptions) => Part<Pulse> = definePart({
  name: 'sampledPulse',
  fills: pulseContract,
  options: ({ z, axis }) => ({
    times: z.array(z.number()).min(2).readonly(),
    values: z.array(z.number()).readonly(),
    along: axis(),
  }),
  create({ times, values, along }) {
    if (values.length !== times.length) {
      const problem = `There are ${times.length} times and ${values.length} values.`
      throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Give one value for each time.' })
    }
    const backwards = times.findIndex((time, n) => n > 0 && time <= times[n - 1])
    if (backwards >= 0) {
      throw new PsiluxError({
        code: 'invalid-option',
        problem: `Time ${backwards} is not after the one before.`,
        remedy: 'Sort the samples.',
      })
    }
    return { terms: [{ direction: DIRECTIONS.map((d) => Number(d === along)), waveform: interpolate(times, values) }] }
  },
})
