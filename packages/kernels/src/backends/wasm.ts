import type { Entry } from '../loop.ts'
import { WasmHeap } from '../memory.ts'
import type { Backend } from './backend.ts'
import { emitWat } from './wat.ts'

interface Data {
  readonly module: WebAssembly.Module
  readonly memory: WebAssembly.Memory
  readonly table: number
}

function link({ module, memory, table }: Data): Entry {
  const { exports } = new WebAssembly.Instance(module, { host: { memory, exp: Math.exp, log: Math.log } })
  const run = exports.run as (table: number, ...rest: Parameters<Entry>) => void
  return (first, last, from, to, by) => run(table, first, last, from, to, by)
}

type Assembler = (text: string) => WebAssembly.Module

let assembler: Promise<Assembler> | undefined

/** Recent modules are kept, with the optimised code that the engine has made for them. */
const KEPT_MODULES = 256

async function loadAssembler(): Promise<Assembler> {
  const wabt = await (await import('wabt')).default()
  const modules = new Map<string, WebAssembly.Module>()
  const assemble = (text: string): WebAssembly.Module => {
    const parsed = wabt.parseWat('kernels.wat', text, { simd: true, threads: true })
    try {
      return new WebAssembly.Module(new Uint8Array(parsed.toBinary({}).buffer))
    } finally {
      parsed.destroy()
    }
  }
  return (text) => {
    const module = modules.get(text) ?? assemble(text)
    modules.delete(text)
    modules.set(text, module)
    if (modules.size > KEPT_MODULES) modules.delete(modules.keys().next().value as string)
    return module
  }
}

/** WebAssembly with 128-bit SIMD: it needs no compiler and runs in browsers. */
export async function wasmBackend(): Promise<Backend> {
  const heap = new WasmHeap()
  assembler ??= loadAssembler()
  const assemble = await assembler
  return {
    name: 'wasm',
    heap,
    compile(loops, { table }) {
      const data: Data = { module: assemble(emitWat(loops)), memory: heap.memory, table: table.address }
      return { image: { data, link }, entry: link(data) }
    },
  }
}
