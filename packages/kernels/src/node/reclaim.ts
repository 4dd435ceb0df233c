/**
 * V8 does not count shared memory when it decides to collect garbage. Left alone, a loop over simulations would keep the
 * arrays of a hundred dead ones, so a collection is asked for once enough of them have been disposed of.
 */
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

/** A collection takes about as long as filling this many bytes. */
const MOST_UNCOLLECTED = 64 * 2 ** 20

let uncollected = 0
let collect: (() => void) | undefined = globalThis.gc

/** Notes that some arrays are no longer used. */
export function retire(bytes: number): void {
  uncollected += bytes
}

/** Frees what was retired, if it is worth the time. */
export function reclaim(): void {
  if (uncollected < MOST_UNCOLLECTED) return
  uncollected = 0
  if (!collect) {
    setFlagsFromString('--expose-gc')
    collect = runInNewContext('globalThis.gc')
    setFlagsFromString('--no-expose-gc')
  }
  collect?.()
}
