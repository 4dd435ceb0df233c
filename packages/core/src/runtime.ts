import type { BackendName } from '@psilux/kernels'
import { isObservable, Observable, Subject } from 'rxjs'
import { Consensus } from './consensus.ts'
import { describe } from './describe.ts'
import { PsiluxError } from './errors.ts'
import type { EnergyBalance } from './ledger/balance.ts'
import { optionsOf, parseOptions, resolvePart } from './options/options.ts'
import type { Part } from './options/part.ts'
import type { Host } from './plugins/host.ts'
import type { Meter } from './plugins/measurable.ts'
import type { Measurable, Plugin } from './plugins/plugin.ts'
import type { SystemClock } from './scheduler/clock.ts'
import { nextTurn, type Scheduler } from './scheduler/scheduler.ts'
import { everyStep, type Schedule, scheduleContract } from './scheduler/schedules.ts'
import { catchObserverErrors } from './scheduler/stream.ts'
import { emptySeries } from './series.ts'
import type { Progress, RunOptions, RunResult, Sample, Series, Simulation, Tick } from './simulation.ts'
import type { Composition } from './state/composition.ts'
import type { Tape } from './state/tape.ts'
import type { Dimension } from './units/dimensions.ts'
import type { Units } from './units/units.ts'

const misuse = (problem: string, remedy: string): PsiluxError => new PsiluxError({ code: 'misuse', problem, remedy })

const runOptions = optionsOf(({ z, quantity }) => ({
  until: quantity('time', 'non-negative'),
  stopOn: z.custom<Observable<unknown>>(isObservable, 'Pass an RxJS stream').optional(),
  signal: z.instanceof(AbortSignal).optional(),
}))

const DISPOSALS_PER_TURN = 16
let disposals = 0

/** The simulation that `compose` returns. */
export class Runtime implements Simulation {
  readonly units: Units
  readonly backend: BackendName
  readonly threads: number
  readonly progress: Observable<Progress>
  private readonly consensus: Consensus
  private readonly tape: Tape | undefined
  private readonly reports = new Subject<Progress>()
  private readonly observerErrors: unknown[] = []
  private running: Promise<unknown> | undefined
  /** Why no more steps can be taken. */
  private ended: { readonly error: unknown } | undefined
  private disposed = false
  private readonly fail = (error: unknown): void => {
    this.observerErrors.push(error)
  }

  constructor(
    private readonly host: Host,
    private readonly scheduler: Scheduler,
    taping?: { readonly tape: Tape; readonly composition: Composition },
  ) {
    const tape = taping?.tape
    this.tape = tape
    this.consensus = new Consensus(host.engine.transport)
    const skipped = taping?.tape.attach({
      get ticks() {
        return scheduler.ticks
      },
      steps: host.clocks.map(({ step }) => step),
      versions: host.versions,
      arrays: host.state.stored(),
      composition: taping.composition,
      upgrade: (earlier) => host.state.upgrade(tape?.earlier?.versions ?? {}, earlier),
      verify: () => {
        if (this.ended) throw this.ended.error
        scheduler.inspect()
      },
    })
    scheduler.skip(skipped ?? 0, () => tape?.restore())
    this.units = host.units
    this.backend = host.engine.backend
    this.threads = host.engine.threads
    this.progress = catchObserverErrors(this.reports, this.fail)
  }

  get time(): number {
    return this.scheduler.roots[this.scheduler.roots.length - 1].time
  }

  /** The ledger's balance at the end of a recent run. Asking for it is no measurement, so no tape hears of it. */
  get latestBalance(): EnergyBalance | undefined {
    return this.host.books.latest
  }

  async run(options: RunOptions): Promise<RunResult> {
    const { until, stopOn, signal } = parseOptions(runOptions, options, this.units)
    if (this.ended) throw this.ended.error
    if (this.running) throw misuse('The simulation is already running.', 'Await one run before starting the next.')
    const end = this.scheduler.endAt(until)
    if (end < this.scheduler.ticks || !Number.isSafeInteger(end)) {
      throw new PsiluxError({
        code: 'invalid-option',
        problem: `A run cannot go from ${this.units.format(this.time, 'time')} to ${this.units.format(until, 'time')}.`,
        remedy:
          end < this.scheduler.ticks ? '"until" counts from time 0; give a later time.' : 'Check the unit of "until".',
        value: until,
      })
    }
    let stopped = false
    const stop = stopOn?.subscribe({
      next: () => {
        stopped = true
      },
      error: this.fail,
    })
    const { consensus } = this
    const shouldStop = (): boolean => {
      if (this.isOutOfStep) this.throwObserverError()
      return consensus.any(stopped || this.disposed || this.observerErrors.length > 0 || signal?.aborted === true)
    }
    const report = this.reporter(end)
    try {
      // The first step waits for a microtask, so that an observer finds the simulation marked as running.
      this.running = Promise.resolve()
        .then(report)
        .then(() => this.scheduler.run(end, { shouldStop, report, now: () => consensus.now() }))
      await this.running
      report()
    } catch (error) {
      this.ended = { error }
      throw error
    } finally {
      this.running = undefined
      stop?.unsubscribe()
    }
    this.throwObserverError()
    if (this.scheduler.ticks === end) return { reason: 'time', time: this.time }
    if (consensus.any(signal?.aborted === true))
      throw signal?.reason ?? new DOMException('Another rank was aborted.', 'AbortError')
    if (!consensus.any(stopped)) throw misuse('The simulation was disposed of while it ran.', 'Await the run first.')
    return { reason: 'condition', time: this.time }
  }

  measure<Value>(measurable: Measurable<Value>): Value {
    return this.reader(measurable)()
  }

  observe<Value>(measurable: Measurable<Value>, schedule: Part<Schedule>): Observable<Sample<Value>> {
    const read = this.reader(measurable)
    const sample = ({ count, time }: SystemClock, ahead?: number): Sample<Value> => {
      const value = read(ahead)
      if (typeof value === 'number' && !Number.isFinite(value)) this.scheduler.inspect()
      return { step: count, time, value }
    }
    return this.stream(measurable.plugin, schedule, sample, this.host.meter(measurable).preview)
  }

  record<Value>(measurable: Measurable<Value>, schedule: Part<Schedule>): Series<Value> {
    const samples = this.observe(measurable, schedule)
    const series = emptySeries<Value>(
      this.units,
      this.dimensionOf(measurable),
      this.host.meter(measurable).stepOfShears,
    )
    samples.subscribe(({ time, value }) => {
      series.times.push(time)
      series.values.push(value)
    })
    return series
  }

  ticks(plugin: Plugin): Observable<Tick> {
    return this.stream(plugin, everyStep(), ({ count, time }) => ({ step: count, time }))
  }

  dimensionOf(measurable: Measurable<unknown>): Dimension {
    return this.host.dimensionOf(measurable)
  }

  describe(): string {
    return describe(this.host)
  }

  async dispose(): Promise<void> {
    if (this.disposed) return
    this.disposed = true
    await this.running?.catch(() => undefined)
    this.reports.complete()
    this.ended = { error: misuse('The simulation has been disposed of.', 'Compose a new one.') }
    await this.host.dispose()
    // What weak references point to, as inversify's do, is kept until the event loop turns.
    if (++disposals % DISPOSALS_PER_TURN === 0) await nextTurn()
    this.throwObserverError()
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose()
  }

  /** An observer that failed may have left other MPI ranks in the middle of a measurement, so nothing more is sent. */
  private get isOutOfStep(): boolean {
    return this.host.engine.transport !== undefined && this.observerErrors.length > 0
  }

  private throwObserverError(): void {
    if (this.observerErrors.length > 0) throw this.observerErrors.splice(0)[0]
  }

  private reporter(end: number): () => void {
    const [began, from] = [performance.now(), this.scheduler.ticks]
    return () => {
      if (this.isOutOfStep) return
      const fraction = end === from ? 1 : (this.scheduler.ticks - from) / (end - from)
      const elapsedSeconds = (performance.now() - began) / 1000
      const remainingSeconds = fraction > 0 ? elapsedSeconds * (1 / fraction - 1) : Number.NaN
      this.reports.next({ time: this.time, fraction, elapsedSeconds, remainingSeconds })
    }
  }

  /** A function that measures now or, given how many steps ahead of its last look that is, by the preview. */
  private reader<Value>(measurable: Measurable<Value>): (ahead?: number) => Value {
    const identity = this.host.identify(measurable)
    if (this.ended) throw this.ended.error
    // Setting a measurement up may read the state.
    this.scheduler.catchUp()
    const meter = this.host.meter(measurable)
    const { packing } = measurable.definition
    const { tape, scheduler } = this
    const take = (ahead?: number): Value => {
      const preview = ahead === undefined ? undefined : meter.preview?.()
      if (preview) return preview.after(ahead as number)
      scheduler.catchUp()
      return meter()
    }
    if (!tape) return take
    const taped = <Kept>(keep: () => Kept): Kept => tape.measure(identity, scheduler.isAhead ? undefined : keep)
    return (ahead) => (packing ? packing.unpack(taped(() => packing.pack(take(ahead)))) : taped(() => take(ahead)))
  }

  private stream<Item>(
    plugin: Plugin,
    when: Part<Schedule>,
    item: (clock: SystemClock, ahead?: number) => Item,
    preview?: Meter<unknown>['preview'],
  ): Observable<Item> {
    const clock = this.host.hosted(plugin).clock ?? this.scheduler.roots[0]
    const schedule = resolvePart(when, scheduleContract, this.units)
    const items = new Observable<Item>((subscriber) => {
      subscriber.add(this.reports.subscribe({ complete: () => subscriber.complete() }))
      const publish = (ahead?: number): void => {
        if (!this.isOutOfStep) subscriber.next(item(clock, ahead))
      }
      return this.scheduler.book(clock, schedule, publish, preview)
    })
    return catchObserverErrors(items, this.fail)
  }
}

/** For a report: the ledger's balance at the end of a simulation's recent run, if it has one. */
export const latestBalance = (sim: Simulation): EnergyBalance | undefined =>
  sim instanceof Runtime ? sim.latestBalance : undefined
