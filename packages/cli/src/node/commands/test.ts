import { readdirSync } from 'node:fs'
import { resolve } from 'node:path'
import { refuse } from '@psilux/core'
import type { Command } from 'commander'
import { isFile } from '../is-file.ts'

const REMEDY = 'Give the paths of files that use node:test.'

/** Node runs the tests that a file declares, and sets the exit code. */
async function test(given: readonly string[]): Promise<void> {
  const files = given.length > 0 ? given : readdirSync('.').filter((file) => /\.test\.m?[jt]s$/.test(file))
  if (files.length === 0) refuse('No file in this folder ends in .test.ts or .test.js.', REMEDY)
  for (const file of files) if (!isFile(file)) refuse(`There is no file "${file}".`, REMEDY)
  const { importSource } = await import('../import-source.ts')
  for (const file of files) await importSource(resolve(file))
}

/** Adds `psilux test`. */
export function addTest(program: Command): void {
  program
    .command('test')
    .description('run tests written with node:test, loading them as studies are loaded')
    .argument('[files...]', 'default: those in this folder that end in .test.ts or .test.js')
    .action(test)
}
