import type { Entry, Loop } from '../loop.ts'
import type { Heap, Memory } from '../memory.ts'

/** How kernels are run: as compiled C, as WebAssembly with SIMD, or as plain JavaScript. */
export type BackendName = 'native' | 'wasm' | 'js'

/** What a program's loops work on. */
export interface Bindings {
  /** The jobs and tasks, and for each stage the byte addresses of its pointers followed by its constants. */
  readonly table: Memory
  /** For each entry of the table that is a pointer, the array that it points into. */
  readonly arrays: readonly (Memory | undefined)[]
}

/** Loads a module by path. Only the native back end needs one. */
export type Require = (path: string) => unknown

/**
 * A compiled program in a form that crosses to a worker thread: `data` by structured cloning and `link` as source
 * text, which is why `link` may refer to nothing outside itself.
 */
export interface Image<Data = never> {
  readonly data: unknown
  readonly link: (data: Data, require: Require) => Entry
}

/** A compiled program, and its entry point on this thread. */
export interface Compiled {
  readonly image: Image
  readonly entry: Entry
  /** To be called before each run with its repeats, until it says that the code is final. */
  readonly warmUp?: (repeats: number) => boolean
}

/** Memory, and a way to turn loops over it into code. */
export interface Backend {
  readonly name: BackendName
  readonly heap: Heap
  /** `shapes` has a text for each loop, which is equal for equal loops. `uses` counts its stages. */
  compile(loops: readonly Loop[], bindings: Bindings, shapes: readonly string[], uses: readonly number[]): Compiled
}
