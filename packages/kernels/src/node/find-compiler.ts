import { accessSync, constants, statSync } from 'node:fs'
import { basename, delimiter, isAbsolute, join, resolve } from 'node:path'
import { KernelError } from '../errors.ts'

/** A program's full path, and the words that go before all other arguments. */
export type Command = readonly [path: string, ...words: string[]]

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK)
    return statSync(path).isFile()
  } catch {
    return false
  }
}

/** The words of a command line, which quotes may hold together. No shell sees them. */
const wordsOf = (line: string): string[] =>
  (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'))

/** The command in `CC`, which must exist, or else the first of cc, gcc and clang on the search path. */
export function findCompiler(
  { CC = '', PATH = '', PATHEXT = '.exe' }: NodeJS.ProcessEnv = process.env,
  platform: string = process.platform,
): Command | undefined {
  const isWindows = platform === 'win32'
  const folders = PATH.split(isWindows ? ';' : delimiter)
    .map((folder) => folder.replaceAll('"', ''))
    .filter(isAbsolute)
  const endings = isWindows ? ['', ...PATHEXT.toLowerCase().split(';')] : ['']
  const locate = (name: string): string | undefined =>
    (basename(name) === name ? folders.map((folder) => join(folder, name)) : [resolve(name)])
      .flatMap((path) => endings.map((ending) => path + ending))
      // Windows starts nothing else without a shell.
      .find((path) => (!isWindows || /\.(exe|com)$/i.test(path)) && isExecutable(path))
  const given = CC.trim()
  const commands = given ? [[given], wordsOf(given)] : [['cc'], ['gcc'], ['clang']]
  for (const [name, ...words] of commands) {
    const path = locate(name)
    if (path) return [path, ...words]
  }
  if (!given) return undefined
  const problem = `CC is "${given}", and there is no program "${wordsOf(given)[0]}".`
  throw new KernelError('unavailable', problem, 'Set it to GCC or Clang, with any flags, or unset it.')
}
