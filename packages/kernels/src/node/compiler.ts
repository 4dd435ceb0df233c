import { spawnSync } from 'node:child_process'
import { createHash, randomUUID } from 'node:crypto'
import * as fs from 'node:fs'
import { cpus, homedir, tmpdir } from 'node:os'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import { KernelError } from '../errors.ts'
import type { Command } from './find-compiler.ts'

/** Fused multiply-adds stay off, so that a cell gets the same bits in a row's vector body, in its tail and on any back end. */
const FLAGS = [
  ...['-O3', '-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math', '-fopenmp-simd', '-shared', '-fPIC', '-w'],
  ...(process.arch === 'x64' ? ['-march=native', '-mprefer-vector-width=512'] : ['-mcpu=native']),
]

/** Home folders are shared between unlike nodes of a cluster, so the instruction set is part of a library's key. */
function describeProcessor(): string {
  if (!fs.existsSync('/proc/cpuinfo')) return cpus()[0]?.model ?? ''
  const first = fs.readFileSync('/proc/cpuinfo', 'utf8').split('\n\n')[0]
  return (first.match(/^(model name|flags|Features|CPU part)\s*:.*$/gm) ?? []).join('\n')
}

let processor: string | undefined
let temporaryCache: string | undefined

/** A folder that only this user can write to, since what is in it gets executed. */
function cacheFolder(): string {
  const folder = process.env.PSILUX_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'psilux')
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
    fs.accessSync(folder, fs.constants.W_OK)
    const { uid, mode } = fs.statSync(folder)
    if (!process.getuid || (uid === process.getuid() && (mode & 0o022) === 0)) return folder
  } catch {
    // A read-only home, as on some compute nodes: compile anew in each process.
  }
  if (temporaryCache === undefined) {
    const made = fs.mkdtempSync(join(tmpdir(), 'psilux-'))
    process.once('exit', () => fs.rmSync(made, { recursive: true, force: true }))
    temporaryCache = made
  }
  return temporaryCache
}

/** Beside each library lies its checksum, since loading one that is damaged would end the process. */
const checksumFile = (library: string): string => `${library}.sum`
/** The checksum of each library that has been read, by its file, which may go under many names. */
const checksums = new Map<string, string>()

function checksumOf(library: string): string {
  const { ino, size, mtimeMs } = fs.statSync(library)
  const file = [ino || library, size, mtimeMs].join()
  if (!checksums.has(file)) checksums.set(file, `${size} ${crc32(fs.readFileSync(library))}`)
  return checksums.get(file) as string
}

const isWhole = (library: string): boolean => fs.readFileSync(checksumFile(library), 'utf8') === checksumOf(library)

/** Gives a file another name, at once. */
function alias(path: string, other: string): void {
  const draft = `${other}.${randomUUID()}`
  try {
    fs.linkSync(path, draft)
  } catch {
    fs.copyFileSync(path, draft)
  }
  fs.renameSync(draft, other)
  // Renaming does nothing if both names are one file already.
  fs.rmSync(draft, { force: true })
}

/** Turns C source into shared libraries, which it keeps in the user's cache. */
export class Compiler {
  private readonly folder = cacheFolder()
  /** Equal for compilers that make the same code. */
  readonly identity: string

  /** `prelude` is the text on which the meaning of all source depends. */
  constructor(
    private readonly command: Command,
    prelude: string,
  ) {
    const [path, ...words] = command
    const { size, mtimeMs } = fs.statSync(path)
    processor ??= describeProcessor()
    const facts = [fs.realpathSync.native(path), size, mtimeMs, words, FLAGS, process.arch, processor, prelude]
    this.identity = createHash('sha256').update(JSON.stringify(facts)).digest('hex')
  }

  /** A name for a piece of source, as this compiler would build it here. It is a valid C identifier. */
  keyOf(source: string): string {
    return `k${createHash('sha256').update(this.identity).update(source).digest('hex').slice(0, 32)}`
  }

  /** Passes the cached library for a key to `load`. Undefined if there is none, or it does not load. */
  cached<T>(key: string, load: (path: string) => T): T | undefined {
    const path = this.pathOf(key)
    try {
      return fs.existsSync(path) && isWhole(path) ? load(path) : undefined
    } catch {
      return undefined
    }
  }

  /** Builds one library, files it under each of the keys, and returns its path. */
  compile(source: string, keys: readonly string[]): string {
    const path = this.pathOf(this.keyOf(source))
    this.build(source, path)
    for (const other of keys.map((key) => this.pathOf(key)).filter((other) => other !== path)) {
      alias(path, other)
      alias(checksumFile(path), checksumFile(other))
    }
    return path
  }

  private pathOf(key: string): string {
    return join(this.folder, `${key}.so`)
  }

  private build(source: string, path: string): void {
    const [program, ...words] = this.command
    const draft = `${path}.${randomUUID()}`
    try {
      const { status, stderr, error } = spawnSync(program, [...words, ...FLAGS, '-x', 'c', '-', '-o', draft, '-lm'], {
        input: source,
        encoding: 'utf8',
      })
      if (status !== 0) {
        const reason = stderr?.trim().split('\n')[0] || error?.message || `exit status ${status}`
        throw new KernelError(
          'unavailable',
          `${this.command.join(' ')} failed: ${reason}.`,
          'Set CC to a working GCC or Clang.',
        )
      }
      const file = fs.openSync(draft, 'r+')
      fs.fsyncSync(file)
      fs.closeSync(file)
      fs.writeFileSync(checksumFile(draft), checksumOf(draft))
      fs.renameSync(draft, path)
      fs.renameSync(checksumFile(draft), checksumFile(path))
    } finally {
      fs.rmSync(checksumFile(draft), { force: true })
      fs.rmSync(draft, { force: true })
    }
  }
}
