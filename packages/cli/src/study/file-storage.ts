import type { OptimiserStorage } from '@psilux/control'
import { parseOptions, Units } from '@psilux/core'
import { textFiles } from '@psilux/io'

/** Keeps an optimiser's state in a JSON file, which is replaced atomically. */
export function fileStorage(path: string): OptimiserStorage {
  parseOptions(({ z }) => ({ path: z.string().min(1) }), { path }, new Units('SI'))
  return {
    name: path,
    load: async () => (await textFiles()).loadText(path),
    save: async (text) => (await textFiles()).saveText(path, text),
  }
}
