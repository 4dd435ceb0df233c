import { createRequire } from 'node:module'
import type * as Koffi from 'koffi'
import type { Backend, Compiled, Require } from '../backends/backend.ts'
import { DISPATCHER, emitLibrary, emitLoop } from '../backends/c.ts'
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
  /** The addresses of the program's loops, and where they lie. */
  readonly loops: { readonly addresses: Float64Array; readonly at: number }
}

function link({ koffi, dispatcher, signature, table, loops }: Data, require: Require): Entry {
  const run = (require(koffi) as typeof Koffi).load(dispatcher).func(signature)
  return (first, last, from, to, by) => run(table, loops.at, first, last, from, to, by)
}

/** Smaller arrays keep small pages, which take no memory until they are written. */
const LARGE_PAGES_FROM = 2 ** 23

type Call = (...parameters: number[]) => void

/** The loops in this process, by shape. Holding a function keeps its library loaded. */
const loaded = new Map<string, () => number>()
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
  const compiler = new Compiler(command)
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
    const missing: { shape: string; key: string; source: string }[] = []
    const take = (shape: string, key: string, library: string): unknown =>
      loaded.set(shape, load(library).func(`double ${key}()`))
    for (const [n, shape] of shapes.entries()) {
      if (loaded.has(shape)) continue
      const source = emitLoop(loops[n])
      const key = compiler.keyOf(source)
      if (!compiler.cached(key, (library) => take(shape, key, library))) missing.push({ shape, key, source })
    }
    if (missing.length > 0) {
      const sources = new Map(missing.map(({ key, source }) => [key, source]))
      const library = compiler.compile(emitLibrary(sources), [...sources.keys()])
      for (const { shape, key } of missing) take(shape, key, library)
    }
    const { buffer, byteOffset, address: at } = heap.reserve(8 * loops.length)
    const addresses = new Float64Array(buffer, byteOffset, loops.length)
    addresses.set(shapes.map((shape) => (loaded.get(shape) as () => number)()))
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
