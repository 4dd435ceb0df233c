import { refuseFile } from './importers/source.ts'

/** The version of the layout of `summary.json` and `data.h5`. It rises when a reader of the old one would go wrong. */
export const FORMAT_VERSION = 2

/** What a study may return under a name. Numbers must be finite. */
export type ResultValue = number | string | boolean | null | readonly ResultValue[]

/** A study's results, by name. */
export type Results = Readonly<Record<string, ResultValue>>

/** Why a study stopped. */
export interface Stop {
  /** `time` or `condition` as its last run ended, `finished` if it needed no run, `interrupted` or `failed`. */
  readonly reason: 'time' | 'condition' | 'finished' | 'interrupted' | 'failed'
  /** The time that the last simulation reached, in its units. */
  readonly time?: number
  /** What went wrong. */
  readonly message?: string
  /** The error's code, if psilux raised it. */
  readonly code?: string
}

/** The content of `summary.json`. */
export interface Summary<Found = Results> {
  /** The version of the files' layout. */
  readonly formatVersion: number
  /** The version of psilux. */
  readonly psiluxVersion: string
  /** The study's title. */
  readonly title: string
  /** Every parameter's value; null for an optional one that was not set. */
  readonly parameters: Results
  /** The unit of each parameter that has one. */
  readonly parameterUnits: Readonly<Record<string, string>>
  /** What the study returned. */
  readonly results: Found
  /** The back end of the last simulation; null if there was none. */
  readonly backend: string | null
  /** The most threads that it used. */
  readonly threads: number | null
  /** Why the study stopped. */
  readonly stopped: Stop
  /** The simulations' warnings. */
  readonly warnings: readonly string[]
  /** Wall time. */
  readonly timings: {
    /** The whole study. */
    readonly totalSeconds: number
    /** The part spent composing simulations. */
    readonly composeSeconds: number
    /** The part spent running them. */
    readonly runSeconds: number
  }
}

/** What is known of a study before it runs. */
export type Header = Pick<Summary, 'formatVersion' | 'psiluxVersion' | 'title' | 'parameters' | 'parameterUnits'>

/** Refuses a file whose layout this psilux does not know. */
export function requireKnownFormat(path: string, { formatVersion, psiluxVersion }: Partial<Header>): void {
  if (formatVersion === 1 || formatVersion === FORMAT_VERSION) return
  const problem = `it has format ${formatVersion}, from psilux ${psiluxVersion}, and this psilux reads formats up to ${FORMAT_VERSION}.`
  refuseFile(path, undefined, problem, 'Update psilux.')
}

/** The part of a summary that every file records. */
export function headerOf({ formatVersion, psiluxVersion, title, parameters, parameterUnits }: Header): Header {
  return { formatVersion, psiluxVersion, title, parameters, parameterUnits }
}
