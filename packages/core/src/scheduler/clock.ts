import { attribute, PsiluxError } from '../errors.ts'
import type { Units } from '../units/units.ts'

/** The time of one system, and the way to move it on. */
export interface Clock {
  /** The time step. Known from `prepare` on, since it depends on the other systems. */
  readonly step: number
  /** The steps taken. It is declared state, so it rolls back. */
  readonly count: number
  /** `count × step`; never an accumulated sum. */
  readonly time: number
  /** Once all is set up: whether another plugin works round each of its steps. */
  readonly isFollowed?: boolean
  /** Takes steps. Only the scheduler, or the one clock that drives this one, may call it. */
  advance(steps: number): void
}

/** What a system says of its step. */
export interface StepWish {
  /** The user's choice, which is kept exactly. */
  readonly given?: number
  /** The longest step that the system would pick for itself. It may get a shorter one, to fit the others. */
  readonly preferred: number
  /** The stability limit. A given step beyond it is refused. */
  readonly limit?: number
  /** True if its own motion is exact at any step. Coupled to a slower clock, it then takes up to 25 times what it prefers. */
  readonly isExact?: boolean
}

/** How a plugin takes part in time. */
export interface ClockOptions {
  /**
   * A step of its own, or the clocks that it drives: it then steps with the slowest, and the scheduler leaves them to it.
   * A function is called once, when every plugin is set up, for a step that depends on what others have added.
   */
  readonly step: StepWish | (() => StepWish) | readonly Clock[]
  /** For a clock that drives others: the wishes that replace theirs, where their coupling needs shorter steps. */
  readonly restrain?: (wishOf: (clock: Clock) => StepWish) => ReadonlyMap<Clock, StepWish>
  /** The most steps that `advance` takes in one call. Default: 1. */
  readonly batch?: number
  /** Takes steps, starting from the clock's present time. */
  readonly advance: (steps: number) => void
}

/** The scheduler's side of a clock. */
export class SystemClock implements Clock {
  wish: StepWish | undefined
  readonly driven: readonly SystemClock[] = []
  driver: SystemClock | undefined
  /** The step in ticks of the scheduler. */
  period = 0
  /** What other plugins do before each step, and after it. */
  readonly before: (() => void)[] = []
  readonly after: (() => void)[] = []
  /** The clocks of its plugin's copies, which step whenever it does. */
  readonly copies: SystemClock[] = []
  private settled = Number.NaN

  constructor(
    readonly plugin: string,
    private readonly options: ClockOptions,
    private readonly counter: Float64Array,
    private readonly units: Units,
  ) {
    const { step } = options
    if ('preferred' in step) this.wish = this.stable(step)
    if (!Array.isArray(step)) return
    this.driven = step as readonly SystemClock[]
    for (const clock of this.driven) {
      if (clock.driver) {
        const problem = `${clock.plugin} is already stepped by ${clock.driver.plugin}.`
        throw new PsiluxError({ code: 'unsupported', problem, remedy: 'Give each system to one coupler only.' })
      }
      clock.driver = this
    }
  }

  get step(): number {
    if (!Number.isNaN(this.settled)) return this.settled
    throw new PsiluxError({
      code: 'misuse',
      problem: 'The time step is not known during setup.',
      remedy: 'Read it in prepare.',
    })
  }

  get count(): number {
    return this.counter[0]
  }

  get time(): number {
    return this.counter[0] * this.settled
  }

  get isFollowed(): boolean {
    return this.before.length + this.after.length > 0
  }

  /** The clock whose steps commit this one's. */
  get root(): SystemClock {
    return this.driver?.root ?? this
  }

  /** Whether it takes several steps in one call, with nothing else to do between them. */
  get isBatched(): boolean {
    return (this.options.batch ?? 1) > 1 && this.before.length + this.after.length + this.copies.length === 0
  }

  /** Asks for a wish that had to wait for the other plugins. */
  completeWish(): void {
    try {
      if (typeof this.options.step === 'function') this.wish = this.stable(this.options.step())
      for (const copy of this.copies) copy.completeWish()
      const wishes = this.options.restrain?.((clock) => (clock as SystemClock).wish ?? { preferred: Infinity })
      for (const clock of this.driven) if (clock.wish) clock.wish = wishes?.get(clock) ?? clock.wish
    } catch (error) {
      throw attribute(error, this.plugin)
    }
  }

  /** Takes a step as if the user had given it, unless the user has given one. */
  prefer(step: number): void {
    if (this.wish) this.wish = this.stable({ ...this.wish, given: this.wish.given ?? step })
  }

  settle(step: number): void {
    this.settled = step
    for (const copy of this.copies) copy.settle(step)
  }

  /** Sets this clock, and those that it drives, as if that many steps had been taken. */
  skipTo(count: number): void {
    this.counter[0] = count
    for (const copy of this.copies) copy.skipTo(count)
    for (const clock of this.driven) clock.skipTo((count * this.period) / clock.period)
  }

  advance(steps: number): void {
    const { before, after, copies } = this
    const batch = this.isFollowed ? 1 : (this.options.batch ?? 1)
    try {
      for (let left = steps; left > 0; left -= batch) {
        const now = Math.min(left, batch)
        for (let n = 0; n < before.length; n++) before[n]()
        this.options.advance(now)
        this.counter[0] += now
        for (let n = 0; n < copies.length; n++) copies[n].advance(now)
        for (let n = 0; n < after.length; n++) after[n]()
      }
    } catch (error) {
      throw attribute(error, this.plugin)
    }
  }

  private stable(step: StepWish): StepWish {
    if (step.given === undefined || step.limit === undefined || step.given <= step.limit * (1 + 1e-12)) return step
    throw new PsiluxError({
      code: 'unstable-step',
      problem: `A step of ${this.units.format(step.given, 'time')} is unstable: the limit is ${this.units.format(step.limit, 'time')}.`,
      remedy: 'Give a step below the limit, or leave it out to get a stable one.',
      value: step.given,
      limit: step.limit,
    })
  }
}

/** The largest of 1, 2 or 5 times a power of ten that is not above `step`, so that round times fall on steps. */
export function roundStep(step: number): number {
  const exponent = Math.floor(Math.log10(step))
  return [5, 2, 1, 0.5].map((digit) => Number(`${digit}e${exponent}`)).find((round) => round <= step) as number
}
