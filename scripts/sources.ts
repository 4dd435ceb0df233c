import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** The repository's folder. */
export const ROOT: string = fileURLToPath(new URL('..', import.meta.url))

/** The names, without `.ts`, of the sources that lie directly in a folder. Tests are not sources. */
export function sourcesIn(folder: string): string[] {
  const files = existsSync(join(ROOT, folder)) ? readdirSync(join(ROOT, folder)) : []
  return files
    .filter((file) => /(?<!\.test|\.d)\.ts$/.test(file))
    .map((file) => file.slice(0, -3))
    .sort()
}
