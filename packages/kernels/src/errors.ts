/** Why the kernel layer refused a request. */
export type KernelErrorCode = 'invalid-kernel' | 'out-of-memory' | 'unavailable' | 'thread-failed'

/** A kernel that cannot be run as written, or a resource that is not there. */
export class KernelError extends Error {
  override readonly name: string = 'KernelError'

  constructor(
    readonly code: KernelErrorCode,
    /** What went wrong. */
    readonly problem: string,
    /** What to do about it. */
    readonly remedy: string,
  ) {
    super(`${problem} ${remedy}`)
  }
}
