import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { COMMAND, emptyFolder } from './command.ts'

/** The built package's `dist`. */
export const DIST: string = dirname(COMMAND)

/** Makes a user's project, in which the built package is installed with what it brings along. */
export function userProject(): string {
  const folder = emptyFolder()
  mkdirSync(join(folder, 'node_modules'))
  symlinkSync(dirname(DIST), join(folder, 'node_modules/psilux'), 'junction')
  for (const name of ['rxjs', '@types']) {
    symlinkSync(join(DIST, '../node_modules', name), join(folder, 'node_modules', name), 'junction')
  }
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }')
  return folder
}
