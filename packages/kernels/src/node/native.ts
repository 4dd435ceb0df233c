import { createRequire } from 'node:module'
import type * as Koffi from 'koffi'
import type { Backend, Compiled, Require } from '../backends/backend.ts'
import { DISPATCHER, emitLibrary, emitLoop } from '../backends/c.ts'
import { compileJs } from '../backends/js.ts'
import type { Entry, Loop } from '../loop.ts'
import { SharedHeap } from '../memory.ts'
import { Compiler, findCompiler } from './compiler.ts'

interface Data {
  readonly koffi: string
  readonly dispatcher: string
  readonly table: number
  /** The addresses of the program's loops, and where they lie. */
  readonly loops: { readonly addresses: Float64Array; readonly at: number }
}

function link({ koffi, dispatcher, table, loops }: Data, require: Require): Entry {
  const run = (require(koffi) as typeof Koffi)
    .load(dispatcher)
    .func('void run(double, double, int, int, int, int, int)')
  return (first, last, from, to, by) => run(table, loops.at, first, last, from, to, by)
}

/** The loops in this process, by key. Holding a function keeps its library loaded. */
const loaded = new Map<string, () => number>()

/** C compiled for this processor. Undefined when there is no compiler; throws when it cannot build a library. */
export function nativeBackend(notify: (message: string) => void): Backend | undefined {
  const path = findCompiler()
  if (path === undefined) return undefined
  const require = createRequire(import.meta.url)
  const koffi = require.resolve('koffi')
  const { address, load } = require(koffi) as typeof Koffi
  const compiler = new Compiler(path)
  const heap = new SharedHeap((buffer) => Number(address(new Uint8Array(buffer, 0, 1))))
  const loading = (library: string): string => {
    load(library)
    return library
  }
  const dispatcher = compiler.cached(compiler.keyOf(DISPATCHER), loading) ?? loading(compiler.compile(DISPATCHER, []))
  /** Programs share many loops, those of transforms above all, so each is cached by itself and only new ones are built. */
  const build = (loops: readonly Loop[], table: number): Compiled => {
    const missing = new Map<string, string>()
    const take = (key: string, library: string): unknown => loaded.set(key, load(library).func(`double ${key}()`))
    const keys = loops.map(emitLoop).map((source) => {
      const key = compiler.keyOf(source)
      if (!loaded.has(key) && !compiler.cached(key, (library) => take(key, library))) missing.set(key, source)
      return key
    })
    if (missing.size > 0) {
      const library = compiler.compile(emitLibrary(missing), [...missing.keys()])
      for (const key of missing.keys()) take(key, library)
    }
    const { buffer, byteOffset, address: at } = heap.reserve(8 * keys.length)
    const addresses = new Float64Array(buffer, byteOffset, keys.length)
    addresses.set(keys.map((key) => (loaded.get(key) as () => number)()))
    const data: Data = { koffi, dispatcher, table, loops: { addresses, at } }
    return { image: { data, link }, entry: link(data, require) }
  }
  let failed = false
  return {
    name: 'native',
    heap,
    compile(loops, bindings) {
      try {
        return build(loops, bindings.table.address)
      } catch (error) {
        // The arrays already lie outside WebAssembly's memory, so only JavaScript can take over.
        if (!failed) notify(`${(error as Error).message} Some kernels run as plain JavaScript, which is slow.`)
        failed = true
        return compileJs(loops, bindings)
      }
    },
  }
}
