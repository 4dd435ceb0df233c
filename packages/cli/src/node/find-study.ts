import { parse, resolve } from 'node:path'
import { PsiluxError, refuse, suggest } from '@psilux/core'
import { defineStudy, type Study } from '../study/study.ts'
import { exampleNames, loadExample } from './examples.ts'
import { isFile } from './is-file.ts'

const SCRIPT = /\.m?[jt]s$/

/** Where in the user's own files an error arose. */
function placeOf(error: unknown): string {
  const frame = /^\s+at (?:.*\()?(?!node:)(.+:\d+):\d+\)?$/m.exec(error instanceof Error ? (error.stack ?? '') : '')
  return frame ? ` (${frame[1]})` : ''
}

async function loadFile(path: string): Promise<Study> {
  if (!isFile(path)) refuse(`There is no file "${path}".`, 'Give the path of a study from the working directory.')
  const { importSource } = await import('./import-source.ts')
  try {
    const study = (await importSource(resolve(path))).default
    if (typeof study === 'object' && study !== null && 'run' in study) return defineStudy(study as Study)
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

/** The study that a command line names, an example or a file, and a name for its results. */
export async function findStudy(given: string): Promise<{ readonly name: string; readonly study: Study }> {
  if (SCRIPT.test(given)) return { name: parse(given).name, study: await loadFile(given) }
  const names = exampleNames()
  if (names.includes(given)) return { name: given, study: await loadExample(given) }
  const own = 'The path of a study of your own ends in .ts or .js.'
  return refuse(`There is no example "${given}".`, `${suggest(given, names)} ${own}`)
}
