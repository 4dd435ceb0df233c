import { existsSync, mkdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { refuse, suggest } from '@psilux/core'
import { frameText, tableText } from '../exporters/csv.ts'
import { cubeText, fitsCube } from '../exporters/cube.ts'
import { chosenIndex } from '../importers/source.ts'
import { writeFailure } from './destination.ts'
import { dataFileOf, ResultFile, type StoredFrames } from './result-file.ts'
import { writeAtomically } from './text-file.ts'

/** CSV has no room for notes, so they go here. */
const INDEX = 'export.json'

/** What to export, and where to. */
export interface ExportOptions {
  /** Default: all. */
  readonly names: readonly string[]
  /** Counted from 0, or from −1 at the end. Default: the last. */
  readonly frame?: number | 'all'
  /** Default: `export`, beside the data. */
  readonly out?: string
  readonly force?: boolean
}

interface Planned {
  readonly file: string
  readonly name: string
  readonly time?: number
  text(): Iterable<string>
}

function planFrames(result: ResultFile, frames: StoredFrames, chosen: number | 'all'): Planned[] {
  const { name, times, components } = frames
  const indices =
    chosen === 'all' || times.length === 0 ? [...times.keys()] : [chosenIndex(name, 'frame', chosen, times.length)]
  return indices.flatMap((frame) =>
    [...components].map(([component, axes]) => {
      const number = String(frame).padStart(String(times.length - 1).length, '0')
      return {
        file: join('frames', `${name}${component && `.${component}`}.${number}.${fitsCube(axes) ? 'cube' : 'csv'}`),
        name,
        time: times[frame],
        text: () =>
          fitsCube(axes) ? cubeText(frames, frame, component, result.header) : frameText(frames, frame, component),
      }
    }),
  )
}

function plan(result: ResultFile, { names, frame }: ExportOptions): Planned[] {
  const { series, tables, frames } = result
  const known = [...series, ...tables, ...frames].map(({ name }) => name)
  if (known.length === 0) refuse('The run recorded no series, tables or frames.', 'Its results are in summary.json.')
  const unknown = names.find((name) => !known.includes(name))
  if (unknown !== undefined) refuse(`Nothing is recorded as "${unknown}".`, suggest(unknown, known))
  const isWanted = ({ name }: { readonly name: string }): boolean => names.length === 0 || names.includes(name)
  if (frame !== undefined && !frames.some(isWanted)) refuse('There are no frames to choose from.', 'Leave --frame out.')
  return [
    ...Object.entries({ series, tables }).flatMap(([folder, all]) =>
      all
        .filter(isWanted)
        .map((table) => ({ file: join(folder, `${table.name}.csv`), name: table.name, text: () => tableText(table) })),
    ),
    ...frames.filter(isWanted).flatMap((one) => planFrames(result, one, frame ?? -1)),
  ]
}

/** Writes a result's series and tables as CSV, and its frames as cubes where they fit one. Returns the paths. */
export function exportResult(path: string, options: ExportOptions): Promise<string[]> {
  const data = dataFileOf(path)
  const out = options.out ?? join(dirname(data), 'export')
  return ResultFile.reading(data, (result) => {
    const planned = plan(result, options)
    const index = `${JSON.stringify({ ...result.header, files: planned }, undefined, 2)}\n`
    const all = [...planned, { file: INDEX, text: () => [index] }]
    const taken = all.find(({ file }) => existsSync(join(out, file)))
    if (taken && !options.force)
      refuse(
        `${out} already holds ${taken.file}.`,
        'Choose another folder with --out, or replace the files with --force.',
      )
    try {
      for (const { file, text } of all) {
        mkdirSync(dirname(join(out, file)), { recursive: true })
        writeAtomically(join(out, file), text())
      }
    } catch (error) {
      throw (error as NodeJS.ErrnoException).syscall ? writeFailure(out, error) : error
    }
    return all.map(({ file }) => join(out, file))
  })
}
