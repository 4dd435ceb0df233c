import { type ComposeOptions, type Progress, PsiluxError, parseOptions, Units } from '@psilux/core'
import type { Results, Summary } from '@psilux/io'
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
  const { out, force, onProgress, ...job } = parseOptions(
    ({ z, callback }) => ({
      parameters: z.record(z.string(), z.unknown()).optional(),
      out: z.string().min(1).optional(),
      force: z.boolean().optional(),
      backend: z.enum(['native', 'wasm', 'js']).optional(),
      threads: z.int().min(1).optional(),
      warn: callback<(message: string) => void>().optional(),
      signal: z.instanceof(AbortSignal).optional(),
      onProgress: callback<(progress: Progress) => void>().optional(),
    }),
    options,
    new Units('SI'),
  )
  if (force && out === undefined) {
    const problem = 'Option "force" has nothing to replace without "out".'
    throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Give "out", or leave "force" out.' })
  }
  const { summary, failure } = await execute(defineStudy(study), {
    ...job,
    onProgress: (progress) => onProgress?.(progress),
    destination: out === undefined ? undefined : { path: out, earlier: force ? 'replace' : 'refuse' },
  })
  if (failure) throw failure.error
  return summary as Summary<Found>
}
