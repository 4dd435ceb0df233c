import { lstatSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { PsiluxError, refuse } from '@psilux/core'
import { Argument, type Command } from 'commander'
import { type Start, startOf } from '../starts.ts'

/** Writes all of a start, or nothing. */
function write({ files, folder }: Start): void {
  const taken = (folder ? [folder] : Object.keys(files)).find((path) => lstatSync(path, { throwIfNoEntry: false }))
  if (taken)
    refuse(`${taken} exists already.`, 'Choose another name, or move it away.', 'invalid-option', { value: taken })
  const made: string[] = []
  try {
    if (folder) mkdirSync(folder)
    for (const [path, text] of Object.entries(files)) {
      writeFileSync(path, '', { flag: 'wx' })
      made.push(path)
      writeFileSync(path, text)
    }
  } catch (error) {
    for (const path of new Set(made.map((path) => (folder ? dirname(path) : path)))) rmSync(path, { recursive: true })
    const problem = `The files could not be written: ${(error as Error).message}.`
    throw new PsiluxError({ code: 'write-failed', problem, remedy: 'Try in another folder.' }, { cause: error })
  }
}

/** Adds `psilux new`. */
export function addNew(program: Command): void {
  program
    .command('new')
    .description('write a working study or plugin, with a test, to start from')
    .addArgument(new Argument('<kind>').choices(['study', 'plugin']))
    .argument('<name>', 'letters, digits and hyphens')
    .action(async (kind: 'study' | 'plugin', name: string) => {
      const start = await startOf(kind, name)
      write(start)
      const lines = ['Wrote', ...Object.keys(start.files).map((path) => `  ${path}`), 'Try']
      console.log([...lines, ...start.commands.map((command) => `  ${command}`)].join('\n'))
    })
}
