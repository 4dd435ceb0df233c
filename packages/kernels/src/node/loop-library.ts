/**
 * The machine code of loops. Programs share many, so each is cached by itself. One that is not in the cache is interpreted
 * until that has taken a good share of what compiling it would, so that loops which run only briefly are never compiled.
 */
import type * as Koffi from 'koffi'
import type { LoopSource } from '../backends/c/frame.ts'
import { descriptionOf, interpretingTime, isInterpretable } from '../backends/c/interpreter.ts'
import { emitLibrary, emitLoop } from '../backends/c/library.ts'
import { KernelError } from '../errors.ts'
import type { Loop } from '../loop.ts'
import type { Compiler } from './compiler.ts'

/** About the seconds that the compiler takes to start, and for a character of source. */
const [START_TIME, CHARACTER_TIME] = [0.03, 3e-6]
/** Interpreting may take this share of the time of compiling, which the cache saves for later runs too. */
const PATIENCE = 0.3

/** A loop as this process knows it. */
interface Entry extends LoopSource {
  readonly key: string
}

/** The code in this process, by its key. Holding a function keeps its library loaded. */
const loaded = new Map<string, () => number>()
/** The seconds for which code that is not loaded has been interpreted, by its key. */
const interpreted = new Map<string, { seconds: number }>()
/** The loops that have been written, by their compiler and shape. */
const written = new Map<string, Map<string, Entry>>()

/** The code of one program's loops. */
export interface LinkedLoops {
  /** For each loop the address of its code and that of its numbers, and then those numbers; and where all that lies. */
  readonly table: { readonly addresses: BigInt64Array; readonly at: number }
  /** Compiles what is worth it before so many repeats, and says whether all is compiled. */
  warmUp(repeats: number): boolean
}

function policyOf(given: string | undefined): 'always' | 'never' | undefined {
  if (!given) return undefined
  if (given === 'always' || given === 'never') return given
  throw new KernelError('unavailable', `PSILUX_COMPILE is "${given}".`, 'Set it to always or never, or unset it.')
}

export class LoopLibrary {
  private readonly entries: Map<string, Entry>
  private readonly policy = policyOf(process.env.PSILUX_COMPILE)

  /** `interpreter` is the address of that function. `fail` hears why loops that can be interpreted stay so. */
  constructor(
    private readonly compiler: Compiler,
    private readonly load: typeof Koffi.load,
    private readonly interpreter: number,
    private readonly fail: (error: Error) => void,
  ) {
    this.entries = written.get(compiler.identity) ?? new Map()
    written.set(compiler.identity, this.entries)
  }

  /** `uses` says how often each loop runs in a repeat. It throws if a loop can be neither compiled nor interpreted. */
  link(
    loops: readonly Loop[],
    shapes: readonly string[],
    uses: readonly number[],
    reserve: (length: number) => LinkedLoops['table'],
  ): LinkedLoops {
    const entries = shapes.map((shape, n) => this.entryOf(shape, loops[n]))
    const isNew = entries.map(
      (entry, n) => (this.policy === 'never' && isInterpretable(loops[n])) || !this.isAtHand(entry),
    )
    const waits = isNew.map((is, n) => is && this.policy !== 'always' && isInterpretable(loops[n]))
    this.compile(entries.filter((_, n) => isNew[n] && !waits[n]))
    const numbers = entries.map(({ sizes }, n) => (waits[n] ? [...sizes, ...descriptionOf(loops[n])] : sizes))
    const table = reserve(numbers.reduce((length, own) => length + 2 + own.length, 0))
    let next = 2 * loops.length
    const links = numbers.map((own, n) => {
      const sizes = table.at + 8 * next
      table.addresses.set(own.map(BigInt), next)
      next += own.length
      const point = (code: number, at: number): void => table.addresses.set([BigInt(code), BigInt(at)], 2 * n)
      const toCompiled = (): void => point((loaded.get(entries[n].key) as () => number)(), sizes)
      if (waits[n]) point(this.interpreter, sizes + 8 * entries[n].sizes.length)
      else toCompiled()
      return toCompiled
    })
    const waiting = entries.flatMap((entry, n) => {
      if (!waits[n] || this.policy === 'never') return []
      const spent = interpreted.get(entry.key) ?? { seconds: 0 }
      interpreted.set(entry.key, spent)
      return { entry, spent, seconds: uses[n] * interpretingTime(loops[n]), toCompiled: links[n] }
    })
    const accounts = [...new Set(waiting.map(({ spent }) => spent))]
    const sources = new Set(waiting.map(({ entry }) => entry.source))
    const allowed = PATIENCE * [...sources].reduce((time, { length }) => time + CHARACTER_TIME * length, START_TIME)
    const warmUp = (repeats: number): boolean => {
      let seconds = 0
      for (let n = 0; n < waiting.length; n++) waiting[n].spent.seconds += repeats * waiting[n].seconds
      for (let n = 0; n < accounts.length; n++) seconds += accounts[n].seconds
      if (seconds < allowed) return waiting.length === 0
      try {
        this.compile(waiting.map(({ entry }) => entry).filter((entry) => !this.isAtHand(entry)))
        for (const { toCompiled } of waiting) toCompiled()
      } catch (error) {
        this.fail(error as Error)
      }
      return true
    }
    return { table, warmUp }
  }

  private entryOf(shape: string, loop: Loop): Entry {
    if (!this.entries.has(shape)) {
      const { source, sizes } = emitLoop(loop)
      this.entries.set(shape, { source, sizes, key: this.compiler.keyOf(source) })
    }
    return this.entries.get(shape) as Entry
  }

  /** Whether a loop's code is loaded, once the cache has been tried. */
  private isAtHand({ key }: Entry): boolean {
    return loaded.has(key) || this.compiler.cached(key, (library) => this.take(key, library)) !== undefined
  }

  private take(key: string, library: string): unknown {
    return loaded.set(key, this.load(library).func(`double ${key}()`))
  }

  private compile(entries: readonly Entry[]): void {
    if (entries.length === 0) return
    const sources = new Map(entries.map(({ key, source }) => [key, source]))
    const library = this.compiler.compile(emitLibrary(sources), [...sources.keys()])
    for (const key of sources.keys()) this.take(key, library)
  }
}
