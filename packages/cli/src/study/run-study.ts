import { type ComposeOptions, type Progress, parseOptions, refuse, type Time, Units } from '@psilux/core'
import type { Results, Summary } from '@psilux/io'
import { destinationOf } from './destination.ts'
import { execute } from './execute.ts'
import { defineStudy, type ParameterSet, type ParameterValues, type Study } from './study.ts'

/** How {@link runStudy} runs a study. */
export interface RunStudyOptions<Parameters extends ParameterSet>
  extends Pick<ComposeOptions, 'backend' | 'threads' | 'warn'> {
  /** Values in place of the defaults, or their text as `--set` takes it. */
  readonly parameters?: { readonly [Name in keyof Parameters]?: ParameterValues<Parameters>[Name] | string }
  /** The folder for the files. Default: nothing is written. */
  readonly out?: string
  /** Replaces earlier results in `out`. */
  readonly force?: boolean
  /** Goes on from the checkpoint in `out`. */
  readonly resume?: boolean
  /** The wall time between checkpoints, in seconds. Default: one is written only when `signal` aborts. */
  readonly checkpointEvery?: Time
  /** Ends the study early, closes its files and rejects with the signal's reason. */
  readonly signal?: AbortSignal
  /** Hears how far the present run has come. */
  readonly onProgress?: (progress: Progress) => void
}

/** Runs a study in this process, and returns its summary. A failure is thrown once the files are closed. */
export async function runStudy<Parameters extends ParameterSet, Found extends Results>(
  study: Study<Parameters, Found>,
  options?: RunStudyOptions<NoInfer<Parameters>>,
): Promise<Summary<Found>> {
  const { out, force, resume, onProgress, ...job } = parseOptions(
    ({ z, callback, quantity }) => ({
      parameters: z.record(z.string(), z.unknown()).optional(),
      out: z.string().min(1).optional(),
      force: z.boolean().optional(),
      resume: z.boolean().optional(),
      checkpointEvery: quantity('time', 'positive').optional(),
      backend: z.enum(['native', 'wasm', 'js']).optional(),
      threads: z.int().min(1).optional(),
      warn: callback<(message: string) => void>().optional(),
      signal: z.instanceof(AbortSignal).optional(),
      onProgress: callback<(progress: Progress) => void>().optional(),
    }),
    options,
    new Units('SI'),
  )
  const destination = destinationOf({ out, force, resume }, (choice) => `"${choice}"`)
  if (job.checkpointEvery !== undefined && !destination)
    refuse('Checkpoints have no folder to go to without "out".', 'Give "out", or leave "checkpointEvery" out.')
  const { summary, failure } = await execute(defineStudy(study), {
    ...job,
    onProgress: (progress) => onProgress?.(progress),
    destination,
    resumable: true,
  })
  if (failure) throw failure.error
  return summary as Summary<Found>
}
