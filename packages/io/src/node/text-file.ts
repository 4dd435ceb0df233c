import { renameSync, writeFileSync } from 'node:fs'

/** Writes a file so that a reader, or a later run after a crash, finds the old text or the new and never a part. */
export function writeAtomically(path: string, text: string): void {
  writeFileSync(`${path}.part`, text, { flush: true })
  renameSync(`${path}.part`, path)
}
