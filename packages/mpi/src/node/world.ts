import { PsiluxError } from '@psilux/core'
import type { Transport } from '@psilux/kernels'
import { type Library, startLibrary } from './library.ts'
import { errorOf, failureOf, Notices } from './notices.ts'
import { nap, Requests } from './requests.ts'

const TAG = 0
/** MPI counts in 32 bits. */
const LONGEST_MESSAGE = 2 ** 30
/** A rank's last messages may still be under way when its notice comes, so a wait goes on for this long. */
const GRACE_MS = { failed: 2000, finished: 15_000 }

/**
 * All ranks of a job. The first speaks for them: a rank that fails tells it, and it reports the error, closes the files
 * and ends the job.
 */
export class World implements Transport {
  readonly rank: number
  readonly size: number
  private readonly library: Library
  private readonly requests: Requests
  private readonly notices: Notices
  private readonly addresses = new WeakMap<Uint8Array, number>()
  private noticedAt: number | undefined
  private failure: Error | undefined

  constructor(launched: number) {
    this.library = startLibrary()
    this.rank = this.library.rank
    this.size = this.library.size
    if (this.size !== launched) {
      throw new PsiluxError({
        code: 'unsupported',
        problem: `${launched} processes were started, but the MPI library sees ${this.size}.`,
        remedy: 'Use the mpirun of that library or srun --mpi=pmix, or set PSILUX_MPI to the library of this launcher.',
      })
    }
    this.requests = new Requests(this.library)
    this.notices = new Notices(this.library, this.rank === 0 ? this.size - 1 : 1)
  }

  send(to: number, bytes: Uint8Array): void {
    const address = this.addressOf(bytes)
    for (let at = 0; at < bytes.length; at += LONGEST_MESSAGE)
      this.library.send(address + at, Math.min(LONGEST_MESSAGE, bytes.length - at), to, TAG, this.requests.next())
  }

  receive(from: number, bytes: Uint8Array): void {
    const address = this.addressOf(bytes)
    for (let at = 0; at < bytes.length; at += LONGEST_MESSAGE)
      this.library.receive(address + at, Math.min(LONGEST_MESSAGE, bytes.length - at), from, TAG, this.requests.next())
  }

  merge(bytes: Uint8Array): void {
    const address = this.addressOf(bytes)
    for (let at = 0; at < bytes.length; at += LONGEST_MESSAGE)
      this.library.merge(address + at, Math.min(LONGEST_MESSAGE, bytes.length - at), this.requests.next())
    this.wait()
  }

  wait(): void {
    this.noticedAt = undefined
    this.requests.wait(this.heedNotices)
  }

  /** Tells the first rank that this one is done, or has failed. Returns if all ranks finish, and else never. */
  leave(failure?: { readonly error: unknown }): void {
    this.notices.send({ rank: this.rank, failure: failure && failureOf(failure.error) }, [0])
    for (this.notices.collect(); failure || !this.notices.areComplete; this.notices.collect()) nap(5)
    this.library.finalize()
  }

  /** On the first rank, waits until all others are done. Throws if one has failed. */
  gather(): void {
    const { notices } = this
    notices.send(
      { rank: 0 },
      Array.from({ length: this.size - 1 }, (_, n) => n + 1),
    )
    for (;;) {
      notices.collect()
      const failed = notices.received.find(({ failure }) => failure)
      if (failed) throw errorOf(failed)
      if (notices.areComplete) return
      nap(5)
    }
  }

  /** On the first rank, ends the job. */
  close(exitCode: number): void {
    if (exitCode === 0) this.library.finalize()
    else this.library.abort(exitCode)
  }

  private readonly heedNotices = (): void => {
    const { received } = this.notices
    this.notices.collect()
    if (received.length === 0) return
    const notice = received.find(({ failure }) => failure) ?? received[0]
    this.noticedAt ??= performance.now()
    if (performance.now() - this.noticedAt < GRACE_MS[notice.failure ? 'failed' : 'finished']) return
    this.failure = errorOf(notice)
    throw this.failure
  }

  private addressOf(bytes: Uint8Array): number {
    if (this.failure) throw this.failure
    let address = this.addresses.get(bytes)
    if (address === undefined) {
      address = bytes.length > 0 ? this.library.addressOf(bytes) : 0
      this.addresses.set(bytes, address)
    }
    return address
  }
}
