import { closeSync, fsyncSync, ftruncateSync, openSync, readSync, writeFileSync } from 'node:fs'
import { deserialize, serialize } from 'node:v8'
import { crc32 } from 'node:zlib'
import { isPlainData } from '@psilux/core'

/** How much of a journal a checkpoint stands on. */
export interface Mark {
  readonly bytes: number
  readonly checksum: number
}

/** Stands for a value that cannot be stored, such as an object with methods. */
export const UNSTORED: unique symbol = Symbol('unstored')

const [NUMBER, DATA, NOTHING] = [0, 1, 2]
/** An entry starts with the checksum of what was measured, its kind and its length. */
const HEAD = 9
const BLOCK = 2 ** 20

/** Appends every measurement of a run to a file. */
export class JournalWriter {
  private block = Buffer.alloc(BLOCK)
  private used = 0
  private file: number | undefined

  /** It goes on from `written`. Until `locate` gives a path, entries wait in memory. */
  constructor(
    private readonly locate: () => string | undefined,
    private written: Mark = { bytes: 0, checksum: 0 },
  ) {}

  add(identity: string, value: unknown): void {
    const data = typeof value !== 'number' && isPlainData(value) ? serialize(value) : undefined
    const length = typeof value === 'number' ? 8 : (data?.length ?? 0)
    if (this.used + HEAD + length > this.block.length) this.spill()
    if (this.used + HEAD + length > this.block.length)
      this.block = Buffer.concat([this.block], 2 * (this.used + HEAD + length))
    const { block, used } = this
    block.writeUInt32LE(crc32(identity), used)
    block[used + 4] = data ? DATA : length > 0 ? NUMBER : NOTHING
    block.writeUInt32LE(length, used + 5)
    if (typeof value === 'number') block.writeDoubleLE(value, used + HEAD)
    else data?.copy(block, used + HEAD)
    this.used += HEAD + length
  }

  /** Puts all entries safely on disk. */
  commit(): Mark {
    this.spill()
    if (this.file !== undefined) fsyncSync(this.file)
    return this.written
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file)
    this.file = undefined
  }

  private spill(): void {
    const path = this.locate()
    if (path === undefined) return
    this.file ??= openSync(path, 'a')
    // What lies beyond is from a run that was killed, or from a write that failed.
    ftruncateSync(this.file, this.written.bytes)
    const bytes = this.block.subarray(0, this.used)
    writeFileSync(this.file, bytes)
    this.written = { bytes: this.written.bytes + bytes.length, checksum: crc32(bytes, this.written.checksum) }
    this.used = 0
  }
}

/** Plays a journal's entries back, up to a mark. */
export class JournalReader {
  private readonly file: number
  private position = 0

  constructor(
    path: string,
    private readonly mark: Mark,
  ) {
    this.file = openSync(path, 'r')
  }

  /** Whether the file holds just what was marked. */
  get isIntact(): boolean {
    let checksum = 0
    for (let from = 0; from < this.mark.bytes; from += BLOCK) {
      checksum = crc32(this.read(from, Math.min(BLOCK, this.mark.bytes - from)), checksum)
    }
    return checksum === this.mark.checksum
  }

  get hasEnded(): boolean {
    return this.position >= this.mark.bytes
  }

  /** The next value, or undefined if something else was measured at this point. */
  next(identity: string): { readonly value: unknown } | undefined {
    const head = this.read(this.position, HEAD)
    if (head.readUInt32LE(0) !== crc32(identity)) return undefined
    const body = this.read(this.position + HEAD, head.readUInt32LE(5))
    this.position += HEAD + body.length
    return { value: head[4] === NUMBER ? body.readDoubleLE(0) : head[4] === DATA ? deserialize(body) : UNSTORED }
  }

  close(): void {
    closeSync(this.file)
  }

  private read(from: number, length: number): Buffer {
    const bytes = Buffer.alloc(length)
    return bytes.subarray(0, readSync(this.file, bytes, 0, length, from))
  }
}
