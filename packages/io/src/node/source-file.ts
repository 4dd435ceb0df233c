import { accessSync, constants, readFileSync, type Stats, statSync } from 'node:fs'
import { decode, refuseFile, type Source } from '../importers/source.ts'

/** Refuses all but a file that can be read, and gives its size. */
export function requireFile(path: string): number {
  let stats: Stats
  try {
    accessSync(path, constants.R_OK)
    stats = statSync(path)
  } catch (error) {
    const problem = `it cannot be read (${(error as NodeJS.ErrnoException).code}).`
    return refuseFile(String(path), undefined, problem, 'Check the path.')
  }
  return stats.isFile() ? stats.size : refuseFile(path, undefined, 'this is not a file.', 'Name a file.')
}

/** The text of a user's file, unless it is larger than its kind can reasonably be. */
export function readSource(path: string, mostMebibytes: number): Source {
  if (requireFile(path) > mostMebibytes * 2 ** 20) {
    const problem = `it is larger than the limit of ${mostMebibytes} MiB.`
    refuseFile(path, undefined, problem, 'Check that it is the right file, or thin it out.')
  }
  return decode(path, readFileSync(path))
}
