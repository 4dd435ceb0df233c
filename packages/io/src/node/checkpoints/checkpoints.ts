import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import { type Consensus, checksum, isPlainData, PsiluxError, type Stored, type Tape } from '@psilux/core'
import type { Header } from '../../summary.ts'
import { CHECKPOINT_FILES, optimisationFile, removeOptimisations, writeFailure } from '../destination.ts'
import { loadText, writeAtomically } from '../text-file.ts'
import { EarlierRun } from './earlier-run.ts'
import { JournalWriter } from './journal.ts'
import { CHECKPOINT_VERSION, type History, listingOf, writeStateFile } from './state-file.ts'

/** What checkpoints need to know of a run. */
export interface CheckpointOptions {
  readonly header: Header
  /** The text of the study's code. */
  readonly source: string
  /** The folder to resume from. */
  readonly resumeFrom?: string
  /** The folder to write to, once there is one. */
  locate(): string | undefined
  warn(message: string): void
  /** Under MPI every rank reads a checkpoint, and the first writes what the others send it. */
  readonly consensus: Consensus
}

/** A checkpoint keeps so many calls of each function of an open simulation, and of a finished one. */
const CALLS = { open: 256, finished: 12 }

/** One simulation's tape, and the way to tell that the simulation is gone. */
export interface Track extends Tape {
  release(): void
}

/** A function that holds on to nothing but its value. */
const constant = (history: History) => (): History => history

/** The checkpoints of one run of a study: the state of its open simulations, and a journal of all that it has measured. */
export class Checkpoints {
  /** Whether the folder holds a checkpoint of this run. */
  exists: boolean
  /** The study's warnings, starting with those of the run that it resumes. Add to them. */
  readonly warnings: Set<string>
  private readonly earlier: EarlierRun | undefined
  private readonly journal: JournalWriter
  private readonly open = new Map<number, Stored>()
  /** The simulations that are still skipping steps. */
  private readonly behind = new Set<number>()
  /** For each simulation that has been composed, the function that gives its history. */
  private readonly histories: (() => History)[] = []
  private composed = 0

  constructor(private readonly options: CheckpointOptions) {
    const { header, source, resumeFrom, warn, consensus } = options
    this.earlier = resumeFrom === undefined ? undefined : EarlierRun.open(resumeFrom, header, consensus.leads)
    this.exists = this.earlier !== undefined
    this.warnings = new Set(this.earlier?.contents.warnings)
    for (const message of this.warnings) warn(message)
    this.journal = new JournalWriter(() => this.pathOf('journal'), this.earlier?.contents.journal)
    if (resumeFrom !== undefined && !this.earlier)
      warn(`There is no checkpoint in ${resumeFrom}, so the run starts from the beginning.`)
    if (this.earlier && !this.earlier.contents.histories && this.earlier.contents.code !== crc32(source)) {
      warn("The study's code has changed since the checkpoint. What came before it is not computed again.")
    }
  }

  /** Whether the run is still catching up with the checkpoint that it resumes, which may yet be refused. */
  get isBehind(): boolean {
    const { earlier } = this
    return !!earlier && (!earlier.isPlayed || this.behind.size > 0 || this.composed < earlier.contents.composed)
  }

  /** Throws if the study has ended without catching up. */
  requireCaughtUp(): void {
    if (this.isBehind) this.earlier?.refuseEnding()
  }

  /** The tape for the next simulation. */
  track(): Track {
    const index = this.composed++
    const { earlier, open, behind, histories } = this
    const measured: [number, number] = [0, 0]
    const historyOf = ({ composition, steps, versions }: Stored, calls: number): History => ({
      fingerprint: composition.fingerprint(calls),
      steps,
      versions,
      measured,
    })
    return {
      earlier: earlier?.contents.simulations[index] ?? earlier?.contents.histories?.[index] ?? undefined,
      attach(stored) {
        const ticks = earlier?.ticksOf(index, stored) ?? 0
        open.set(index, stored)
        histories[index] = () => historyOf(stored, CALLS.open)
        if (ticks > 0) behind.add(index)
        return ticks
      },
      restore() {
        earlier?.restore(index, open.get(index) as Stored)
        behind.delete(index)
      },
      measure: (identity, take) => {
        measured[0]++
        measured[1] = checksum(String(open.get(index)?.ticks), measured[1])
        earlier?.requireSameTimes(index, measured)
        if (earlier && !(earlier.isPlayed && take)) return earlier.play(identity, take)
        const value = (take as NonNullable<typeof take>)()
        if (this.options.consensus.leads) this.writing(() => this.journal.add(identity, value))
        // The journal reads all of a value, and values on a grid are gathered when they are read.
        else isPlainData(value)
        return value
      },
      release() {
        histories[index] = constant(historyOf(open.get(index) as Stored, CALLS.finished))
        open.delete(index)
        // One that is closed before it has reached its stored state leaves the run behind for good.
        if (!earlier?.contents.simulations[index]) behind.delete(index)
      },
    }
  }

  /** Writes a checkpoint, unless the run is still catching up with the one that is there. */
  save(): void {
    const { open, composed } = this
    const path = this.pathOf('state')
    if (!this.options.consensus.any(path !== undefined) || this.isBehind) return
    for (const stored of open.values()) stored.verify()
    const { formatVersion: _, ...header } = this.options.header
    const simulations = [...open].sort(([a], [b]) => a - b)
    if (path === undefined) {
      for (const { pieces, read } of simulations.flatMap(([, { arrays }]) => arrays))
        for (let piece = 0; piece < pieces; piece++) read(piece)
      return
    }
    this.writing(() => {
      const contents = {
        checkpointVersion: CHECKPOINT_VERSION,
        ...header,
        code: crc32(this.options.source),
        journal: this.journal.commit(),
        warnings: [...this.warnings],
        composed,
        histories: Array.from(this.histories, (history) => history?.() ?? null),
        simulations: Object.fromEntries(simulations.map(([index, stored]) => [index, listingOf(stored)])),
      }
      writeStateFile(
        path,
        contents,
        simulations.map(([, stored]) => stored),
      )
    })
    this.exists = true
  }

  /** The stored state of the optimisation with this number, if the run resumes and there is one. */
  loadOptimisation(number: number): string | undefined {
    const { resumeFrom } = this.options
    return this.earlier && resumeFrom ? loadText(join(resumeFrom, optimisationFile(number))) : undefined
  }

  /** Stores it, with a checkpoint to resume from if there is none yet. */
  saveOptimisation(number: number, text: string): void {
    const folder = this.options.locate()
    if (folder === undefined) return
    this.writing(() => writeAtomically(join(folder, optimisationFile(number)), text))
    if (!this.exists) this.save()
  }

  /** Closes the files, and deletes them if the run has finished or left no checkpoint. */
  close(hasFinished: boolean): void {
    this.journal.close()
    this.earlier?.close()
    this.exists &&= !hasFinished
    for (const path of this.exists ? [] : [this.pathOf('state'), this.pathOf('journal')])
      if (path) rmSync(path, { force: true })
    const folder = this.options.locate()
    if (folder && !this.exists) removeOptimisations(folder)
  }

  private pathOf(file: keyof typeof CHECKPOINT_FILES): string | undefined {
    const folder = this.options.locate()
    return folder && join(folder, CHECKPOINT_FILES[file])
  }

  private writing(work: () => void): void {
    try {
      work()
    } catch (error) {
      throw error instanceof PsiluxError ? error : writeFailure(this.options.locate() ?? '', error)
    }
  }
}
