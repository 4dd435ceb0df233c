import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { PsiluxError } from '@psilux/core'

/** Writes a file so that a reader, or a later run after a crash, finds the old text or the new and never a part. */
export function writeAtomically(path: string, text: string): void {
  const draft = `${path}.part`
  try {
    writeFileSync(draft, text, { flush: true })
    renameSync(draft, path)
  } catch (error) {
    rmSync(draft, { force: true })
    throw error
  }
}

/** The text of a file, or undefined if there is none. */
export function loadText(path: string): string | undefined {
  try {
    return existsSync(path) ? readFileSync(path, 'utf8') : undefined
  } catch (cause) {
    const problem = `${path} cannot be read: ${(cause as Error).message}.`
    throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Name a file that you may read.' }, { cause })
  }
}

/** Replaces a file's text atomically, and makes its folder if need be. */
export function saveText(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true })
    writeAtomically(path, text)
  } catch (cause) {
    const problem = `${path} cannot be written: ${(cause as Error).message}.`
    throw new PsiluxError(
      { code: 'write-failed', problem, remedy: 'Free some disk space, or choose another place.' },
      { cause },
    )
  }
}
