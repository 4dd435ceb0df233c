import { mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import { inject } from 'vitest'

/** The built command, to be run by Node. */
export const COMMAND: string = join(inject('scratch'), 'package/dist/psilux.js')

/** Makes an empty folder, which is removed after the tests. */
export const emptyFolder = (): string => mkdtempSync(join(inject('scratch'), 'user-'))
