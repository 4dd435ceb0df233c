import { readFileSync, statSync } from 'node:fs'
import { PsiluxError } from '@psilux/core'
import { decode, refuseFile, type Source } from '../importers/source.ts'

/** The text of a user's file, unless it is larger than its kind can reasonably be. */
export function readSource(path: string, mostMebibytes: number): Source {
  try {
    const stats = statSync(path)
    if (!stats.isFile()) refuseFile(path, undefined, 'this is not a file.', 'Name a file.')
    if (stats.size > mostMebibytes * 2 ** 20) {
      refuseFile(
        path,
        undefined,
        `it is larger than the limit of ${mostMebibytes} MiB.`,
        'Check that it is the right file, or thin it out.',
      )
    }
    return decode(path, readFileSync(path))
  } catch (error) {
    if (error instanceof PsiluxError) throw error
    return refuseFile(
      String(path),
      undefined,
      `it cannot be read (${(error as NodeJS.ErrnoException).code}).`,
      'Check the path.',
    )
  }
}
