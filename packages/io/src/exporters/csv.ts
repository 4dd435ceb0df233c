import { Units } from '@psilux/core'
import type { StoredFrames, StoredTable } from '../node/result-file.ts'
import { csvText } from '../recording/csv.ts'

const heading = (name: string, unit: string): string => (unit ? `${name} (${unit})` : name)

function* rows(
  headings: readonly string[],
  count: number,
  cells: (row: number) => readonly number[],
): Generator<string> {
  yield csvText('', Object.fromEntries(headings.map((text) => [text, []])))
  for (let row = 0; row < count; row++) yield `${cells(row).join(',')}\n`
}

/** A series or a table as CSV, line by line, with the units in its headings. */
export function tableText({ columns }: StoredTable): Generator<string> {
  const values = columns.map((column) => column.read())
  const count = Math.min(...values.map(({ length }) => length))
  return rows(
    columns.map(({ name, unit }) => heading(name, unit)),
    count,
    (row) => values.map((column) => column[row]),
  )
}

/** A component of a frame as CSV, with a row for each point. */
export function frameText(frames: StoredFrames, frame: number, component: string): Generator<string> {
  const { axes, values } = frames.read(frame, component)
  const length = new Units(frames.system).symbol('length')
  const strides = axes.map((_, d) => axes.slice(d + 1).reduce((size, { coordinates }) => size * coordinates.length, 1))
  return rows(
    [...axes.map(({ name }) => heading(name, length)), heading('value', frames.unit)],
    values.length,
    (row) => [
      ...axes.map(({ coordinates }, d) => coordinates[Math.floor(row / strides[d]) % coordinates.length]),
      values[row],
    ],
  )
}
