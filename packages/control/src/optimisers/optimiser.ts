import { brief, catchObserverErrors, optionsOf, PsiluxError, parseOptions, Units } from '@psilux/core'
import type { Candidate, Minimiser } from '@psilux/numerics'
import { type Observable, Subject } from 'rxjs'
import type { Iteration, Optimisation, OptimisationResult, OptimiseOptions, OptimiserStorage } from './optimisation.ts'
import { type Ledger, loadLedger, saveLedger } from './stored-state.ts'

const SAVE_MS = 2000
/** The event loop gets a turn about this often, so that Ctrl-C is heard. */
const TURN_MS = 50

/** What an optimiser works on. */
export interface Problem<Result> {
  /** All that must be equal for a stored state to belong to this problem, as far as it can be written down. */
  readonly identity: unknown
  readonly search: Minimiser
  /** The cost that is good enough. Without one, the search goes on while it gains. */
  readonly goal?: number
  readonly maxIterations: number
  /** What could help a search that stalls short of its goal. */
  readonly advice: string
  guess(): readonly number[]
  /** If the search cannot leave its first state: another point to start from, or an error. */
  inspect(state: Candidate): readonly number[] | undefined
  /** The evaluations of the cost since this was last asked. */
  spent(): number
  /** Lengthy work that comes before all else, in parts that say what they are. */
  prepare?(): Iterable<string>
  /** Whether a stored state's cost is what this problem gives. */
  confirms?(state: Candidate): boolean
  /** Whether the costs so far have stopped falling, for a search that does not end by itself. */
  stagnates?(costs: readonly number[]): boolean
  /** Hears of the end. */
  finish?(result: Result, state: Candidate): void
  result(state: Candidate, common: OptimisationResult): Result
}

const runOptions = optionsOf(({ z }) => ({
  signal: z.instanceof(AbortSignal).optional(),
  storage: z
    .custom<OptimiserStorage>(
      (given) => typeof Object(given).save === 'function',
      'Pass one, such as fileStorage(path)',
    )
    .optional(),
}))

/** Runs a search: its stream, its end, its interruption and its stored state. */
export class Optimiser<Result extends OptimisationResult> implements Optimisation<Result> {
  readonly iterations: Observable<Iteration>
  readonly status: Observable<string>
  private readonly notes = new Subject<string>()
  private readonly steps = new Subject<Iteration>()
  private readonly observerErrors: unknown[] = []
  private ledger: Ledger | undefined
  private isRunning = false
  private turnedAt = 0

  constructor(private readonly problem: Problem<Result>) {
    const fail = (error: unknown): number => this.observerErrors.push(error)
    this.iterations = catchObserverErrors(this.steps, fail)
    this.status = catchObserverErrors(this.notes, fail)
  }

  async run(options?: OptimiseOptions): Promise<Result> {
    const { signal, storage } = parseOptions(runOptions, options, new Units('SI'))
    if (this.isRunning) throw misuse('The optimisation is already running.', 'Await one run before starting the next.')
    this.isRunning = true
    try {
      await this.iterate(await this.begin(signal, storage), signal, storage)
    } finally {
      this.isRunning = false
      if (storage && this.ledger) await saveLedger(storage, this.problem.identity, this.ledger)
    }
    const result = this.best()
    this.problem.finish?.(result, (this.ledger as Ledger).state)
    this.steps.complete()
    this.notes.complete()
    await this.pause()
    return result
  }

  best(): Result {
    if (!this.ledger) throw misuse('The optimisation has not begun.', 'Run it first.')
    const { state, costs, evaluations } = this.ledger
    return this.problem.result(state, { cost: state.cost, costs: [...costs], evaluations, ...this.ending(this.ledger) })
  }

  private async begin(signal?: AbortSignal, storage?: OptimiserStorage): Promise<Ledger> {
    const { problem } = this
    signal?.throwIfAborted()
    const stored = storage && !this.ledger ? await loadLedger(storage, problem.identity) : undefined
    this.turnedAt = performance.now()
    for (const note of problem.prepare?.() ?? []) {
      this.notes.next(note)
      await this.pause(signal)
    }
    if (stored && problem.confirms?.(stored.ledger.state) === false) throw stored.mismatch
    this.ledger ??= stored?.ledger
    problem.spent()
    if (this.ledger) return this.ledger
    let state = await problem.search.start(problem.guess())
    for (let other = problem.inspect(state); other; other = problem.inspect(state))
      state = await problem.search.start(other)
    this.ledger = { state, costs: [], evaluations: 0, exhausted: false }
    this.record(this.ledger, state)
    return this.ledger
  }

  private async iterate(ledger: Ledger, signal?: AbortSignal, storage?: OptimiserStorage): Promise<void> {
    const { problem } = this
    for (let savedAt = Number.NEGATIVE_INFINITY; this.ending(ledger).reason === 'unfinished'; ) {
      if (storage && performance.now() - savedAt > SAVE_MS) {
        await saveLedger(storage, problem.identity, ledger)
        savedAt = performance.now()
      }
      await this.pause(signal)
      const next = await problem.search.iterate(ledger.state)
      if (next) this.record(ledger, next)
      ledger.evaluations += problem.spent()
      ledger.exhausted = !next
    }
  }

  private record(ledger: Ledger, state: Candidate): void {
    ledger.state = state
    ledger.evaluations += this.problem.spent()
    ledger.costs.push(state.cost)
    this.notes.next(`iteration ${ledger.costs.length - 1}, cost ${brief(state.cost, 4)}`)
    this.steps.next({ iteration: ledger.costs.length - 1, cost: state.cost, evaluations: ledger.evaluations })
  }

  private async pause(signal?: AbortSignal): Promise<void> {
    if (this.observerErrors.length > 0) throw this.observerErrors.splice(0)[0]
    if (signal && performance.now() - this.turnedAt > TURN_MS) {
      await new Promise((resolve) => setTimeout(resolve))
      this.turnedAt = performance.now()
    }
    signal?.throwIfAborted()
  }

  private ending({ state, costs, exhausted }: Ledger): Pick<OptimisationResult, 'reason' | 'message'> {
    const { goal, maxIterations, advice, stagnates } = this.problem
    const count = costs.length - 1
    const status = `After ${count} iteration${count === 1 ? '' : 's'} the cost is ${brief(state.cost, 4)}`
    if (goal !== undefined && state.cost <= goal) return { reason: 'goal', message: `${status}, which meets the goal.` }
    if (exhausted || stagnates?.(costs)) {
      if (goal === undefined) return { reason: 'converged', message: `${status}, and has stopped falling.` }
      const verdict = `so the goal of ${brief(goal)} is unreachable from this guess`
      return { reason: 'stalled', message: `${status} and has stopped falling, ${verdict}. ${advice}` }
    }
    if (count < maxIterations) return { reason: 'unfinished', message: `${status}.` }
    const short =
      goal === undefined ? 'and has not settled' : `short of the goal of ${brief(goal)}, which may be unreachable`
    return {
      reason: 'iterations',
      message: `${status}, ${short}. Raise "maxIterations" to go on. ${goal === undefined ? '' : advice}`.trim(),
    }
  }
}

const misuse = (problem: string, remedy: string): PsiluxError => new PsiluxError({ code: 'misuse', problem, remedy })
