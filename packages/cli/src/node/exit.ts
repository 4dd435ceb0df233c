import { PsiluxError } from '@psilux/core'

/** The command's exit codes, besides 0. */
export const EXIT = { failed: 1, badInput: 2, SIGINT: 130, SIGTERM: 143 } as const

/** Prints an error, with its stack only if it is not one of ours, and returns the exit code for it. */
export function reportError(error: unknown): number {
  console.error('error:', error instanceof PsiluxError ? error.message : error)
  return error instanceof PsiluxError && error.isBadInput ? EXIT.badInput : EXIT.failed
}
