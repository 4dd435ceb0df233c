import type { Observable } from 'rxjs'

/** One iteration of an optimiser. Iteration 0 is the first guess. */
export interface Iteration {
  /** Its number. */
  readonly iteration: number
  /** The lowest cost so far. */
  readonly cost: number
  /** How often the cost has been evaluated so far. */
  readonly evaluations: number
}

/** What every optimisation reports. */
export interface OptimisationResult {
  /** The lowest cost. */
  readonly cost: number
  /** The cost at each iteration, from the first guess on. */
  readonly costs: readonly number[]
  /** How often the cost was evaluated. */
  readonly evaluations: number
  /**
   * Why it ended: it met its `goal`, it had none and `converged`, it `stalled` short of it, or it used up its
   * `iterations`. Until then it is `unfinished`.
   */
  readonly reason: 'goal' | 'converged' | 'stalled' | 'iterations' | 'unfinished'
  /** The same in words, with what to do about it. */
  readonly message: string
}

/** Where an optimiser keeps its state between runs. `fileStorage` makes one. */
export interface OptimiserStorage {
  /** For messages. */
  readonly name: string
  /** The text that was saved last, if any. */
  load(): Promise<string | undefined>
  /** Replaces the text, wholly or not at all. */
  save(text: string): Promise<void>
}

/** How an optimisation is run. */
export interface OptimiseOptions {
  /** Ends the run after the present iteration, and rejects with the signal's reason. It can be run again. */
  readonly signal?: AbortSignal
  /** The run resumes from the state that is there, and saves its own every few seconds and when it ends. */
  readonly storage?: OptimiserStorage
}

/** A search for the lowest cost. */
export interface Optimisation<Result extends OptimisationResult = OptimisationResult> {
  /** Emits after each iteration, and completes when the search has ended. An observer's error ends the run. */
  readonly iterations: Observable<Iteration>
  /** Emits a few words on what it is doing, often. */
  readonly status: Observable<string>
  /** Iterates from where it stands until it ends. */
  run(options?: OptimiseOptions): Promise<Result>
  /** The best so far, from iteration 0 on. */
  best(): Result
}
