import type { Optimisation, OptimisationResult, OptimiserStorage } from '@psilux/control'
import {
  type ComposeOptions,
  Consensus,
  composeOnTape,
  latestBalance,
  type Progress,
  type RunOptions,
  type RunResult,
  refuse,
  type Simulation,
} from '@psilux/core'
import type { Checkpoints, Report, ResultFolder, Stop } from '@psilux/io'
import type { Transport } from '@psilux/kernels'
import { Watched } from './awaited.ts'

/** A report describes no more simulations than this. */
const MOST_DESCRIPTIONS = 8
/** A study of many short runs gives the event loop a turn about this often, so that Ctrl-C is heard. */
const TURN_MS = 100

/** What is imposed on every simulation of a study. */
export interface Controls extends Pick<ComposeOptions, 'backend' | 'threads' | 'warn'> {
  /** Ends the study early. */
  readonly signal?: AbortSignal
  /** The wall time between checkpoints, in seconds. Default: one is written only when the signal aborts. */
  readonly checkpointEvery?: number
  /** The MPI ranks that share each simulation. They must all hear of `signal` at the same point. */
  readonly transport?: Transport
  /** Hears how far the present run has come. */
  readonly onProgress?: (progress: Progress, sim: Simulation) => void
  /** Hears what an optimisation is doing. */
  readonly onStatus?: (status: string) => void
}

/** Composes the simulations of one study, and keeps account of them. */
export class Composer {
  readonly descriptions = new Set<string>()
  /** The ledgers of the first simulations that have run, by their number. */
  readonly balances = new Map<number, NonNullable<Report['balances']>[number]>()
  readonly warnings: Set<string>
  readonly timings = { composeSeconds: 0, runSeconds: 0 }
  backend: string | null = null
  threads: number | null = null
  stopped: Stop = { reason: 'finished' }
  hasStepped = false
  private readonly unfinished = new Map<Watched<unknown>, string>()
  private readonly live = new Set<Simulation>()
  private readonly consensus: Consensus
  /** Stops an optimisation that the study has left running. */
  private readonly ending = new AbortController()
  private composed = 0
  private optimised = 0
  private turnedAt = performance.now()
  private savedAt = performance.now()

  constructor(
    private readonly controls: Controls,
    private readonly folder?: ResultFolder,
    private readonly checkpoints?: Checkpoints,
  ) {
    this.warnings = checkpoints?.warnings ?? new Set()
    this.consensus = new Consensus(controls.transport)
  }

  readonly compose = async (options: ComposeOptions): Promise<Simulation> => {
    const { signal } = this.controls
    if (signal?.aborted) this.checkpoints?.save()
    signal?.throwIfAborted()
    const track = this.checkpoints?.track()
    const sim = await this.timed('composeSeconds', () =>
      composeOnTape(
        {
          ...options,
          backend: this.agreed('backend', options),
          threads: this.agreed('threads', options),
          warn: (message) => this.warn(message, options.warn),
        },
        track,
        this.controls.transport,
      ),
    )
    this.live.add(sim)
    const number = this.composed++
    this.backend = sim.backend
    this.threads = sim.threads
    if (this.descriptions.size < MOST_DESCRIPTIONS) this.descriptions.add(sim.describe())
    sim.progress.subscribe({
      next: (progress) => this.advance(progress, sim),
      complete: () => {
        this.live.delete(sim)
        track?.release()
      },
    })
    const run = sim.run.bind(sim)
    const noted: Simulation['run'] = (until) => run(until).finally(() => this.noteBalance(number, sim))
    sim.run = (until) => this.watch('sim.run()', this.run(sim, noted, until))
    await this.folder?.prepare()
    return sim
  }

  readonly optimise = <Result extends OptimisationResult>(optimisation: Optimisation<Result>): Promise<Result> =>
    this.watch('optimise()', this.optimising(optimisation))

  /** Throws if the study has returned without waiting for a run that failed or is still going. */
  requireAwaited(): void {
    for (const [work, call] of this.unfinished)
      if (!work.isAwaited && !work.hasSucceeded)
        refuse(`The study returned without waiting for ${call}.`, `Write "await" before ${call}.`, 'misuse')
  }

  private watch<Value>(call: string, work: Promise<Value>): Promise<Value> {
    for (const [other] of this.unfinished) if (other.isAwaited || other.hasSucceeded) this.unfinished.delete(other)
    const watched = Watched.of(work)
    this.unfinished.set(watched, call)
    return watched
  }

  private async optimising<Result extends OptimisationResult>(optimisation: Optimisation<Result>): Promise<Result> {
    const { onStatus } = this.controls
    const signal = AbortSignal.any([this.ending.signal, ...(this.controls.signal ? [this.controls.signal] : [])])
    if (typeof optimisation?.run !== 'function')
      refuse('This is not an optimisation.', 'Pass what parameterSearch() or await designPulse() gives.')
    if (this.controls.transport)
      refuse(
        'An optimisation cannot be divided among MPI ranks.',
        'Run it without mpirun, or spread a sweep of optimisations over the ranks.',
        'unsupported',
      )
    const listening = optimisation.status.subscribe((status) => onStatus?.(status))
    try {
      const storage = this.storageFor(++this.optimised)
      const result = await this.timed('runSeconds', () => optimisation.run({ signal, storage }))
      const isShort = result.reason === 'stalled' || result.reason === 'iterations'
      if (isShort && ![...this.warnings].some((known) => known.endsWith(result.message))) this.warn(result.message)
      return result
    } catch (error) {
      if (signal.aborted && error === this.controls.signal?.reason) this.checkpoints?.save()
      throw error
    } finally {
      listening.unsubscribe()
    }
  }

  /** Disposes of the simulations that the study left open. */
  async dispose(): Promise<void> {
    this.ending.abort()
    await Promise.all([...this.live].map((sim) => sim.dispose()))
  }

  private noteBalance(number: number, sim: Simulation): void {
    const balance = latestBalance(sim)
    const hasRoom = this.balances.has(number) || this.balances.size < MOST_DESCRIPTIONS
    if (balance?.systems.length && hasRoom) this.balances.set(number, { units: sim.units.system, balance })
  }

  private warn(message: string, notify: Controls['warn'] = this.controls.warn ?? console.warn): void {
    if (!this.warnings.has(message)) notify(message)
    this.warnings.add(message)
  }

  /** A search that runs the study's simulations resumes by playing those back, and so must not skip ahead. */
  private storageFor(number: number): OptimiserStorage | undefined {
    const { checkpoints, folder, composed } = this
    if (!checkpoints) return undefined
    return {
      name: `The checkpoint of optimisation ${number}`,
      load: async () => checkpoints.loadOptimisation(number),
      save: async (text) => {
        this.hasStepped = true
        await folder?.open()
        if (this.composed === composed) checkpoints.saveOptimisation(number, text)
      },
    }
  }

  private agreed<Key extends 'backend' | 'threads'>(key: Key, options: Controls): Controls[Key] {
    const [own, imposed]: Controls[Key][] = [options?.[key], this.controls[key]]
    if (own === undefined || imposed === undefined || own === imposed) return own === undefined ? imposed : own
    return refuse(
      `The study sets ${key} to ${own}, and the run asks for ${imposed}.`,
      'Leave one of the two out.',
      'invalid-option',
      { value: imposed },
    )
  }

  private advance(progress: Progress, sim: Simulation): void {
    this.controls.onProgress?.(progress, sim)
    if (progress.time === 0) return
    this.hasStepped = true
    void this.folder?.open()
    if (!this.checkpoints?.isBehind) this.folder?.takeOver()
    this.folder?.keepUp()
    if (this.consensus.first(performance.now() - this.savedAt) < 1000 * (this.controls.checkpointEvery ?? Infinity))
      return
    this.checkpoints?.save()
    this.savedAt = performance.now()
  }

  private async run(sim: Simulation, run: Simulation['run'], options: RunOptions): Promise<RunResult> {
    const [own, imposed] = [options?.signal, this.controls.signal]
    const signal = own instanceof AbortSignal && imposed ? AbortSignal.any([own, imposed]) : (own ?? imposed)
    try {
      const result = await this.timed('runSeconds', () => run({ ...options, signal }))
      this.stopped = result
      return result
    } catch (error) {
      if (imposed?.aborted && error === imposed.reason) this.checkpoints?.save()
      throw error
    } finally {
      this.stopped = { ...this.stopped, time: sim.time }
      this.hasStepped ||= sim.time > 0
      if (this.hasStepped) await this.folder?.open()
      if (performance.now() - this.turnedAt > TURN_MS) {
        await new Promise((resolve) => setTimeout(resolve))
        this.turnedAt = performance.now()
      }
    }
  }

  private async timed<Value>(key: keyof Composer['timings'], work: () => Promise<Value>): Promise<Value> {
    const began = performance.now()
    try {
      return await work()
    } finally {
      this.timings[key] += (performance.now() - began) / 1000
    }
  }
}
