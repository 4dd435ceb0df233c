/**
 * V8 reserves 10 GiB of address space for each WebAssembly memory, and HDF5 is one. Under a limit such as a batch queue's
 * `ulimit -v`, the command starts again with the flag that makes it check bounds instead.
 */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { constants } from 'node:os'
import { launchedRanks } from '@psilux/mpi'
import { ROLE } from './parent.ts'

const FLAG = '--disable-wasm-trap-handler'
const LIMITS = '/proc/self/limits'

/** An MPI rank cannot hand its place to another process. */
export const needsRestart = (): boolean =>
  existsSync(LIMITS) &&
  /^Max address space +\d/m.test(readFileSync(LIMITS, 'utf8')) &&
  ![...process.execArgv, process.env.NODE_OPTIONS].join(' ').includes(FLAG) &&
  launchedRanks(process.env) === 1

/** Runs the same command in a process with the flag, and returns its exit code. */
export async function restart(): Promise<number> {
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, [ROLE]: 'command' },
  })
  for (const name of ['SIGINT', 'SIGTERM'] as const) process.on(name, () => child.kill(name))
  const [code, signal] = await once(child, 'exit')
  return code ?? 128 + constants.signals[signal as NodeJS.Signals]
}
