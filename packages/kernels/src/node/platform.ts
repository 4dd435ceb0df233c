import { availableParallelism, totalmem } from 'node:os'
import { KernelError } from '../errors.ts'
import type { Platform } from '../platform.ts'
import { nativeBackend } from './native.ts'
import { reclaim, retire } from './reclaim.ts'
import { WorkerTeam } from './team.ts'

/** The share of the machine's memory that arrays may take. */
const USABLE_MEMORY = 0.9

const MOST_DEFAULT_THREADS = 8

function defaultThreads(): number {
  const asked = process.env.PSILUX_THREADS
  if (!asked) return Math.min(availableParallelism(), MOST_DEFAULT_THREADS)
  if (/^[1-9]\d{0,2}$/.test(asked)) return Number(asked)
  throw new KernelError('unavailable', `PSILUX_THREADS is "${asked}".`, 'Set it to a whole number from 1, or unset it.')
}

let memoryBytes: number | undefined

/** A C compiler, worker threads and the machine's limits. */
export function nodePlatform(): Platform {
  memoryBytes ??= USABLE_MEMORY * Math.min(totalmem(), process.constrainedMemory() || Infinity)
  return {
    threads: defaultThreads(),
    memoryBytes,
    requestedBackend: process.env.PSILUX_BACKEND || undefined,
    nativeBackend,
    team: (threads) => new WorkerTeam(threads),
    retire,
    reclaim,
  }
}
