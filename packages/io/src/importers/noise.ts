/**
 * Takes the background and the noise out of a measured intensity. The field is its square root, so noise of 0.2% becomes
 * 4% of the field's spectrum, over all of the detector's range, and adds up to a spike in time.
 *
 * Both are measured where the detector is dark, the background as a straight line. Stretches that stand out of the noise are kept, and all else is 0. Cutting
 * a peak where it meets the noise would lengthen the pulse by several per cent, so each tail is continued into the noise by
 * the flank of a Gaussian or of a sech², fitted by least squares.
 */
import type { OptionKit, Schema } from '@psilux/core'

/** What the readers of measured intensities take. */
export interface NoiseOptions {
  /** What the detector gives in the dark, in the numbers of the column. It is subtracted. Default: measured in the file. */
  readonly background?: number
  /** Values below this share of the peak count as 0. Default: what does not stand out of the file's own noise. */
  readonly floor?: number
}

/** The schemas of {@link NoiseOptions}. */
export const noiseOptions = ({ z }: OptionKit): Record<keyof NoiseOptions, Schema<number | undefined>> => ({
  background: z.number().optional(),
  floor: z.number().min(0).lt(1).optional(),
})

/** The values in the dark. */
export interface Noise {
  /** Their mean at the first sample, and its rise from one sample to the next. */
  readonly level: number
  readonly slope: number
  /** Their standard deviation. */
  readonly deviation: number
}

/** Consecutive samples. */
interface Stretch {
  readonly middle: number
  readonly level: number
  readonly deviation: number
  /** How often they cross their mean, which smooth values do once or twice. */
  readonly crossings: number
}

/** The samples are judged in about this many stretches, of no fewer samples than `SHORTEST`. */
const STRETCHES = 32
const SHORTEST = 8
/**
 * A tail is fitted from where its peak falls below a height, and must be met within an error; both in deviations of the
 * noise. The longest that fits is the best determined. The last allows for the shot noise of the light.
 */
const TAILS = [
  { height: 200, error: 1.2 },
  { height: 60, error: 1.3 },
  { height: 20, error: 2 },
] as const
/** A background drifts by less than this share of the peak. */
const MOST_DRIFT = 0.1

const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0) / values.length
const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1]

/** The largest of any number of values. */
export const largest = (values: Iterable<number>): number => {
  let most = -Infinity
  for (const value of values) most = Math.max(most, value)
  return most
}

function stretchesOf(values: readonly number[]): Stretch[] {
  const length = Math.max(SHORTEST, Math.floor(values.length / STRETCHES))
  return Array.from({ length: Math.floor(values.length / length) }, (_, n) => {
    const part = values.slice(n * length, (n + 1) * length)
    const level = mean(part)
    const deviation = Math.sqrt(mean(part.map((value) => (value - level) ** 2)) * (length / (length - 1)))
    const crossings = part.filter((value, at) => at > 0 && value > level !== part[at - 1] > level).length
    return { middle: n * length + (length - 1) / 2, level, deviation, crossings }
  })
}

/** The straight line through some stretches, by the medians of slopes and heights, and the stretches that are not above it. */
function grown(all: readonly Stretch[], dark: readonly Stretch[], steepest: number): [Noise, Stretch[]] {
  const slopes = dark.flatMap((one, n) =>
    dark.slice(0, n).map((other) => (one.level - other.level) / (one.middle - other.middle)),
  )
  const slope = Math.abs(median(slopes)) < steepest ? median(slopes) : 0
  const level = median(dark.map((one) => one.level - slope * one.middle))
  const deviation = median(dark.map((one) => one.deviation))
  return [{ level, slope, deviation }, all.filter((one) => one.level - slope * one.middle <= level + deviation)]
}

const isSteady = ({ level, deviation }: Noise): boolean => deviation <= 1e-12 * Math.abs(level)

/** The noise in the darkest stretches, which is none if these are smooth, as the wings of a computed spectrum are. */
export function noiseIn(values: readonly number[]): Noise {
  const none = { level: 0, slope: 0, deviation: 0 }
  const stretches = stretchesOf(values).sort((a, b) => a.level - b.level)
  if (stretches.length < 4) return none
  const height = largest(values) - stretches[0].level
  // The darkest stretch may hold a detector's masked pixels, so the search begins with three, and on the level.
  let [noise, dark] = [none, stretches.slice(0, 3)]
  for (let pass = 0; pass < 8; pass++)
    [noise, dark] = grown(stretches, dark, pass < 2 ? 0 : (MOST_DRIFT * height) / values.length)
  const isRandom = mean(dark.map(({ crossings }) => crossings)) > 2.2
  if (!(isSteady(noise) || isRandom) || height <= 6 * noise.deviation) return none
  // The ends of a spectrum that fills the detector are low, but no background.
  return dark.length >= stretches.length / 5 ? noise : { ...none, deviation: noise.deviation }
}

/** The flanks of a Gaussian and of a sech² at x from 0 to 1. `bend` and `decay` lie between 0 and 1. */
type Form = (bend: number, decay: number, x: number) => number
const FORMS: readonly Form[] = [
  (bend, decay, x) => Math.exp(-48 * (decay + bend * x) * x),
  (bend, decay, x) => (Math.cosh(3 * (1 - bend)) / Math.cosh(3 * (1 - bend) + 24 * decay * x)) ** 2,
]

/** A curve over samples at s = 0, 1, …, and its rms distance from them. */
interface Tail {
  readonly at: (s: number) => number
  readonly error: number
}

/** The tail of least error for a parameter from 0 to 1, by the golden section. */
function closest(tailAt: (parameter: number) => Tail): Tail {
  const golden = (Math.sqrt(5) - 1) / 2
  let [from, to] = [0, 1]
  let best = tailAt(golden)
  // The best point so far divides the interval in the golden ratio, and is nearer to its end `to`.
  while (Math.abs(to - from) > 1e-4) {
    const parameter = to + golden * (from - to)
    const other = tailAt(parameter)
    if (other.error < best.error) [best, to] = [other, from + golden * (to - from)]
    else [from, to] = [to, parameter]
  }
  return best
}

function fitTail(samples: readonly number[], form: Form): Tail {
  const { length } = samples
  const squares = mean(samples.map((value) => value ** 2))
  const scaled = (bend: number, decay: number): Tail => {
    let [overlap, norm] = [0, 0]
    for (let s = 0; s < length; s++) {
      const height = form(bend, decay, s / length)
      overlap += height * samples[s]
      norm += height * height
    }
    const size = Math.max(0, overlap / norm)
    const error = Math.sqrt(Math.max(0, squares - (size * overlap) / length))
    return { at: (s) => size * form(bend, decay, s / length), error }
  }
  return closest((bend) => closest((decay) => scaled(bend, decay)))
}

/** The first and the last sample of each stretch that stands out of the noise. */
function peaksIn(values: readonly number[], deviation: number): [first: number, last: number][] {
  const smooth = values.map((_, n) => mean(values.slice(Math.max(0, n - 2), n + 3)))
  const peaks: [number, number][] = []
  for (let first = 0; first < values.length; first++) {
    let [end, standsOut] = [first, false]
    for (; smooth[end] > deviation / 2; end++) standsOut ||= smooth[end] > 4 * deviation || values[end] > 8 * deviation
    if (standsOut) peaks.push([first, end - 1])
    first = end
  }
  return peaks
}

function withoutNoise(values: readonly number[], deviation: number): number[] {
  const clean = values.map(() => 0)
  const peaks = peaksIn(values, deviation)
  for (const [first, last] of peaks) for (let n = first; n <= last; n++) clean[n] = Math.max(0, values[n])
  peaks.forEach(([first, last], n) => {
    const half = largest(values.slice(first, last + 1)) / 2
    const sides = [
      { edge: first, outwards: -1, limit: peaks[n - 1]?.[1] ?? -1 },
      { edge: last, outwards: 1, limit: peaks[n + 1]?.[0] ?? values.length },
    ]
    // A tail of another form, or one that runs into the next peak, stays as it was measured.
    for (const { edge, outwards, limit } of sides.filter((side) => Math.abs(side.limit - side.edge) > 2)) {
      for (const { height, error } of TAILS) {
        let start = edge
        while (values[start] < Math.min(height * deviation, half)) start -= outwards
        const [room, visible] = [Math.abs(limit - start), Math.abs(edge - start)]
        const samples = Array.from({ length: Math.min(room, 2 * visible + 4) }, (_, s) => values[start + outwards * s])
        if (samples.length < 6) continue
        const [gaussian, sech] = FORMS.map((form) => fitTail(samples, form))
        // The wider wings of a sech² must lower χ² by more than chance does.
        const tail = samples.length * (gaussian.error ** 2 - sech.error ** 2) > 3 * deviation ** 2 ? sech : gaussian
        if (tail.error > error * deviation || tail.at(samples.length) > deviation) continue
        for (let s = 1; s < Math.min(room, 3 * samples.length); s++) {
          const at = start + outwards * s
          clean[at] = tail.at(s) + (s > visible ? clean[at] : 0)
        }
        break
      }
    }
  })
  return clean
}

/** The values less their background, with 0 where there is only noise. */
export function signalIn(values: readonly number[], noise: Noise, { background, floor }: NoiseOptions): number[] {
  const above = values.map((value, n) => value - (background ?? noise.level + noise.slope * n))
  if (floor === undefined && !isSteady(noise)) return withoutNoise(above, noise.deviation)
  const lowest = Math.max(0, (floor ?? 0) * largest(above))
  return above.map((value) => (value < lowest ? 0 : value))
}
