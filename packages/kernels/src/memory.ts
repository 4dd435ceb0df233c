import type { Box } from './box.ts'
import { KernelError } from './errors.ts'
import type { Spread } from './ranks/spread.ts'

/** The floating-point width of an array. */
export type Precision = 'f64' | 'f32'

/** Bytes per element. */
export const BYTES: Readonly<Record<Precision, number>> = { f64: 8, f32: 4 }

/** One allocation, shared between threads. */
export interface Memory {
  readonly data: Float64Array | Float32Array
  readonly precision: Precision
  /** Where generated code finds element 0, in bytes. */
  readonly address: number
  /** For an array on a box: the position of its first cell, and its layout. */
  readonly shape?: {
    readonly first: number
    readonly strides: readonly number[]
    readonly box: Box
    /** The stride along the axis of its domain, if ranks may share it out. */
    readonly planeStride?: number
  }
  /** If ranks do share it out. Then `data` holds only this rank's planes. */
  readonly spread?: Spread
  /** Whether it is scratch that means nothing to another thread or rank. */
  readonly isPrivate?: boolean
  /** For scratch of which each thread has its own: the elements from one thread's copy to the next. */
  readonly perThread?: number
  /** For the results of a recording: brings them up to date. */
  readonly settle?: () => void
}

/** Zeroed shared bytes, aligned to a cache line. */
export interface Block {
  readonly buffer: ArrayBufferLike
  readonly byteOffset: number
  readonly address: number
}

/** Hands out blocks that live until the heap itself is collected. */
export interface Heap {
  reserve(bytes: number): Block
}

const LINE = 64
const PAGE = 65536
const WASM_PAGES = 65536
const LARGEST_SLAB = 1 << 20

/** A byte count as people read it. */
export function formatBytes(bytes: number): string {
  const names = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB']
  const power = Math.min(names.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10))
  return `${Number((bytes / 1024 ** power).toPrecision(3))} ${names[power]}`
}

const toLines = (bytes: number): number => Math.ceil(bytes / LINE) * LINE

/**
 * Equal arrays that start at the same place in a page fight over the same cache sets, so each large one is moved
 * along by an odd number of lines.
 */
const skew = (serial: number): number => ((serial * 5) % 64) * LINE

/** Why WebAssembly may get no memory on a machine that has plenty, and what to do. */
export const NO_ADDRESS_SPACE = {
  problem: 'WebAssembly reserves 10 GiB of address space, and a limit such as ulimit -v leaves less.',
  remedy: 'Raise the limit, or set NODE_OPTIONS=--disable-wasm-trap-handler.',
} as const

function wasmMemory(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum: WASM_PAGES, shared: true })
  } catch (error) {
    if (!(error instanceof RangeError)) throw error
    throw new KernelError('out-of-memory', NO_ADDRESS_SPACE.problem, NO_ADDRESS_SPACE.remedy)
  }
}

/** Blocks inside one WebAssembly memory, whose 32-bit addresses end at 4 GiB. */
export class WasmHeap implements Heap {
  readonly memory: WebAssembly.Memory = wasmMemory()
  private top = LINE
  private serial = 0

  reserve(bytes: number): Block {
    const address = bytes < PAGE ? this.top : Math.ceil(this.top / 4096) * 4096 + skew(this.serial++)
    const top = address + toLines(bytes)
    if (top > WASM_PAGES * PAGE) {
      throw new KernelError(
        'out-of-memory',
        `The simulation needs at least ${formatBytes(top)}, and the wasm back end can address 4 GiB.`,
        'Use fewer cells, or install a C compiler and use the native back end.',
      )
    }
    const missing = Math.ceil((top - this.memory.buffer.byteLength) / PAGE)
    if (missing > 0) this.memory.grow(missing)
    this.top = top
    return { buffer: this.memory.buffer, byteOffset: address, address }
  }
}

/** Blocks in shared buffers: large ones each in their own, small ones packed into slabs. */
export class SharedHeap implements Heap {
  private slab: Block | undefined
  private size = 0
  private used = 0
  private serial = 0

  constructor(private readonly addressOf: (buffer: SharedArrayBuffer) => number = () => 0) {}

  reserve(bytes: number): Block {
    const size = toLines(bytes)
    if (size >= PAGE) return this.fresh(size)
    if (!this.slab || this.used + size > this.size) {
      this.size = Math.min(LARGEST_SLAB, 2 * this.size || PAGE)
      this.slab = this.fresh(this.size)
      this.used = 0
    }
    const { buffer, byteOffset, address } = this.slab
    const block = { buffer, byteOffset: byteOffset + this.used, address: address + this.used }
    this.used += size
    return block
  }

  private fresh(bytes: number): Block {
    const buffer = new SharedArrayBuffer(bytes + 4096)
    const base = this.addressOf(buffer)
    const byteOffset = (skew(this.serial++) - (base % 4096) + 4096) % 4096
    return { buffer, byteOffset, address: base + byteOffset }
  }
}
