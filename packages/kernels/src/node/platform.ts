import { availableParallelism, totalmem } from 'node:os'
import type { Platform } from '../platform.ts'
import { nativeBackend } from './native.ts'
import { WorkerTeam } from './team.ts'

/** The share of the machine's memory that arrays may take. */
const USABLE_MEMORY = 0.9

/** A C compiler, worker threads and the machine's limits. */
export function nodePlatform(): Platform {
  return {
    cores: availableParallelism(),
    memoryBytes: USABLE_MEMORY * Math.min(totalmem(), process.constrainedMemory() || Infinity),
    requestedBackend: process.env.PSILUX_BACKEND || undefined,
    nativeBackend,
    team: (threads) => new WorkerTeam(threads),
  }
}
