import { existsSync, readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Study } from '../study/study.ts'

/** The folder of the installed package. */
export const PACKAGE_ROOT: string = dirname(createRequire(import.meta.url).resolve('psilux/package.json'))

const BUILT = join(PACKAGE_ROOT, 'dist', 'examples')

/** The names of the examples that were built. */
export function exampleNames(): string[] {
  return (existsSync(BUILT) ? readdirSync(BUILT) : []).map((file) => file.replace(/\.js$/, '')).sort()
}

/** An example, by one of those names. */
export async function loadExample(name: string): Promise<Study> {
  return (await import(pathToFileURL(join(BUILT, `${name}.js`)).href)).default
}
