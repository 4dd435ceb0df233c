import { createRequire } from 'node:module'
import type * as Koffi from 'koffi'
import type { Backend, Require } from '../backends/backend.ts'
import { DISPATCHER } from '../backends/c/library.ts'
import { PRELUDE } from '../backends/c/prelude.ts'
import { compileJs } from '../backends/js.ts'
import type { Entry } from '../loop.ts'
import { SharedHeap } from '../memory.ts'
import { Compiler } from './compiler.ts'
import { findCompiler } from './find-compiler.ts'
import { type LinkedLoops, LoopLibrary } from './loop-library.ts'

interface Data {
  readonly koffi: string
  readonly dispatcher: string
  readonly signature: string
  readonly table: number
  readonly loops: LinkedLoops['table']
}

function link({ koffi, dispatcher, signature, table, loops }: Data, require: Require): Entry {
  const run = (require(koffi) as typeof Koffi).load(dispatcher).func(signature)
  return (first, last, from, to, by) => run(table, loops.at, first, last, from, to, by)
}

/** Smaller arrays keep small pages, which take no memory until they are written. */
const LARGE_PAGES_FROM = 2 ** 23

type Call = (...parameters: number[]) => number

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
  const signature = 'void run(double, double, int, int, int, int, int)'
  const loading = (library: string): string => {
    const functions = [signature, 'void enlarge_pages(double, double)', 'double interpreter()']
    if (!dispatchers.has(library))
      dispatchers.set(
        library,
        functions.map((one) => load(library).func(one)),
      )
    return library
  }
  const dispatcher = compiler.cached(compiler.keyOf(DISPATCHER), loading) ?? loading(compiler.compile(DISPATCHER, []))
  const [run, enlargePages, interpreter] = dispatchers.get(dispatcher) as Call[]
  const heap = new SharedHeap((buffer) => {
    const at = Number(address(new Uint8Array(buffer, 0, 1)))
    if (buffer.byteLength >= LARGE_PAGES_FROM) enlargePages(at, buffer.byteLength)
    return at
  })
  let failed = false
  const fail = (error: Error, instead: string): void => {
    if (!failed) notify(`${error.message} Some kernels ${instead}, which is slow.`)
    failed = true
  }
  const library = new LoopLibrary(compiler, load, interpreter(), (error) => fail(error, 'are interpreted'))
  const reserve = (length: number): Data['loops'] => {
    const { buffer, byteOffset, address: at } = heap.reserve(8 * length)
    return { addresses: new BigInt64Array(buffer, byteOffset, length), at }
  }
  return {
    name: 'native',
    heap,
    compile(loops, bindings, shapes, uses) {
      try {
        const { table: linked, warmUp } = library.link(loops, shapes, uses, reserve)
        const table = bindings.table.address
        const data: Data = { koffi, dispatcher, signature, table, loops: linked }
        const entry: Entry = (first, last, from, to, by) => run(table, linked.at, first, last, from, to, by)
        return { image: { data, link }, entry, warmUp }
      } catch (error) {
        // The arrays already lie outside WebAssembly's memory, so only JavaScript can take over.
        fail(error as Error, 'run as plain JavaScript')
        return compileJs(loops, bindings)
      }
    },
  }
}
