import {
  type ComposeOptions,
  composeOnTape,
  type Progress,
  PsiluxError,
  type RunOptions,
  type RunResult,
  type Simulation,
} from '@psilux/core'
import type { Checkpoints, ResultFolder, Stop } from '@psilux/io'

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
  /** Hears how far the present run has come. */
  readonly onProgress?: (progress: Progress, sim: Simulation) => void
  /** Hears of each simulation once it is composed. */
  readonly onCompose?: (sim: Simulation) => void
  /** Hears that a run is about to be checked and started. */
  readonly onRun?: () => void
}

/** Composes the simulations of one study, and keeps account of them. */
export class Composer {
  readonly descriptions = new Set<string>()
  readonly warnings = new Set<string>()
  readonly timings = { composeSeconds: 0, runSeconds: 0 }
  backend: string | null = null
  threads: number | null = null
  stopped: Stop = { reason: 'finished' }
  hasStepped = false
  private readonly live = new Set<Simulation>()
  private turnedAt = performance.now()
  private savedAt = performance.now()

  constructor(
    private readonly controls: Controls,
    private readonly folder?: ResultFolder,
    private readonly checkpoints?: Checkpoints,
  ) {}

  readonly compose = async (options: ComposeOptions): Promise<Simulation> => {
    const { signal, onCompose, warn = console.warn } = this.controls
    if (signal?.aborted) this.checkpoints?.save()
    signal?.throwIfAborted()
    const track = this.checkpoints?.track()
    const sim = await this.timed('composeSeconds', () =>
      composeOnTape(
        {
          ...options,
          backend: this.agreed('backend', options),
          threads: this.agreed('threads', options),
          warn: (message) => {
            if (!this.warnings.has(message)) (options.warn ?? warn)(message)
            this.warnings.add(message)
          },
        },
        track,
      ),
    )
    this.live.add(sim)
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
    sim.run = (until) => this.run(sim, run, until)
    onCompose?.(sim)
    return sim
  }

  /** Disposes of the simulations that the study left open. */
  async dispose(): Promise<void> {
    await Promise.all([...this.live].map((sim) => sim.dispose()))
  }

  private agreed<Key extends 'backend' | 'threads'>(key: Key, options: Controls): Controls[Key] {
    const [own, imposed]: Controls[Key][] = [options?.[key], this.controls[key]]
    if (own === undefined || imposed === undefined || own === imposed) return own === undefined ? imposed : own
    const problem = `The study sets ${key} to ${own}, and the run asks for ${imposed}.`
    throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Leave one of the two out.', value: imposed })
  }

  private advance(progress: Progress, sim: Simulation): void {
    this.controls.onProgress?.(progress, sim)
    if (progress.time === 0) return
    this.hasStepped = true
    void this.folder?.open()
    this.folder?.keepUp()
    if (performance.now() - this.savedAt < 1000 * (this.controls.checkpointEvery ?? Infinity)) return
    this.checkpoints?.save()
    this.savedAt = performance.now()
  }

  private async run(sim: Simulation, run: Simulation['run'], options: RunOptions): Promise<RunResult> {
    this.controls.onRun?.()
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
