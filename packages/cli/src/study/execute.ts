import { Consensus, PsiluxError } from '@psilux/core'
import {
  checkpointsFor,
  type Destination,
  FORMAT_VERSION,
  type Header,
  Recorder,
  type Report,
  type ResultFolder,
  type Results,
  resultFolder,
  type Stop,
  type Summary,
} from '@psilux/io'
import { VERSION } from '../version.ts'
import { Composer, type Controls } from './composer.ts'
import type { Parameter } from './parameter.ts'
import { checkResults } from './results.ts'
import type { Study } from './study.ts'
import { parameterValues, withChecksums } from './values.ts'

/** One run of a study. */
export interface Job extends Controls {
  /** Values, or their text, by parameter. */
  readonly parameters?: Readonly<Record<string, unknown>>
  /** Without one, nothing is written. */
  readonly destination?: Destination
  /** Keeps what is needed to resume the run. */
  readonly resumable?: boolean
  /** Checks the destination, and leaves it as it is. */
  readonly checkOnly?: boolean
  /** Is given, before the study starts, a way to get its report as it stands at any time. */
  readonly onStart?: (report: () => Report) => Promise<void>
}

/** How a study ended. */
export interface Outcome {
  readonly summary: Summary
  /** Where its files are, if it left any. */
  readonly folder?: string
  /** Whether a checkpoint lies there. */
  readonly canResume?: boolean
  /** What ended it, unless it ran to its end. */
  readonly failure?: { readonly error: unknown }
}

/** When disposal fails too, `await using` wraps the error that came first. */
function firstError(error: unknown): unknown {
  return error instanceof Error && 'suppressed' in error ? firstError(error.suppressed) : error
}

function stopFor(error: unknown, signal: AbortSignal | undefined): Stop {
  if (signal?.aborted && error === signal.reason) return { reason: 'interrupted', message: 'The run was interrupted.' }
  const message = error instanceof Error ? error.message : String(error)
  return { reason: 'failed', message, ...(error instanceof PsiluxError && { code: error.code }) }
}

/** Runs a study and writes its files. Throws if the parameters or the destination are refused; later errors are returned. */
export async function execute(study: Study, job: Job): Promise<Outcome> {
  let folder: ResultFolder | undefined
  try {
    return await executeInto(study, job, async (header) => {
      const checked = job.destination && (await resultFolder(job.destination, header))
      folder = job.checkOnly ? undefined : checked
      await folder?.lock()
      return folder
    })
  } finally {
    folder?.release()
  }
}

async function executeInto(
  study: Study,
  job: Job,
  claim: (header: Header) => Promise<ResultFolder | undefined>,
): Promise<Outcome> {
  const began = performance.now()
  const declared = study.parameters ?? {}
  const parameters = await parameterValues(declared, job.parameters ?? {})
  const each = <Value>(
    pick: (declared: Parameter<unknown>, name: string) => Value | undefined,
  ): Record<string, Value> =>
    Object.fromEntries(
      Object.keys(declared)
        .map((name) => [name, pick(declared[name], name)])
        .filter(([, value]) => value !== undefined),
    )
  const header: Header = {
    formatVersion: FORMAT_VERSION,
    psiluxVersion: VERSION,
    title: study.title,
    parameters: structuredClone(each((_, name) => parameters[name] ?? null)) as Results,
    parameterUnits: each(({ unit }) => unit),
  }
  const consensus = new Consensus(job.transport)
  const folder = consensus.leads ? await claim(header) : undefined
  const output = new Recorder(folder)
  const checkpoints =
    job.destination && !job.checkOnly && job.resumable
      ? await checkpointsFor({
          header: { ...header, parameters: await withChecksums(declared, header.parameters) },
          source: String(study.run),
          resumeFrom: job.destination?.earlier === 'resume' ? job.destination.path : undefined,
          locate: () => folder?.path,
          consensus,
          warn: job.warn ?? console.warn,
        })
      : undefined
  const composer = new Composer(job, folder, checkpoints)
  let results: Results = {}
  let failure: Outcome['failure']
  const fail = (error: unknown): void => {
    failure ??= { error: firstError(error) }
  }
  const summarise = (): Summary => ({
    ...header,
    results,
    backend: composer.backend,
    threads: composer.threads,
    stopped: { ...composer.stopped, ...(failure && stopFor(failure.error, job.signal)) },
    warnings: [...composer.warnings],
    timings: { totalSeconds: (performance.now() - began) / 1000, ...composer.timings },
  })
  let hasEnded = false
  const report = (summary: Summary): Report => ({
    summary,
    description: study.description ?? '',
    meanings: each(({ description }) => description),
    simulations: [...composer.descriptions],
    balances: [...composer.balances.values()],
    plots: hasEnded ? output.plots() : output.recordings(),
  })
  try {
    await job.onStart?.(() => report(summarise()))
    results = checkResults(
      await study.run({ parameters, compose: composer.compose, optimise: composer.optimise, output }),
    )
    composer.requireAwaited()
  } catch (error) {
    fail(error)
  }
  await composer.dispose().catch(fail)
  try {
    checkpoints?.requireCaughtUp()
  } catch (error) {
    fail(error)
  }
  const summary = summarise()
  hasEnded = true
  const refused = failure?.error instanceof PsiluxError && failure.error.isBadInput
  const notWorthKeeping = refused || summary.stopped.reason === 'interrupted' || folder?.replacesResults
  if (failure && ((!composer.hasStepped && notWorthKeeping) || checkpoints?.isBehind)) {
    checkpoints?.close(false)
    return { summary, failure }
  }
  await folder?.close(report(summary)).catch(fail)
  checkpoints?.close(!failure)
  return { summary, folder: folder?.path, canResume: checkpoints?.exists, failure }
}
