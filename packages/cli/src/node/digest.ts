import { createHash } from 'node:crypto'
import { createReadStream } from 'node:fs'

/** A short checksum of a file's contents. */
export async function digestOf(path: string): Promise<string> {
  const hash = createHash('sha256')
  for await (const chunk of createReadStream(path)) hash.update(chunk)
  return hash.digest('hex').slice(0, 12)
}
