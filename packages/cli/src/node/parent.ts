/** For a process that another psilux has started: a sweep's point, or a command that needed other flags for Node. */
import { once } from 'node:events'
import type { Compiled } from './import-source.ts'

/** Set in such a process's environment, to its role. */
export const ROLE = 'PSILUX_CHILD'
/** An orphan has this long to write its checkpoint. */
const GRACE_MS = 60_000

const role = process.send && process.env[ROLE]
delete process.env[ROLE]

/** Makes the process stop as on SIGTERM when its parent is gone, so that nothing runs on unseen. */
export function followParent(): void {
  if (!role) return
  const leave = (): void => {
    if (!process.emit('SIGTERM')) process.exit(1)
    setTimeout(() => process.exit(1), GRACE_MS).unref()
  }
  if (!process.connected) leave()
  process.once('disconnect', leave)
  if (role !== 'point') process.channel?.unref()
}

/** In a sweep's point: the study as the sweep compiled it, unless it is an example. */
export async function studyFromSweep(): Promise<Compiled | undefined> {
  if (role !== 'point') return undefined
  const message = once(process, 'message')
  process.send?.('ready')
  const [{ compiled }] = await message
  process.channel?.unref()
  return compiled
}
