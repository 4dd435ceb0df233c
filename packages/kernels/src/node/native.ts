import { createRequire } from 'node:module'
import type * as Koffi from 'koffi'
import type { Backend, Compiled, Require } from '../backends/backend.ts'
import type { LoopSource } from '../backends/c/frame.ts'
import { DISPATCHER, emitLibrary, emitLoop } from '../backends/c/library.ts'
import { PRELUDE } from '../backends/c/prelude.ts'
import { compileJs } from '../backends/js.ts'
import type { Entry, Loop } from '../loop.ts'
import { SharedHeap } from '../memory.ts'
import { Compiler } from './compiler.ts'
import { findCompiler } from './find-compiler.ts'

interface Data {
  readonly koffi: string
  readonly dispatcher: string
  readonly signature: string
  readonly table: number
  /** The addresses of the program's loops and of their sizes, then the sizes; and where all that lies. */
  readonly loops: { readonly addresses: BigInt64Array; readonly at: number }
}

function link({ koffi, dispatcher, signature, table, loops }: Data, require: Require): Entry {
  const run = (require(koffi) as typeof Koffi).load(dispatcher).func(signature)
  return (first, last, from, to, by) => run(table, loops.at, first, last, from, to, by)
}

/** Smaller arrays keep small pages, which take no memory until they are written. */
const LARGE_PAGES_FROM = 2 ** 23

type Call = (...parameters: number[]) => void

/** The code in this process, by its compiler and its source. Holding a function keeps its library loaded. */
const code = new Map<string, Map<string, () => number>>()
/** The loops that have been written, by shape. */
const written = new Map<string, LoopSource>()
/** The functions of each dispatcher that this thread has loaded, by its path. */
const dispatchers = new Map<string, Call[]>()
const require = createRequire(import.meta.url)
let koffiPath: string | undefined

/** C compiled for this processor. Undefined when there is no compiler; throws when it cannot build a library. */
export function nativeBackend(notify: (message: string) => void): Backend | undefined {
  const command = findCompiler()
  if (command === undefined) return undefined
  koffiPath ??= require.resolve('koffi')
  const koffi = koffiPath
  const { address, load } = require(koffi) as typeof Koffi
  const compiler = new Compiler(command, PRELUDE)
  const loaded = code.get(compiler.identity) ?? new Map<string, () => number>()
  code.set(compiler.identity, loaded)
  const signature = 'void run(double, double, int, int, int, int, int)'
  const loading = (library: string): string => {
    const functions = [signature, 'void enlarge_pages(double, double)']
    if (!dispatchers.has(library))
      dispatchers.set(
        library,
        functions.map((one) => load(library).func(one)),
      )
    return library
  }
  const dispatcher = compiler.cached(compiler.keyOf(DISPATCHER), loading) ?? loading(compiler.compile(DISPATCHER, []))
  const [run, enlargePages] = dispatchers.get(dispatcher) as Call[]
  const heap = new SharedHeap((buffer) => {
    const at = Number(address(new Uint8Array(buffer, 0, 1)))
    if (buffer.byteLength >= LARGE_PAGES_FROM) enlargePages(at, buffer.byteLength)
    return at
  })
  /** Programs share many loops, those of transforms above all, so each is cached by itself and only new ones are built. */
  const build = (loops: readonly Loop[], shapes: readonly string[], table: number): Compiled => {
    const sources = shapes.map((shape, n) => {
      if (!written.has(shape)) written.set(shape, emitLoop(loops[n]))
      return written.get(shape) as LoopSource
    })
    const missing = new Map<string, string>()
    const take = (source: string, key: string, library: string): unknown =>
      loaded.set(source, load(library).func(`double ${key}()`))
    for (const { source } of sources) {
      if (loaded.has(source)) continue
      const key = compiler.keyOf(source)
      if (!compiler.cached(key, (library) => take(source, key, library))) missing.set(key, source)
    }
    if (missing.size > 0) {
      const library = compiler.compile(emitLibrary(missing), [...missing.keys()])
      for (const [key, source] of missing) take(source, key, library)
    }
    const length = sources.reduce((sum, { sizes }) => sum + 2 + sizes.length, 0)
    const { buffer, byteOffset, address: at } = heap.reserve(8 * length)
    const addresses = new BigInt64Array(buffer, byteOffset, length)
    let next = 2 * sources.length
    for (const [n, { source, sizes }] of sources.entries()) {
      addresses.set([(loaded.get(source) as () => number)(), at + 8 * next].map(BigInt), 2 * n)
      addresses.set(sizes.map(BigInt), next)
      next += sizes.length
    }
    const data: Data = { koffi, dispatcher, signature, table, loops: { addresses, at } }
    return { image: { data, link }, entry: (first, last, from, to, by) => run(table, at, first, last, from, to, by) }
  }
  let failed = false
  return {
    name: 'native',
    heap,
    compile(loops, bindings, shapes) {
      try {
        return build(loops, shapes, bindings.table.address)
      } catch (error) {
        // The arrays already lie outside WebAssembly's memory, so only JavaScript can take over.
        if (!failed) notify(`${(error as Error).message} Some kernels run as plain JavaScript, which is slow.`)
        failed = true
        return compileJs(loops, bindings)
      }
    },
  }
}
