import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { dirname } from 'node:path'
import { PsiluxError } from '@psilux/core'

/** Text is written in pieces of about this length. */
const PIECE = 2 ** 16

/** A whole text, or its parts as they are made, so that a long one need not be in memory. */
export type Text = string | Iterable<string>

function writeText(path: string, text: Text | Uint8Array): void {
  const file = openSync(path, 'w')
  try {
    let waiting = ''
    if (text instanceof Uint8Array) writeFileSync(file, text)
    else
      for (const part of typeof text === 'string' ? [text] : text) {
        waiting += part
        if (waiting.length < PIECE) continue
        writeFileSync(file, waiting)
        waiting = ''
      }
    writeFileSync(file, waiting)
    fsyncSync(file)
  } finally {
    closeSync(file)
  }
}

/** Writes a file so that a reader, or a later run after a crash, finds the old text or the new and never a part. */
export function writeAtomically(path: string, text: Text | Uint8Array): void {
  const draft = `${path}.part`
  try {
    writeText(draft, text)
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

/** Replaces a file's text or bytes atomically, and makes its folder if need be. */
export function saveText(path: string, text: string | Uint8Array): void {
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
