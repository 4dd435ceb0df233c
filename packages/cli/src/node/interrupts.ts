import type { Consensus } from '@psilux/core'
import { EXIT } from './exit.ts'

/** npm passes on the signal that the terminal has already sent, so one key press may arrive twice. */
const ECHO_MS = 500

/** The reason of a run that a signal ended. */
export class Interruption extends Error {
  constructor(readonly exitCode: number) {
    super('The run was interrupted.')
  }
}

/** A signal that aborts on Ctrl-C or SIGTERM. A second one ends the process at once. */
export function interrupts(): AbortSignal {
  const controller = new AbortController()
  let first: number | undefined
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.on(name, () => {
      first ??= performance.now()
      if (performance.now() - first > ECHO_MS) process.exit(EXIT[name])
      controller.abort(new Interruption(EXIT[name]))
    })
  }
  return controller.signal
}

/** A signal that aborts on all MPI ranks at once: when they all call `listen` after one has been interrupted. */
export function sharedInterrupts(consensus: Consensus): { readonly signal: AbortSignal; listen(): void } {
  const [own, shared] = [interrupts(), new AbortController()]
  return {
    signal: shared.signal,
    listen() {
      if (consensus.any(own.aborted)) shared.abort(own.reason ?? new Interruption(EXIT.SIGTERM))
    },
  }
}
