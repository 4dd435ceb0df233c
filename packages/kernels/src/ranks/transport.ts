/**
 * Carries bytes between the processes, or ranks, that share one simulation. All ranks run the same program, so messages
 * between two of them are matched by their order alone.
 */
export interface Transport {
  /** This process, counted from 0. */
  readonly rank: number
  /** The number of processes. */
  readonly size: number
  /** Starts to send. The bytes must stay as they are until {@link wait} returns. */
  send(to: number, bytes: Uint8Array): void
  /** Starts to receive. */
  receive(from: number, bytes: Uint8Array): void
  /** Returns when all that was started is done. Throws if another rank has failed. */
  wait(): void
  /** Gives every rank the bitwise or of all ranks' bytes. Where all but one have zeros, that is an exact copy. */
  merge(bytes: Uint8Array): void
}

/** The bytes of a typed array. */
export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength)
