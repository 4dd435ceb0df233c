import {
  type Direction,
  definePart,
  type Part,
  PsiluxError,
  type Pulse,
  pulseContract,
  type UnitSystem,
  Units,
  type Waveform,
} from '@psilux/core'
import { intervalAt } from './antiderivative.ts'

/** The options of {@link sampledPulse}. */
export interface SampledPulseOptions {
  /** Increasing times. */
  readonly times: readonly number[]
  /** The electric field at each. */
  readonly values: readonly number[]
  /** The unit system that both are in. Default: the simulation's. */
  readonly units?: UnitSystem
  /** The polarisation. Default: none, which leaves it to whatever takes the pulse. */
  readonly along?: Direction
}

/** Linear between samples and zero outside them, with the exact integral of that. */
function interpolate(times: readonly number[], values: readonly number[]): Waveform {
  const [start, end] = [times[0], times[times.length - 1]]
  const areas = [0]
  for (let n = 1; n < times.length; n++)
    areas.push(areas[n - 1] + ((values[n] + values[n - 1]) * (times[n] - times[n - 1])) / 2)
  const within = (time: number, n: number): number =>
    values[n] + ((values[n + 1] - values[n]) * (time - times[n])) / (times[n + 1] - times[n])
  return {
    start,
    end,
    value: (time) => (time < start || time > end ? 0 : within(time, intervalAt(times, time))),
    integral(time) {
      const upTo = Math.min(Math.max(time, start), end)
      const n = intervalAt(times, upTo)
      return areas[n] + ((values[n] + within(upTo, n)) * (upTo - times[n])) / 2
    },
  }
}

/** A pulse through given samples, such as those that `localControl` recorded or `readPulse` read. */
export const sampledPulse: (options: SampledPulseOptions) => Part<Pulse> = definePart({
  name: 'sampledPulse',
  fills: pulseContract,
  options: (kit) => ({
    times: kit.z.array(kit.z.number()).min(2).readonly(),
    values: kit.z.array(kit.z.number()).readonly(),
    units: kit.z.custom<UnitSystem>().optional(),
    along: kit.direction().optional(),
  }),
  create({ times, values, units: system, along }, units) {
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
    const given = new Units(system ?? units.system)
    const converted = (numbers: readonly number[], dimension: string): number[] => {
      const factor = given.system === units.system ? 1 : given.siFactor(dimension) / units.siFactor(dimension)
      return numbers.map((number) => number * factor)
    }
    const waveform = interpolate(converted(times, 'time'), converted(values, 'electric field'))
    return { terms: [{ direction: along, waveform }] }
  },
})
