import {
  type Direction,
  definePart,
  type Part,
  type Pulse,
  pulseContract,
  type Quantity,
  refuse,
  type Time,
  type UnitSystem,
  Units,
  type Waveform,
} from '@psilux/core'
import { intervalAt } from './antiderivative.ts'

/** The options of {@link sampledPulse}. */
export interface SampledPulseOptions {
  /** Increasing times. */
  readonly times: readonly Time[]
  /** The electric field at each. */
  readonly values: readonly Quantity[]
  /** The unit system of the bare numbers in both. Default: the simulation's. */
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
    times: kit.z
      .array(kit.z.union([kit.z.number(), kit.z.string()]))
      .min(2)
      .readonly(),
    values: kit.z.array(kit.z.union([kit.z.number(), kit.z.string()])).readonly(),
    units: kit.z.custom<UnitSystem>().optional(),
    along: kit.direction().optional(),
  }),
  create({ units: system, along, ...samples }, units) {
    const given = new Units(system ?? units.system)
    const converted = (quantities: readonly (number | string)[], dimension: string): number[] => {
      const factor = given.system === units.system ? 1 : given.siFactor(dimension) / units.siFactor(dimension)
      return quantities.map((one) => (typeof one === 'number' ? one * factor : units.value(one, dimension)))
    }
    const [times, values] = [converted(samples.times, 'time'), converted(samples.values, 'electric field')]
    if (values.length !== times.length)
      refuse(`There are ${times.length} times and ${values.length} values.`, 'Give one value for each time.')
    const backwards = times.findIndex((time, n) => n > 0 && time <= times[n - 1])
    if (backwards >= 0) refuse(`Time ${backwards} is not after the one before.`, 'Sort the samples.')
    const waveform = interpolate(times, values)
    return { terms: [{ direction: along, waveform }] }
  },
})
