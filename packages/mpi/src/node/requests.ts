import type { Library } from './library.ts'

/** After this many tests a waiting rank starts to nap, so that it leaves its core to others. */
const SPINS = 2000
const LONGEST_NAP_MS = 2
const never = new Int32Array(new SharedArrayBuffer(4))

/** Blocks this thread. */
export const nap = (milliseconds: number): unknown => Atomics.wait(never, 0, 0, milliseconds)

/** Messages under way. */
export class Requests {
  private count = 0
  private room: Uint8Array = new Uint8Array(new SharedArrayBuffer(256))
  private address: number

  constructor(private readonly library: Library) {
    this.address = library.addressOf(this.room)
  }

  /** The address for one more. */
  next(): number {
    const { requestBytes, addressOf } = this.library
    if (requestBytes * this.count === this.room.length) {
      const larger = new Uint8Array(new SharedArrayBuffer(2 * this.room.length))
      larger.set(this.room)
      this.room = larger
      this.address = addressOf(larger)
    }
    return this.address + requestBytes * this.count++
  }

  /** Whether all are done, which also forgets them. */
  test(): boolean {
    if (this.count > 0 && this.library.test(this.count, this.address)) this.count = 0
    return this.count === 0
  }

  /** Returns when all are done. `meanwhile` may throw to end a long wait. */
  wait(meanwhile?: () => void): void {
    for (let tests = 0; !this.test(); tests++) {
      if (tests < SPINS) continue
      meanwhile?.()
      nap(Math.min(LONGEST_NAP_MS, (tests - SPINS) / 2000))
    }
  }
}
