import type { Books } from '../ledger/books.ts'
import type { Preview } from '../plugins/measurable.ts'
import type { Guard, Timeline } from '../state/guard.ts'
import type { SystemClock } from './clock.ts'
import type { Schedule } from './schedules.ts'

/** The guard looks at the state after this many steps of the slowest system, and when a run ends. */
const GUARD_PERIOD = 256
/** The event loop gets a turn about this often. */
const TURN_MS = 50
/** Large grids are tiled over this many steps at once, which is worth a longer wait for the turn. */
const TILED_STEPS = 8
const LONGEST_TURN_MS = 2000
/** A schedule with longer gaps than this many steps cuts few tiles, and needs no preview. */
const LONGEST_PREVIEWED_GAP = 2 * TILED_STEPS
/** All previews together may take this share of what they save. */
const MOST_PREVIEW_COST = 0.5

interface Appointment {
  readonly root: SystemClock
  readonly schedule: Schedule
  /** Is told how many steps ahead its preview has to look, if that is to be used. */
  readonly publish: (ahead?: number) => void
  readonly preview: (() => Preview<unknown> | undefined) | undefined
  /** In ticks. */
  due: number
}

/** How a run is steered from outside. */
export interface Steering {
  /** Asked after each publication. */
  shouldStop(): boolean
  /** Called before each turn of the event loop. */
  report(): void
  /** The wall time in milliseconds, which paces the run. */
  now(): number
}

/** Stops at multiples of powers of two coincide, and so do not cut each other's tiles. */
const nextMultiple = (now: number, of: number): number => (Math.floor(now / of) + 1) * of

/** Lets the event loop turn. */
export const nextTurn = (): Promise<void> =>
  new Promise((resolve) => (typeof setImmediate === 'function' ? setImmediate(resolve) : setTimeout(resolve)))

/** Steps the systems in whole ticks, each at its own rate, and stops wherever a schedule needs their state. */
export class Scheduler implements Timeline {
  /** The clocks that no other drives, slowest first. */
  readonly roots: readonly SystemClock[]
  private appointments: readonly Appointment[] = []
  private now = 0
  private soundAt: number | undefined
  /** The steps of the fastest root between two looks at the wall clock. */
  private stride = 1
  /** While time runs ahead of the steps, on previews: the count that the only root has really reached. */
  private reached: number | undefined
  private skipping: { readonly until: number; readonly restore: () => void } | undefined

  constructor(
    private readonly clocks: readonly SystemClock[],
    private readonly guard: Guard,
    private readonly books: Books,
  ) {
    this.roots = clocks.filter((clock) => !clock.driver).sort((a, b) => b.period - a.period)
  }

  /** The ticks gone by. */
  get ticks(): number {
    return this.now
  }

  /** Whether the state is not that of the present time, since steps are being skipped. */
  get isAhead(): boolean {
    return this.skipping !== undefined && this.now > 0
  }

  /** Lets time pass without steps up to a tick, and has the state filled in there. */
  skip(until: number, restore: () => void): void {
    if (until > 0) this.skipping = { until, restore }
  }

  clockOf(plugin: string): SystemClock {
    return this.clocks.find((clock) => clock.plugin === plugin) ?? this.roots[0]
  }

  /** Calls `publish` at each committed step of a clock that the schedule names, until the returned function is called. */
  book(
    clock: SystemClock,
    schedule: Schedule,
    publish: Appointment['publish'],
    preview?: Appointment['preview'],
  ): () => void {
    const { root } = clock
    const due = schedule.next(Math.ceil(this.now / root.period), root.step) * root.period
    const appointment = { root, schedule, publish, preview: clock === root ? preview : undefined, due }
    this.appointments = [...this.appointments, appointment]
    return () => {
      appointment.due = Infinity
      this.appointments = this.appointments.filter((other) => other !== appointment)
    }
  }

  /** The first tick from a time on at which all systems have finished a step. */
  endAt(time: number): number {
    const { period, step } = this.roots[0]
    return Math.ceil(time / step - 1e-6) * period
  }

  /** Runs to a tick, or until told to stop. Either way all systems end at one time, in a state found sound. */
  async run(end: number, steering: Steering): Promise<void> {
    const slowest = this.roots[0].period
    this.inspect()
    if (!this.skipping) this.books.open()
    this.publish()
    let turned = steering.now()
    let before = turned
    let last = end
    for (;;) {
      if (steering.shouldStop()) last = Math.min(last, Math.ceil(this.now / slowest) * slowest)
      if (this.now >= last) break
      const inspectAt = nextMultiple(this.now, GUARD_PERIOD * slowest)
      const paceAt = nextMultiple(this.now, this.stride * this.roots[this.roots.length - 1].period)
      const target = this.nextStop(Math.min(last, paceAt, this.skipping?.until ?? inspectAt), steering)
      this.advanceTo(target)
      if (target === inspectAt || target === last) this.inspect()
      this.heedLedger()
      this.publish()
      const after = steering.now()
      const patience = this.stride <= TILED_STEPS ? LONGEST_TURN_MS : TURN_MS
      if (after - before > patience) this.stride = Math.ceil(this.stride / 2)
      else if (target === paceAt && after - before < (this.stride < TILED_STEPS ? patience / 2 : TURN_MS / 4))
        this.stride *= 2
      before = after
      if (after - turned < TURN_MS) continue
      steering.report()
      await nextTurn()
      turned = before = steering.now()
    }
    this.inspect()
    if (!this.skipping) this.books.review(this.roots[this.roots.length - 1])
    this.heedLedger()
  }

  /** Has the guard look now, unless it already has at this tick. */
  inspect(): void {
    this.catchUp()
    if (this.soundAt === this.now || this.skipping) return
    const since = this.now - (this.soundAt ?? this.now)
    const now = this.now
    this.now -= since
    this.guard.check(this, Math.ceil(since / this.roots[this.roots.length - 1].period))
    this.now = this.soundAt = now
  }

  creep(): void {
    this.advanceTo(this.now + this.roots[this.roots.length - 1].period)
  }

  /** Takes the steps that previews have let pass. Whatever reads the state in the middle of a run must call it first. */
  catchUp(): void {
    if (this.reached !== undefined) this.advanceTo(this.now)
  }

  /** The next tick at which the state is needed, up to a bound. What falls due before it is published from previews. */
  private nextStop(bound: number, steering: Steering): number {
    const first = this.firstDue(bound)
    const window = first < bound ? this.previewWindow(bound) : undefined
    if (!window) return first
    const [root] = this.roots
    const start = root.count
    for (const one of window.previewed) one.preview?.()?.look(window.end / root.period - start)
    for (let due = first; due < window.end; due = this.firstDue(window.end)) {
      this.reached ??= root.count
      this.now = due
      root.skipTo(due / root.period)
      this.publish(window.previewed, root.count - start)
      if (steering.shouldStop()) return due
    }
    return window.end
  }

  private firstDue(bound: number): number {
    let first = bound
    for (const { due } of this.appointments) first = Math.min(first, Math.max(due, this.now))
    return first
  }

  /** The rest of a tile in time, up to a bound, if all that falls due in it has a preview and those are worth their work. */
  private previewWindow(bound: number): { end: number; previewed: Appointment[] } | undefined {
    const [root] = this.roots
    if (this.roots.length > 1 || this.skipping || !root.isBatched) return undefined
    const { period, step } = root
    let end = Math.min(bound, nextMultiple(this.now, TILED_STEPS * period), this.books.nextVisit(root) * period)
    for (const { due, preview, schedule } of this.appointments) {
      if (due >= end) continue
      const isFrequent = preview && schedule.next(due / period + 1, step) - due / period <= LONGEST_PREVIEWED_GAP
      const depth = (isFrequent && due > this.now && preview()?.depth) || 0
      end = Math.min(end, Math.max(due, this.now + depth * period))
    }
    if (end <= this.now + period) return undefined
    const previewed = this.appointments.filter(({ due }) => due < end)
    const cost = previewed.reduce((sum, { preview }) => sum + (preview?.()?.cost ?? Infinity), 0)
    return previewed.length > 0 && cost < MOST_PREVIEW_COST ? { end, previewed } : undefined
  }

  private advanceTo(target: number): void {
    const { skipping } = this
    if (this.reached !== undefined) this.roots[0].skipTo(this.reached)
    this.reached = undefined
    for (const root of this.roots) {
      const count = Math.floor(target / root.period)
      if (skipping) root.skipTo(count)
      else this.step(root, count)
    }
    this.now = target
    if (target !== skipping?.until) return
    skipping.restore()
    this.skipping = undefined
    this.inspect()
    this.books.open()
  }

  /** Takes a root to a count of steps, and shows it to the ledger on the way. */
  private step(root: SystemClock, count: number): void {
    while (root.count < count) {
      const visit = this.books.nextVisit(root)
      root.advance(Math.min(count, visit) - root.count)
      if (root.count === visit) this.books.visit(root)
    }
  }

  /** The guard speaks first, since it can name the very cell and step. */
  private heedLedger(): void {
    if (!this.books.fault) return
    this.inspect()
    this.books.note()
    throw this.books.fault
  }

  private publish(previewed?: readonly Appointment[], ahead?: number): void {
    for (const appointment of this.appointments) {
      if (appointment.due > this.now) continue
      const { root, schedule } = appointment
      appointment.due = schedule.next(root.count + 1, root.step) * root.period
      appointment.publish(previewed?.includes(appointment) ? ahead : undefined)
    }
  }
}
