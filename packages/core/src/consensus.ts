import { bytesOf, type Transport } from '@psilux/kernels'

/** Lets MPI ranks decide alike on what differs between them, such as the time of day. All must ask together. */
export class Consensus {
  private readonly value = new Float64Array(new ArrayBuffer(8))
  private readonly bytes = bytesOf(this.value)

  /** Without a transport there is one rank. */
  constructor(private readonly transport?: Transport) {}

  /** Whether this rank is the first, which alone prints and writes. */
  get leads(): boolean {
    return !this.transport?.rank
  }

  /** The first rank's value. */
  first(value: number): number {
    if (!this.transport) return value
    this.value[0] = this.leads ? value : 0
    this.transport.merge(this.bytes)
    return this.value[0]
  }

  /** Whether something holds on any rank. */
  any(holds: boolean): boolean {
    if (!this.transport) return holds
    this.value[0] = Number(holds)
    this.transport.merge(this.bytes)
    return this.value[0] !== 0
  }

  /** Returns once all ranks have come here. */
  meet(): void {
    this.any(false)
  }

  /** The first rank's clock, in milliseconds. */
  now(): number {
    return this.first(performance.now())
  }
}
