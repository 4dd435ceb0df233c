import type { Backend, Compiled } from './backends/backend.ts'

/** A way through a program's table, of which a pass runs `depth` repeats. */
export interface Route {
  /** Where the jobs of each round and thread begin, and at last where they end. */
  readonly jobs: readonly number[]
  readonly depth: number
}

/** Runs the repeats from `from` up to `to` along the route with that index. */
export type Runner = (route: number, from: number, to: number) => void

/** Threads that run programs together, with a barrier after each round. */
export interface Team {
  /** Hands a program to the workers. */
  adopt(compiled: Compiled, routes: readonly Route[]): Runner
  dispose(): Promise<void>
}

/** What the host offers beyond plain JavaScript and WebAssembly. */
export interface Platform {
  /** How many threads to use unless told otherwise. */
  readonly threads: number
  readonly memoryBytes: number
  /** The back end that the environment asks for, unchecked. */
  readonly requestedBackend?: string
  /** Undefined when there is no C compiler. Throws when there is one and it does not work. */
  nativeBackend(notify: (message: string) => void): Backend | undefined
  team?(threads: number): Team
  /** Hears of arrays that are no longer used. */
  retire?(bytes: number): void
  /** Frees those, before new ones are allocated. */
  reclaim?(): void
}
