import { closeSync, fstatSync, fsyncSync, openSync, readSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { crc32 } from 'node:zlib'
import type { Fingerprint, StateVersions, Stored } from '@psilux/core'
import type { Header } from '../../summary.ts'
import type { Mark } from './journal.ts'

/** The version of a checkpoint's layout, the journal's included. */
export const CHECKPOINT_VERSION = 1

const MAGIC = Buffer.from('psilux checkpoint\n')

/** What a checkpoint says of one simulation. */
export interface Listing {
  readonly ticks: number
  readonly steps: readonly number[]
  readonly versions?: StateVersions
  readonly arrays: readonly { readonly name: string; readonly extents?: readonly number[]; readonly pieces: number }[]
}

/** By what a resumed run knows one simulation, open or finished. */
export interface History extends Pick<Listing, 'steps' | 'versions'> {
  readonly fingerprint: Fingerprint
  /** How many measurements were taken of it, and a checksum of their times. */
  readonly measured: readonly [count: number, times: number]
}

/** A checkpoint's first record. */
export interface Contents extends Omit<Header, 'formatVersion'> {
  readonly checkpointVersion: number
  /** A checksum of the study's code, which stands in for `histories` where those are missing. */
  readonly code: number
  readonly journal: Mark
  /** The warnings so far. The steps that gave them are not taken again. */
  readonly warnings: readonly string[]
  /** How many simulations had been composed. */
  readonly composed: number
  /** One for each of them. */
  readonly histories?: readonly (History | null)[]
  /** Those that were still open, by their number. Their pieces follow in this order. */
  readonly simulations: Readonly<Record<number, Listing>>
}

/** What a checkpoint would say of a simulation now. */
export function listingOf({ ticks, steps, versions, arrays }: Stored): Listing {
  return { ticks, steps, versions, arrays: arrays.map(({ name, extents, pieces }) => ({ name, extents, pieces })) }
}

/** Writes the records, each behind its length and checksum. A reader finds the old file or the new, never a part. */
export function writeStateFile(path: string, contents: Contents, simulations: readonly Stored[]): void {
  const draft = `${path}.part`
  const file = openSync(draft, 'w')
  const record = (bytes: Uint8Array): void => {
    const head = Buffer.alloc(8)
    head.writeUInt32LE(bytes.length, 0)
    head.writeUInt32LE(bytes.length > 0 ? crc32(bytes) : 0, 4)
    writeFileSync(file, Buffer.concat([head, bytes]))
  }
  try {
    writeFileSync(file, MAGIC)
    record(Buffer.from(JSON.stringify(contents)))
    for (const { pieces, read } of simulations.flatMap(({ arrays }) => arrays)) {
      for (let piece = 0; piece < pieces; piece++) record(new Uint8Array(read(piece).buffer))
    }
    fsyncSync(file)
    renameSync(draft, path)
  } finally {
    closeSync(file)
    rmSync(draft, { force: true })
  }
}

/** A checkpoint on disk. Its methods throw a plain error that says what is wrong with it. */
export class StateFile {
  readonly contents: Contents
  private readonly file: number
  private readonly size: number
  /** Where each simulation's records start. */
  private readonly starts = new Map<number, number>()
  private position = MAGIC.length

  /** If `isThorough` it reads the whole file once, so that damage is found before anything is done. */
  constructor(path: string, isThorough: boolean = true) {
    this.file = openSync(path, 'r')
    try {
      this.size = fstatSync(this.file).size
      const magic = Buffer.alloc(MAGIC.length)
      readSync(this.file, magic, 0, magic.length, 0)
      if (!magic.equals(MAGIC)) throw new Error('it is not a psilux checkpoint')
      this.contents = JSON.parse(Buffer.from(this.next()()).toString())
      const { checkpointVersion, psiluxVersion, simulations } = this.contents
      if (checkpointVersion !== CHECKPOINT_VERSION) {
        throw new Error(
          `it has format ${checkpointVersion}, from psilux ${psiluxVersion}, and this psilux reads format ${CHECKPOINT_VERSION}`,
        )
      }
      for (const [index, { arrays }] of Object.entries(simulations)) {
        this.starts.set(Number(index), this.position)
        for (const { pieces } of arrays)
          for (let piece = 0; piece < pieces; piece++) {
            const read = this.next()
            if (isThorough) read()
          }
      }
    } catch (error) {
      this.close()
      throw error
    }
  }

  /** Fills those of a simulation's arrays that are listed, in any order, and lets it upgrade the others. */
  load(index: number, { arrays, upgrade }: Stored): void {
    this.position = this.starts.get(index) as number
    const records = new Map(
      this.contents.simulations[index].arrays.map(({ name, pieces }) => [
        name,
        Array.from({ length: pieces }, () => this.next()),
      ]),
    )
    for (const { name, write } of arrays)
      for (const [piece, read] of records.get(name)?.entries() ?? []) write(piece, () => new Float64Array(read()))
    upgrade((name) => {
      const pieces = records.get(name)?.map((read) => new Uint8Array(read()))
      return pieces && new Float64Array(new Uint8Array(Buffer.concat(pieces)).buffer)
    })
  }

  close(): void {
    closeSync(this.file)
  }

  /** Steps over a record, and returns the function that reads it. */
  private next(): () => ArrayBuffer {
    const [start, head] = [this.position, Buffer.alloc(8)]
    readSync(this.file, head, 0, 8, start)
    const length = head.readUInt32LE(0)
    if (start + 8 + length > this.size) throw new Error('it is cut short')
    this.position += 8 + length
    return () => {
      const bytes = new Uint8Array(length)
      readSync(this.file, bytes, 0, length, start + 8)
      if ((length > 0 ? crc32(bytes) : 0) !== head.readUInt32LE(4)) throw new Error(`it is damaged after byte ${start}`)
      return bytes.buffer
    }
  }
}
