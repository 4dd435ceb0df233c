import { mkdirSync, rmSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { PsiluxError } from '@psilux/core'
import { xdmf } from '../exporters/xdmf.ts'
import { rootAttributes } from '../recording/open-pmd.ts'
import type { Attributes, Dataset, Sink, Volume } from '../recording/sink.ts'
import { type Report, renderReport } from '../report/render.ts'
import type { Header } from '../summary.ts'
import { DataFile } from './data-file.ts'
import {
  checkAttachment,
  checkDestination,
  claimDestination,
  type Destination,
  FILES,
  holdsResults,
  OPEN_PMD_FILE,
  viewFile,
  writeFailure,
} from './destination.ts'
import { lockFolder } from './folder-lock.ts'
import { hdf5 } from './hdf5.ts'
import { ResultFile } from './result-file.ts'
import { type Text, writeAtomically } from './text-file.ts'

/** Numbers wait in memory until there are this many, or for this long. */
const MOST_WAITING = 2 ** 18
const FLUSH_MS = 2000

function joined(pieces: readonly ArrayLike<number>[]): Float64Array {
  const values = new Float64Array(pieces.reduce((length, piece) => length + piece.length, 0))
  let start = 0
  for (const piece of pieces) {
    values.set(piece, start)
    start += piece.length
  }
  return values
}

/** What a group or a slab counts as besides its numbers, since it waits as several objects. */
const ENTRY = 256
/** A resumed run writes its data here until it has caught up with its checkpoint. */
const DRAFT = `${FILES.data}.part`

/**
 * The folder of one run. Nothing on disk changes before `open`; until then, what is appended waits in memory. When a run
 * is resumed, the earlier files stay until `takeOver`.
 */
export class ResultFolder implements Sink {
  /** Where the files are, once the folder is open. */
  path: string | undefined
  private readonly waiting = new Map<Dataset, ArrayLike<number>[]>()
  /** Groups and slabs, in order. They are written before the lists, so that the index names only whole frames. */
  private readonly queue: ((file: DataFile) => void)[] = []
  private hasFrames = false
  private readonly attached = new Map<string, string>()
  private count = 0
  private flushedAt = -Infinity
  private opening: Promise<void> | undefined
  private file: DataFile | undefined
  private failure: PsiluxError | undefined
  private unlock: (() => void) | undefined
  private isDraft = false

  constructor(
    private readonly destination: Destination,
    private readonly header: Header,
  ) {
    checkDestination(destination)
  }

  /** Whether opening would destroy earlier results. */
  get replacesResults(): boolean {
    return !this.opening && holdsResults(this.destination)
  }

  /** Keeps other runs out until `release`. If one is there already, it `waits` or is refused. */
  async lock(waits: boolean = false): Promise<void> {
    const { destination } = this
    if (destination.earlier === 'avoid') return
    this.unlock ??= await lockFolder(destination.path, waits).catch((error) => {
      throw error instanceof PsiluxError ? error : writeFailure(destination.path, error)
    })
  }

  /** Lets other runs in. A resumed run that has not taken over leaves the folder as it found it. */
  release(): void {
    if (this.isDraft) {
      this.attempt(() => this.file?.close())
      rmSync(join(this.path as string, DRAFT), { force: true })
    }
    this.unlock?.()
    this.unlock = undefined
  }

  /** Replaces the files of the run that is resumed. */
  takeOver(): void {
    const { file } = this
    if (!this.isDraft || !file) return
    this.isDraft = false
    this.attempt(() => {
      claimDestination(this.destination)
      file.moveTo(join(this.path as string, FILES.data))
    })
  }

  group(path: string, attributes: Attributes): void {
    this.queue.push((file) => file.group(path, attributes))
    this.count += ENTRY
  }

  appendSlab(volume: Volume, slab: Float64Array): void {
    this.queue.push((file) => file.appendSlab(volume, slab))
    this.hasFrames = true
    this.count += slab.length + ENTRY
    if (this.count >= MOST_WAITING) this.flush()
  }

  append(dataset: Dataset, values: ArrayLike<number>): void {
    const pieces = this.waiting.get(dataset) ?? []
    this.waiting.set(dataset, pieces)
    pieces.push(values)
    this.count += values.length
    // Only between samples, so that times and values on disk are always equally many.
    if (this.count >= MOST_WAITING && !dataset.path.endsWith('/time')) this.flush()
  }

  attach(name: string, text: string): void {
    checkAttachment(this.destination, name)
    this.attached.set(name, text)
  }

  /**
   * Loads the libraries that `open` needs, and changes nothing on disk. Loading takes many turns of the event loop, of which
   * a run allows few, and all that it recorded meanwhile would wait in memory. `open` reports any failure.
   */
  async prepare(): Promise<void> {
    await Promise.allSettled([hdf5(), import('koffi')])
  }

  /** Makes the folder and its data file, once. A run need not wait for it: a failure is thrown by the next write. */
  open(): Promise<void> {
    this.opening ??= this.create().catch((error) => this.fail(error))
    return this.opening
  }

  /** Writes what has waited long enough. */
  keepUp(): void {
    if (performance.now() - this.flushedAt >= FLUSH_MS) this.flush()
  }

  /** Completes all files. The summary is written even if the data could not be, and then says so. */
  async close(report: Report): Promise<void> {
    await this.open()
    this.attempt(() => this.flush())
    this.takeOver()
    this.attempt(() => this.file?.close())
    this.file = undefined
    if (this.hasFrames && !this.failure) await this.describeFrames().catch((error) => this.fail(error))
    for (const [name, text] of this.attached) this.write(name, text)
    const summary = (): Report['summary'] => {
      const { failure } = this
      const stopped = failure && ({ reason: 'failed', message: failure.message, code: failure.code } as const)
      return { ...report.summary, stopped: stopped ?? report.summary.stopped }
    }
    const { pageAssets } = await import('./page-assets.ts')
    this.write(FILES.report, renderReport({ ...report, summary: summary() }, await pageAssets()))
    // It comes last, since a summary that says the run has finished is taken to mean that all files are whole.
    this.write(FILES.summary, `${JSON.stringify(summary(), undefined, 2)}\n`)
    if (this.failure) throw this.failure
  }

  /** Writes the files by which other programs open the frames. They hold no values. */
  private async describeFrames(): Promise<void> {
    const path = join(this.path as string, OPEN_PMD_FILE)
    mkdirSync(dirname(path), { recursive: true })
    const entry = await DataFile.create(path, this.attributes)
    for (const group of ['data', 'frames']) entry.link(group, `../${FILES.data}`)
    entry.close()
    await ResultFile.reading(join(this.path as string, FILES.data), ({ frames, header }) => {
      for (const one of frames.filter(({ times }) => times.length > 0))
        this.write(viewFile(one.name), xdmf(one, header, FILES.data))
    })
  }

  private async create(): Promise<void> {
    const { destination } = this
    this.isDraft = destination.earlier === 'resume'
    this.path = resolve(this.isDraft ? destination.path : claimDestination(destination))
    this.unlock ??= await lockFolder(this.path, false)
    this.file = await DataFile.create(join(this.path, this.isDraft ? DRAFT : FILES.data), this.attributes)
    this.file.group('data', {})
  }

  private get attributes(): Attributes {
    const { parameters, parameterUnits, ...rest } = this.header
    return {
      ...rest,
      ...rootAttributes(rest.psiluxVersion),
      parameters: JSON.stringify(parameters),
      parameterUnits: JSON.stringify(parameterUnits),
    }
  }

  private flush(): void {
    const { file } = this
    if (file && !this.failure) {
      this.attempt(() => {
        for (const write of this.queue.splice(0)) write(file)
        for (const [dataset, pieces] of this.waiting) file.append(dataset, joined(pieces))
        file.flush()
      })
      this.waiting.clear()
      this.count = 0
      this.flushedAt = performance.now()
    }
    if (this.failure) throw this.failure
  }

  private write(name: string, text: Text): void {
    if (this.path === undefined) return
    const path = join(this.path, name)
    this.attempt(() => writeAtomically(path, text))
  }

  private attempt(work: () => void): void {
    try {
      work()
    } catch (error) {
      this.fail(error)
    }
  }

  private fail(error: unknown): void {
    this.failure ??= error instanceof PsiluxError ? error : writeFailure(this.path ?? this.destination.path, error)
  }
}
