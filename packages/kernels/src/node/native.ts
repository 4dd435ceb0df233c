import { createRequire } from 'node:module'
import type * as Koffi from 'koffi'
import type { Backend, Compiled, Require } from '../backends/backend.ts'
import { emitC } from '../backends/c.ts'
import { compileJs } from '../backends/js.ts'
import type { Entry, Loop } from '../loop.ts'
import { SharedHeap } from '../memory.ts'
import { Compiler, findCompiler } from './compiler.ts'

interface Data {
  readonly koffi: string
  readonly library: string
  readonly table: number
}

function link({ koffi, library, table }: Data, require: Require): Entry {
  const run = (require(koffi) as typeof Koffi).load(library).func('void run(double, int, int, int, int, int)')
  return (first, last, from, to, by) => run(table, first, last, from, to, by)
}

/** C compiled for this processor. Undefined when there is no compiler; throws when it cannot build a library. */
export function nativeBackend(notify: (message: string) => void): Backend | undefined {
  const path = findCompiler()
  if (path === undefined) return undefined
  const require = createRequire(import.meta.url)
  const koffi = require.resolve('koffi')
  const { address } = require(koffi) as typeof Koffi
  const compiler = new Compiler(path)
  const build = (loops: readonly Loop[], table: number): Compiled =>
    compiler.library(emitC(loops), (library) => {
      const data: Data = { koffi, library, table }
      return { image: { data, link }, entry: link(data, require) }
    })
  build([], 0)
  let failed = false
  return {
    name: 'native',
    heap: new SharedHeap((buffer) => Number(address(new Uint8Array(buffer, 0, 1)))),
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
