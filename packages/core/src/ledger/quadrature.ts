/**
 * The integrals of rates that are sampled between steps. Each interval h adds the trapezoid rule less h³f″/12, with f″ from
 * the neighbouring samples, which is of fourth order.
 *
 * Rates whose frequencies all lie below 2π/h are sampled evenly, and the sum is then their whole integral. For any others
 * the interval is drawn anew after each short series of samples, so that no frequency stays in step with it. What is too fast
 * for the samples then adds noise but no bias, and the third differences estimate that noise.
 */
import type { Sampling } from '../contracts/ledger.ts'
import type { SystemClock } from '../scheduler/clock.ts'
import type { Store } from '../state/store.ts'

/** An even interval is this share of the shortest period, or all of it where it cannot be shorter, and at most this many steps. */
const [OF_PERIOD, LONGEST_EVEN] = [0.8, 64]
/** Even samples are worth this many times the cost of irregular ones, and more while they are too few for noise to cancel. */
const [WORTH, WORTH_OF_FEW, FEW] = [1.5, 5, 128]
/** Irregular intervals lie within this share of their mean, and each serves for about this many samples. */
const [JITTER, SERIES] = [0.25, 32]
/** The least number of samples in a span. This many steps on either side of its ends are all sampled. */
const [PER_SPAN, EDGE] = [48, 3]
/** A neighbour that is shorter than an interval by this factor says too little of the curvature. */
const UNLIKE = 3
/** The samples that are kept, and those with a new one. */
const [KEPT, WINDOW] = [3, 4]
/** The places in the schedule. The last three times of sampling follow them. */
const [NEXT, MODE, INTERVAL, LEFT, TAKEN, TIMES] = [0, 1, 2, 3, 4, 5]
/** Samples pass through these modes, and never back. */
const [EVEN, IRREGULAR, DENSE] = [0, 1, 2]
/** The places in the record of one rate. Its last three values follow them. */
const [TOTAL, VARIANCE, GROSS, PEAK, VALUES] = [0, 1, 2, 3, 4]

/** A rate, which is 0 after `until`. */
export interface Rate {
  readonly read: () => number
  readonly until: number
}

/** The integral of a rate up to the present. */
export interface Integral {
  readonly value: number
  /** An estimate of the error of sampling. */
  readonly error: number
  /** The integral of its size. */
  readonly gross: number
  /** While even samples last, the most that one interval may hold. */
  readonly largest: number
}

/** A number between 0 and 1 that is fixed by a count, but follows no pattern. */
function scattered(count: number): number {
  const mix = (bits: number): number => Math.imul(bits ^ (bits >>> 16), 0x45d9f3b)
  return (mix(mix(mix(count + 1))) >>> 0) / 2 ** 32
}

export class Quadrature {
  /** The even interval that resolves the rates, in the root's steps. It is 0 if there is none. */
  private readonly even: number
  private readonly schedule: Float64Array
  private readonly records: readonly Float64Array[]
  private readonly end: number
  private readonly times = new Float64Array(WINDOW)
  private readonly values = new Float64Array(WINDOW)

  /** `samplings` are those of the system and of its copies. */
  constructor(
    private readonly clock: SystemClock,
    private readonly samplings: readonly Sampling[],
    private readonly rates: readonly Rate[],
    store: Store,
  ) {
    const [{ fastest, fewestSteps = 1 }] = samplings
    this.schedule = store.numbers(`${clock.plugin}, times of samples`, TIMES + KEPT)
    this.records = rates.map((_, n) => store.numbers(`${clock.plugin}, rate ${n + 1}`, VALUES + KEPT))
    this.end = Math.max(...rates.map(({ until }) => until))
    const period = fastest ? (2 * Math.PI) / (fastest * clock.step) : 0
    const resolving = Math.min(period, Math.max(fewestSteps, Math.min(LONGEST_EVEN, OF_PERIOD * period)))
    const multiples = Math.min(Math.ceil(samplings[0].steps() / fewestSteps), Math.floor(resolving / fewestSteps))
    this.even = Math.floor(multiples * fewestSteps * this.share + 1e-9)
  }

  /** The count of the root's steps at which the next sample is due. */
  get due(): number {
    return this.schedule[NEXT] || Infinity
  }

  /** Whether the samples may miss something. */
  get isSparse(): boolean {
    return this.schedule[MODE] === IRREGULAR
  }

  /** Samples every step from here on. */
  makeDense(): void {
    this.schedule[MODE] = DENSE
    if (this.schedule[NEXT]) this.schedule[NEXT] = this.clock.root.count + 1
  }

  take(): void {
    const { schedule, records, times, values } = this
    const first = this.loadTimes()
    for (let n = 0; n < records.length; n++) {
      const record = records[n]
      this.loadValues(n)
      // The interval before the last has both its neighbours only now.
      if (first <= 1) {
        record[TOTAL] += this.over(1, first)
        if (schedule[MODE] !== EVEN) record[VARIANCE] += this.doubt(first) ** 2
      }
      if (first <= 2) record[GROSS] += (times[3] - times[2]) * Math.abs(values[3])
      record[PEAK] = Math.max(record[PEAK], Math.abs(values[3]))
      for (let k = 0; k < KEPT; k++) record[VALUES + k] = values[k + 1]
    }
    for (let k = 0; k < KEPT; k++) schedule[TIMES + k] = times[k + 1]
    schedule[TAKEN] = Math.min(KEPT, schedule[TAKEN] + 1)
    schedule[NEXT] = first <= 1 && times[1] > this.end ? 0 : this.clock.root.count + this.interval()
  }

  /** It leaves no trace. */
  integrals(): Integral[] {
    const { times, values } = this
    const isFresh = this.schedule[TIMES + KEPT - 1] === this.clock.time
    const first = this.loadTimes(isFresh)
    return this.records.map((record, n) => {
      this.loadValues(n, isFresh)
      const pending = (first <= 1 ? this.over(1, first) : 0) + (first <= 2 ? this.over(2, first) : 0)
      const longest = first <= 1 ? Math.max(times[2] - times[1], times[3] - times[2]) : times[3] - times[first]
      const largest =
        this.schedule[NEXT] && this.schedule[MODE] === EVEN ? longest * Math.max(record[PEAK], Math.abs(values[3])) : 0
      const last = Math.abs(pending - (first <= 1 ? this.trapezoid(1) : 0) - (first <= 2 ? this.trapezoid(2) : 0))
      const error = last + Math.abs(this.doubt(first)) + Math.sqrt(record[VARIANCE])
      return { value: record[TOTAL] + pending, error, gross: record[GROSS], largest }
    })
  }

  /** The system's step, in steps of its root. */
  private get share(): number {
    return this.clock.step / this.clock.root.step
  }

  /** Fills the window with the kept times and the present one. Returns the first place that holds a sample. */
  private loadTimes(isFresh = false): number {
    const { times, schedule, samplings, clock } = this
    for (let k = 0; k < KEPT; k++) times[k] = schedule[TIMES + k]
    times[KEPT] = clock.time
    if (!isFresh && clock.time <= this.end) for (const sampling of samplings) sampling.before?.()
    return KEPT - schedule[TAKEN]
  }

  private loadValues(n: number, isFresh = false): void {
    const { values } = this
    const { read, until } = this.rates[n]
    for (let k = 0; k < KEPT; k++) values[k] = this.records[n][VALUES + k]
    values[KEPT] = isFresh ? values[KEPT - 1] : this.clock.time <= until ? read() : 0
  }

  private trapezoid(from: number): number {
    return ((this.times[from + 1] - this.times[from]) * (this.values[from] + this.values[from + 1])) / 2
  }

  /** f″ at a place in the window, for an interval of some length beside it. NaN where the samples do not tell. */
  private curvature(at: number, length: number, first: number): number {
    const { times, values } = this
    if (at <= first || at >= KEPT) return Number.NaN
    const [before, after] = [times[at] - times[at - 1], times[at + 1] - times[at]]
    if (!(UNLIKE * Math.min(before, after) > length)) return Number.NaN
    return (2 * ((values[at + 1] - values[at]) / after - (values[at] - values[at - 1]) / before)) / (before + after)
  }

  /** The integral over the interval that starts at a place in the window. */
  private over(from: number, first: number): number {
    const length = this.times[from + 1] - this.times[from]
    const left = this.curvature(from, length, first)
    const right = this.curvature(from + 1, length, first)
    const curvature = Number.isNaN(left + right) ? left || right || 0 : (left + right) / 2
    return this.trapezoid(from) - (length ** 3 * curvature) / 12
  }

  /** The error of the middle interval, were the samples noise. It overstates that of a smooth rate. A single step has none. */
  private doubt(first: number): number {
    const length = this.times[2] - this.times[1]
    if (length < 1.5 * this.clock.step) return 0
    return (length ** 3 * (this.curvature(2, length, first) - this.curvature(1, length, first))) / 4 || 0
  }

  private interval(): number {
    const { schedule, even } = this
    const { count } = this.clock.root
    if (schedule[MODE] === DENSE) return 1
    const [sampling] = this.samplings
    const { fewestSteps = 1, earlySamples = 0 } = sampling
    const affordable = sampling.steps() * this.share
    const early = (count + 1) / earlySamples
    const { finest, toEdge } = this.demandsOfSpans()
    const mean = Math.min(affordable, early, finest)
    const worth = count < FEW * even ? WORTH_OF_FEW : WORTH
    if (schedule[MODE] === EVEN && worth * even >= mean && even >= 1) return even - (count % even)
    schedule[MODE] = IRREGULAR
    if (schedule[LEFT] === 0 || (1 - JITTER) * schedule[INTERVAL] > finest) {
      const shortest = Math.max(Math.ceil(fewestSteps * this.share), (1 - JITTER) * mean)
      schedule[INTERVAL] = Math.round(shortest * (1 + ((2 * JITTER) / (1 - JITTER)) * scattered(count)))
      // Series of one length would all start at the same phase of a period that divides it.
      const length = mean === early ? Math.min(SERIES, earlySamples) : SERIES
      schedule[LEFT] = Math.ceil(length * (0.5 + scattered(-count)))
    }
    schedule[LEFT] -= 1
    return Math.max(1, Math.min(schedule[INTERVAL], toEdge))
  }

  /** The longest mean interval that resolves the present spans, and the steps to the next one's end. */
  private demandsOfSpans(): { finest: number; toEdge: number } {
    const { count, step } = this.clock.root
    let [finest, toEdge] = [Infinity, Infinity]
    for (const span of this.samplings[0].spans ?? []) {
      const [start, end] = [Math.floor(Math.max(0, span.start) / step), Math.floor(span.end / step)]
      if (count >= start && count < end) finest = Math.min(finest, (end - start) / PER_SPAN)
      const edge = span.start > 0 && count <= start + EDGE ? start : end
      if (count <= edge + EDGE) toEdge = Math.min(toEdge, edge - EDGE - count)
    }
    return { finest, toEdge }
  }
}
