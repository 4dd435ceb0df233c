import {
  type ComposeOptions,
  Consensus,
  type Plugin,
  type Progress,
  type RunOptions,
  type RunResult,
  type Simulation,
} from '@psilux/core'
import { execute, type Job } from '../study/execute.ts'
import type { ParameterSet, Study, StudyContext } from '../study/study.ts'
import { formatSeconds } from './progress.ts'

/** A run is timed for this long once its kernels are compiled, and short runs are followed for as long in all. */
const TRIAL_SECONDS = 1
const MOST_DESCRIPTIONS = 8

/** The seconds that a run has left at the pace of the later half of its reports, since the first ones warm up. */
function secondsLeft(reports: readonly Pick<Progress, 'fraction' | 'elapsedSeconds'>[]): number {
  const [first, last] = [reports[0], reports[reports.length - 1]]
  const halfway = (first.elapsedSeconds + last.elapsedSeconds) / 2
  const from = reports.findLast(({ elapsedSeconds, fraction }) => elapsedSeconds <= halfway && fraction < last.fraction)
  const { fraction = 0, elapsedSeconds = 0 } = from ?? {}
  return ((1 - last.fraction) * (last.elapsedSeconds - elapsedSeconds)) / (last.fraction - fraction)
}

/** The steps that each system has taken. A run of no length makes the streams tell them. */
async function stepsTaken(sim: Simulation, run: Simulation['run'], plugins: readonly Plugin[]): Promise<number[]> {
  const counts: number[] = []
  const listening = plugins.map((plugin) => sim.ticks(plugin).subscribe(({ step }) => counts.push(step)))
  await run({ until: sim.time })
  for (const each of listening) each.unsubscribe()
  return counts
}

/** Follows a study for about a second of steps, and tells what it would take. */
class Trial {
  /** Is thrown through the study to end it. */
  readonly cut = new Error('The dry run ends here.')
  /** What to say, once the study has been cut short. */
  verdict: string[] | undefined
  private readonly described = new Set<string>()
  private readonly began = performance.now()
  private stepping = 0
  private runs = 0

  constructor(private readonly consensus: Consensus) {}

  get seconds(): number {
    return (performance.now() - this.began) / 1000
  }

  /** The study's context, with runs that are cut short. */
  within(context: StudyContext<ParameterSet>): StudyContext<ParameterSet> {
    return {
      ...context,
      compose: async (options) => this.follow(await context.compose(options), options),
      optimise: async () =>
        this.end(`After ${formatSeconds(this.seconds)} an optimisation starts, whose length cannot be foreseen.`),
    }
  }

  private end(...verdict: string[]): never {
    this.verdict ??= verdict
    throw this.cut
  }

  private follow(sim: Simulation, { plugins }: ComposeOptions): Simulation {
    const description = sim.describe()
    if (!this.described.has(description) && this.described.size < MOST_DESCRIPTIONS) {
      this.described.add(description)
      console.log(description)
    }
    const run = sim.run
    sim.run = async (options) => {
      if (this.verdict) throw this.cut
      const number = ++this.runs
      const mayGoOn = this.consensus.first(this.stepping) < TRIAL_SECONDS
      const { reports, result } = await this.time(sim, run, options)
      if (result && mayGoOn) return result
      const left = result ? 0 : secondsLeft(reports)
      const total = formatSeconds(this.seconds + left)
      const until = result?.time ?? sim.units.value(options.until, 'time')
      const share = result ? 1 : sim.time / until
      const counts = (await stepsTaken(sim, run, plugins)).map((count) => Math.ceil((count / share) * (1 - 1e-13)))
      const [fewest, most] = [Math.min(...counts), Math.max(...counts)].map((count) => count.toLocaleString('en'))
      const steps = fewest === most ? 'steps' : `steps of the slowest system and ${most} of the fastest`
      const bound = options.stopOn && !result ? 'at most ' : ''
      const pace = sim.units.format(Number(((until - sim.time) / left).toPrecision(2)), 'time')
      return this.end(
        `Run ${number} goes to ${sim.units.format(until, 'time')}${bound && ' or its stop condition'}, which is ${bound}${fewest} ${steps}.`,
        `Estimated time: ${bound}${total} to the end of that run. What the study does after it is not counted.`,
        ...(bound ? [`Each second takes it ${pace} further.`] : []),
      )
    }
    return sim
  }

  /** Runs until the pace is known. There is a result only if the run has ended by then. */
  private async time(sim: Simulation, run: Simulation['run'], options: RunOptions): Promise<Timed> {
    const stop = new AbortController()
    const reports: Progress[] = []
    const listening = sim.progress.subscribe((progress) => {
      if (progress.fraction > 0) reports.push(progress)
      if (this.consensus.any(progress.elapsedSeconds - reports[0]?.elapsedSeconds >= TRIAL_SECONDS))
        stop.abort(this.cut)
    })
    try {
      const own = options?.signal
      const signal = own instanceof AbortSignal ? AbortSignal.any([own, stop.signal]) : (own ?? stop.signal)
      return { reports, result: await run({ ...options, signal }) }
    } catch (error) {
      if (error !== this.cut) throw error
      return { reports }
    } finally {
      listening.unsubscribe()
      this.stepping += reports.at(-1)?.elapsedSeconds ?? 0
    }
  }
}

interface Timed {
  readonly reports: readonly Progress[]
  readonly result?: RunResult
}

/** Checks a job, and prints its simulations and what it would take. It writes nothing. */
export async function dryRun(study: Study, job: Job): Promise<void> {
  const trial = new Trial(new Consensus(job.transport))
  const tried: Study = { ...study, run: (context) => study.run(trial.within(context)) }
  const { failure } = await execute(tried, { ...job, checkOnly: true })
  if (failure && !trial.verdict) throw failure.error
  const whole = `Estimated time: ${formatSeconds(trial.seconds)}, from following the study to its end.`
  console.log((trial.verdict ?? [whole]).join('\n'))
}
