import { parse, resolve } from 'node:path'
import { PsiluxError, refuse, suggest } from '@psilux/core'
import { defineStudy, type Study } from '../study/study.ts'
import { exampleNames, loadExample } from './examples.ts'
import type { Compiled } from './import-source.ts'
import { isFile } from './is-file.ts'

/** A study, with a name for its results and, if it is a file, its code. */
export interface Found {
  readonly name: string
  readonly study: Study
  readonly compiled?: Compiled
}

const SCRIPT = /\.m?[jt]s$/

/** Where in the user's own files an error arose. */
function placeOf(error: unknown): string {
  const frame = /^\s+at (?:.*\()?(?!node:)(.+:\d+):\d+\)?$/m.exec(error instanceof Error ? (error.stack ?? '') : '')
  return frame ? ` (${frame[1]})` : ''
}

async function loadFile(path: string, earlier: Compiled | undefined): Promise<Found> {
  if (!earlier && !isFile(path))
    refuse(`There is no file "${path}".`, 'Give the path of a study from the working directory.')
  const { compileSource, importCompiled } = await import('./import-source.ts')
  try {
    const compiled = earlier ?? (await compileSource(resolve(path)))
    const study = (await importCompiled(compiled)).default
    if (typeof study === 'object' && study !== null && 'run' in study)
      return { name: parse(path).name, study: defineStudy(study as Study), compiled }
    return refuse('Its default export is not a study.', 'Write export default defineStudy({ … }).')
  } catch (error) {
    const lead = `${path} does not load.`
    if (error instanceof PsiluxError)
      return refuse(`${lead} ${error.problem}`, error.remedy, 'invalid-option', { cause: error })
    return refuse(
      `${lead} ${String(error).replace(/\.$/, '')}${placeOf(error)}.`,
      'Correct the file.',
      'invalid-option',
      { cause: error },
    )
  }
}

/** The study that a command line names, an example or a file. A file that is `compiled` already is not read again. */
export async function findStudy(given: string, compiled?: Compiled): Promise<Found> {
  if (SCRIPT.test(given)) return loadFile(given, compiled)
  const names = exampleNames()
  if (names.includes(given)) return { name: given, study: await loadExample(given) }
  const own = 'The path of a study of your own ends in .ts or .js.'
  return refuse(`There is no example "${given}".`, `${suggest(given, names)} ${own}`)
}
