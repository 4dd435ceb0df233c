/** Rates and responses from recorded series (Kamban et al. 2019). */
import {
  brief,
  type ComplexNumber,
  optionsOf,
  parseSeriesOptions,
  type Quantity,
  refuse,
  type Series,
  type Time,
} from '@psilux/core'
import { complex } from '@psilux/numerics'

const rateOptions = optionsOf(({ z, quantity }) => ({ between: z.tuple([quantity('time'), quantity('time')]) }))
const responseOptions = optionsOf((kit) => ({
  angularFrequency: kit.quantity('angular frequency'),
  between: rateOptions(kit).between.optional(),
  broadening: kit.quantity('rate').optional(),
}))

function requireRecorded({ times }: Series<number>, [from, to]: readonly number[]): void {
  const slack = 1e-9 * Math.abs(to)
  if (times.length > 1 && from < to && from >= times[0] - slack && to <= times[times.length - 1] + slack) return
  refuse(
    `The series does not cover the times from ${brief(from)} to ${brief(to)}.`,
    'Record for longer, and give the earlier time first.',
  )
}

/**
 * The mean rate ln(P₁/P₂)/(t₂ − t₁) at which a bound population falls between two times. In a periodic field, let them
 * lie a whole number of periods apart.
 */
export function ionisationRate(bound: Series<number>, span: readonly [from: Time, to: Time]): number {
  const { between } = parseSeriesOptions(rateOptions, { between: span }, bound)
  requireRecorded(bound, between)
  const { times, values } = bound
  const [first, last] = between.map((time) => {
    const n = Math.min(
      Math.max(
        times.findLastIndex((sampled) => sampled <= time),
        0,
      ),
      times.length - 2,
    )
    if (!(values[n] > 0 && values[n + 1] > 0))
      refuse(`The population is ${values[n]} near t = ${brief(time)}.`, 'Choose times at which some is left.')
    const share = (time - times[n]) / (times[n + 1] - times[n])
    return (1 - share) * Math.log(values[n]) + share * Math.log(values[n + 1])
  })
  return (first - last) / (between[1] - between[0])
}

/** What {@link polarisability} takes. Give `between` for a steady wave, or `broadening` for a short pulse. */
export interface PolarisabilityOptions {
  /** The recorded dipole moment, from time 0. */
  readonly dipole: Series<number>
  /** The weak electric field that drove it. */
  readonly field: (time: number) => number
  /** Where to evaluate it. The field must hold that frequency. */
  readonly angularFrequency: Quantity
  /** The times over which the response is steady, several periods apart. */
  readonly between?: readonly [from: Time, to: Time]
  /** A rate η that damps both signals, which gives α(ω + iη). The record must last at least 7/η. */
  readonly broadening?: Quantity
}

/** α(ω) = d(ω)/E(ω), as `[re, im]`. Absorption makes the imaginary part positive. */
export function polarisability({ dipole, field, ...quantities }: PolarisabilityOptions): ComplexNumber {
  const { angularFrequency, between, broadening } = parseSeriesOptions(responseOptions, quantities, dipole)
  if ((between === undefined) === (broadening === undefined) || (broadening !== undefined && !(broadening > 0)))
    refuse(
      'A polarisability takes one of "between" and a positive "broadening".',
      'Give the first for a steady wave, and the second for a short pulse.',
    )
  const [from, to] = between ?? [0, 7 / (broadening as number)]
  requireRecorded(dipole, [from, to])
  const { times, values } = dipole
  const window = (time: number): number =>
    broadening
      ? Math.exp(-broadening * time)
      : time > from && time < to
        ? Math.sin((Math.PI * (time - from)) / (to - from)) ** 4
        : 0
  const transform = (value: (n: number) => number, frequency: number): ComplexNumber => {
    let [re, im] = [0, 0]
    for (const [n, time] of times.entries()) {
      const term = (value(n) * window(time) * ((times[n + 1] ?? time) - (times[n - 1] ?? time))) / 2
      re += term * Math.cos(frequency * time)
      im += term * Math.sin(frequency * time)
    }
    return [re, im]
  }
  const cause = transform((n) => field(times[n]), angularFrequency)
  if (!(complex.modulus(cause) > 1e-3 * transform((n) => Math.abs(field(times[n])), 0)[0]))
    refuse(
      `The field has next to nothing at the angular frequency ${brief(angularFrequency)}.`,
      'Drive at that frequency, or with a shorter pulse.',
    )
  return complex.times(
    transform((n) => values[n] - values[0], angularFrequency),
    complex.inverse(cause),
  )
}
