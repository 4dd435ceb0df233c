import type { Backend, Compiled } from './backends/backend.ts'

/** Calls `first` to `last − 1` of a program, either shared out among all threads or run by one. */
export type Phase = readonly [first: number, last: number, shared: boolean]

/** Threads that run programs together, with a barrier after each phase. */
export interface Team {
  /** Hands a program to the workers, and returns the function that runs a number of repeats of it. */
  adopt(compiled: Compiled, phases: readonly Phase[]): (repeats: number) => void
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
}

/** Node's services where there are any. This is the only way from the portable code to `node:` modules. */
export async function loadPlatform(): Promise<Platform> {
  if (globalThis.process?.versions?.node) return (await import('./node/platform.ts')).nodePlatform()
  return { threads: 1, memoryBytes: Infinity, nativeBackend: () => undefined }
}
