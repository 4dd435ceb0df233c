import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { PsiluxError, refuse, type Stored } from '@psilux/core'
import type { Header, Summary } from '../../summary.ts'
import { CHECKPOINT_FILES, FILES } from '../destination.ts'
import { JournalReader, UNSTORED } from './journal.ts'
import { type Contents, type History, type Listing, listingOf, StateFile } from './state-file.ts'

const AFRESH = 'Start afresh with --force in place of --resume.'

function cannotResume(folder: string, reason: string, remedy: string = AFRESH): never {
  return refuse(`The checkpoint in ${folder} cannot be resumed: ${reason}.`, remedy, 'invalid-option', {
    value: folder,
  })
}

/** Whether a folder holds the results of a run that came to its own end, which starting again would destroy. */
function hasEnded(folder: string): boolean {
  const path = join(folder, FILES.summary)
  if (!existsSync(path)) return false
  try {
    const { reason, code } = (JSON.parse(readFileSync(path, 'utf8')) as Summary).stopped
    return reason !== 'interrupted' && code !== 'write-failed'
  } catch {
    return true
  }
}

function differenceOf(was: Listing, is: Listing): string | undefined {
  const isClose = (step: number, n: number): boolean => Math.abs(step - was.steps[n]) <= 1e-12 * step
  if (is.steps.length !== was.steps.length || !is.steps.every(isClose)) return 'the time steps'
  const [before, now] = [was, is].map(
    ({ arrays }) => new Map(arrays.map(({ name, extents }) => [name, String(extents)])),
  )
  const [stored, known] = [was, is].map(({ versions = {} }) => versions)
  const newer = Object.keys(stored).find((plugin) => stored[plugin] > (known[plugin] ?? 1))
  if (newer) return `${newer}, of which it holds a later version`
  // A plugin of a later version may have gained state, or lost some.
  const upgraded = Object.keys(known).filter((plugin) => (stored[plugin] ?? 1) < known[plugin])
  const isExcused = (name: string): boolean =>
    before.has(name) !== now.has(name) && upgraded.some((plugin) => name.startsWith(`${plugin}: `))
  const changed = [...before.keys(), ...now.keys()].find(
    (name) => before.get(name) !== now.get(name) && !isExcused(name),
  )
  return changed && `the state "${changed}"`
}

/** What a checkpoint holds of a run that did not finish. */
export class EarlierRun {
  private constructor(
    private readonly folder: string,
    private readonly state: StateFile,
    private readonly journal: JournalReader,
    private readonly isThorough: boolean,
  ) {}

  /** Undefined if the run ended before its first checkpoint. Refuses one that is damaged or belongs to other input. */
  static open(folder: string, { title, parameters }: Header, isThorough: boolean = true): EarlierRun | undefined {
    if (!existsSync(join(folder, CHECKPOINT_FILES.state))) {
      if (hasEnded(folder)) cannotResume(folder, 'there is none, since that run came to its end')
      return undefined
    }
    let state: StateFile | undefined
    let journal: JournalReader | undefined
    try {
      state = new StateFile(join(folder, CHECKPOINT_FILES.state), isThorough)
      const was = state.contents
      journal = new JournalReader(join(folder, CHECKPOINT_FILES.journal), was.journal)
      if (isThorough && !journal.isIntact) throw new Error('its journal is damaged')
      if (was.title !== title) throw new Error(`it belongs to the study "${was.title}"`)
      for (const name of new Set([...Object.keys(was.parameters), ...Object.keys(parameters)])) {
        const [before, now] = [was.parameters[name], parameters[name]].map((value) => JSON.stringify(value ?? null))
        if (before !== now)
          cannotResume(folder, `it has ${name} = ${before}, not ${now}`, `Set the same parameters again. Or: ${AFRESH}`)
      }
      return new EarlierRun(folder, state, journal, isThorough)
    } catch (error) {
      state?.close()
      journal?.close()
      throw error instanceof PsiluxError ? error : cannotResume(folder, (error as Error).message)
    }
  }

  get contents(): Contents {
    return this.state.contents
  }

  /** Whether all its measurements have been played back. */
  get isPlayed(): boolean {
    return this.journal.hasEnded
  }

  /** The ticks that the simulation with this number had behind it: all of them, if it had been disposed of. */
  ticksOf(index: number, stored: Stored): number {
    const { simulations, histories, composed } = this.contents
    const [listing, history] = [simulations[index], histories?.[index]]
    const difference =
      (history && this.isThorough && stored.composition.differenceFrom(history.fingerprint)) ||
      (listing && differenceOf(listing, listingOf(stored)))
    if (difference) this.refuseSimulation(index, `differs in ${difference}`)
    return listing?.ticks ?? (index < composed ? Infinity : 0)
  }

  /** Refuses a simulation that has been measured as often as before, at other times. */
  requireSameTimes(index: number, [count, times]: History['measured']): void {
    const was = this.contents.histories?.[index]?.measured
    if (was?.[0] === count && was[1] !== times) this.refuseSimulation(index, 'is measured at other times')
  }

  /** Refuses a study that has ended before it came as far as the checkpoint. */
  refuseEnding(): never {
    return cannotResume(this.folder, 'the study now ends before it')
  }

  restore(index: number, stored: Stored): void {
    this.state.load(index, stored)
  }

  /** The next measurement. One that could not be stored is taken again, where the state allows it. */
  play<Value>(identity: string, take: (() => Value) | undefined): Value {
    const entry = this.isPlayed ? undefined : this.journal.next(identity)
    if (!entry) cannotResume(this.folder, `the study now measures ${identity}, which it did not at this point`)
    if (entry.value !== UNSTORED) return entry.value as Value
    return take
      ? take()
      : cannotResume(this.folder, `the value of ${identity} is not plain data, and could not be stored`)
  }

  close(): void {
    this.state.close()
    this.journal.close()
  }

  private refuseSimulation(index: number, reason: string): never {
    const which = this.contents.composed > 1 ? `simulation ${index + 1}` : 'the simulation'
    return cannotResume(this.folder, `${which} ${reason}`, `Undo the change. Or: ${AFRESH}`)
  }
}
