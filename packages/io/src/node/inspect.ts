/** Summaries of a run's files, for people to read. */
import { existsSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { brief, Units } from '@psilux/core'
import { formatValue } from '../format.ts'
import { refuseFile } from '../importers/source.ts'
import { type Header, type Results, requireKnownFormat, type Summary } from '../summary.ts'
import { JournalReader } from './checkpoints/journal.ts'
import { StateFile } from './checkpoints/state-file.ts'
import { CHECKPOINT_FILES, FILES } from './destination.ts'
import { ResultFile, type StoredFrames, type StoredList } from './result-file.ts'
import { readSource, requireFile } from './source-file.ts'

/** A heading, and rows with equally many cells. */
export interface Section {
  readonly heading: string
  readonly rows: readonly (readonly string[])[]
}

interface Findings {
  readonly header: Omit<Header, 'formatVersion'>
  readonly sections: readonly Section[]
}

const counted = (count: number, thing: string): string => `${count} ${thing}${count === 1 ? '' : 's'}`

const listed = (heading: string, values: Results, units: Header['parameterUnits'] = {}): Section => ({
  heading,
  rows: Object.entries(values).map(([name, value]) => [
    name,
    `${formatValue(value)} ${(value !== null && Object.hasOwn(units, name) && units[name]) || ''}`.trim(),
  ]),
})

function rangeOf(values: Float64Array, unit: string): string {
  if (values.length === 0) return ''
  const [least, most] = [Math.min, Math.max].map((pick) => brief(values.reduce((a, b) => pick(a, b))))
  return `${least === most ? least : `${least} to ${most}`} ${unit}`.trim()
}

const column = (list: StoredList): string => `${list.name} ${rangeOf(list.read(), list.unit)}`

function inSummary(path: string): Findings {
  const { text } = readSource(path, 256)
  let summary: Summary
  try {
    summary = JSON.parse(text)
  } catch {
    return refuseFile(path, undefined, 'this is not JSON.', "Name a run's folder, or one of its files.")
  }
  if (summary?.psiluxVersion === undefined)
    refuseFile(path, undefined, 'psilux did not write it.', "Name a run's summary.json.")
  requireKnownFormat(path, summary)
  const { stopped, backend, threads, timings, warnings, results, parameters, parameterUnits } = summary
  if (!(stopped && timings && Array.isArray(warnings) && results && parameters && parameterUnits))
    refuseFile(path, undefined, 'a part of it is missing.', 'Run the study again.')
  const rows = [
    [
      'stopped',
      [
        stopped.reason,
        stopped.time !== undefined && `at ${brief(stopped.time)}`,
        stopped.message && `(${stopped.message})`,
      ]
        .filter(Boolean)
        .join(' '),
    ],
    [
      'took',
      `${brief(timings.totalSeconds, 3)} s${backend ? ` on the ${backend} back end, with up to ${counted(threads ?? 1, 'thread')}` : ''}`,
    ],
    ...warnings.map((warning) => ['warning', warning]),
  ]
  return {
    header: summary,
    sections: [listed('Results', results), { heading: `Run (format ${summary.formatVersion})`, rows }],
  }
}

function framesRow({ name, label, unit, system, times, components }: StoredFrames): string[] {
  const [[first, axes]] = components
  const shape = `${axes.map(({ coordinates }) => coordinates.length).join(' × ')} points in ${axes.map((axis) => axis.name).join(', ')}`
  const about = `${label}${first === 're' ? ', complex' : ''}${unit && ` (${unit})`}`
  return [
    name,
    counted(times.length, 'frame'),
    `time ${rangeOf(times, new Units(system).symbol('time'))}`,
    shape,
    about,
  ]
}

const inData = (path: string): Promise<Findings> =>
  ResultFile.reading(path, ({ header, series, frames, tables }) => ({
    header,
    sections: [
      {
        heading: 'Series',
        rows: series.map(({ name, label = '', columns }) => [
          name,
          counted(columns[0].length, 'sample'),
          ...columns.map(column),
          label,
        ]),
      },
      { heading: 'Frames', rows: frames.map(framesRow) },
      {
        heading: 'Tables',
        rows: tables.map(({ name, columns }) => [
          name,
          counted(columns[0].length, 'row'),
          columns.map(column).join('; '),
        ]),
      },
    ],
  }))

function inCheckpoint(path: string): Findings {
  requireFile(path)
  try {
    const state = new StateFile(path)
    state.close()
    const { contents } = state
    const journalPath = join(dirname(path), CHECKPOINT_FILES.journal)
    const journal = existsSync(journalPath) ? new JournalReader(journalPath, contents.journal) : undefined
    const condition = journal
      ? journal.isIntact
        ? 'intact'
        : 'damaged, so the run cannot be resumed'
      : 'missing, so the run cannot be resumed'
    journal?.close()
    const simulations = Object.entries(contents.simulations).map(([index, { ticks, steps, arrays }]) => ({
      heading: `Simulation ${Number(index) + 1} of ${contents.composed}, after ${counted(ticks, 'tick')}, with time steps of ${steps.map((step) => brief(step)).join(', ')}`,
      rows: arrays.map(({ name, extents }) => [name, extents?.join(' × ') ?? '']),
    }))
    const rows = [
      ['state', `${counted(statSync(path).size, 'byte')}, intact`],
      ['journal', `${counted(contents.journal.bytes, 'byte')}, ${condition}`],
    ]
    return {
      header: contents,
      sections: [{ heading: `Checkpoint (format ${contents.checkpointVersion})`, rows }, ...simulations],
    }
  } catch (error) {
    return refuseFile(path, undefined, `${(error as Error).message}.`, 'It cannot be resumed by this psilux.')
  }
}

/** What a run's folder, or one of its files, holds. A file that cannot be read is a failure, unless another can. */
export async function inspect(path: string): Promise<{ title: string; sections: Section[]; failures: unknown[] }> {
  const isFolder = existsSync(path) && statSync(path).isDirectory()
  const paths = isFolder
    ? [FILES.summary, FILES.data, CHECKPOINT_FILES.state]
        .map((file) => join(path, file))
        .filter((file) => existsSync(file))
    : [path]
  if (paths.length === 0)
    refuseFile(path, undefined, 'it holds no results and no checkpoint.', "Name a run's folder, or one of its files.")
  const [found, failures]: [Findings[], unknown[]] = [[], []]
  for (const file of paths) {
    const read = /\.json$/i.test(file) ? inSummary : /\.(h5|hdf5?)$/i.test(file) ? inData : inCheckpoint
    try {
      found.push(await read(file))
    } catch (error) {
      failures.push(error)
    }
  }
  if (found.length === 0) throw failures[0]
  const { title, psiluxVersion, parameters, parameterUnits } = found[0].header
  const sections = [listed('Parameters', parameters, parameterUnits), ...found.flatMap((one) => one.sections)]
  return {
    title: `${title} (psilux ${psiluxVersion})`,
    sections: sections.filter(({ rows }) => rows.length > 0),
    failures,
  }
}
