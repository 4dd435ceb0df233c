import { type Cell, formatValue, type Header, type Output, type ResultValue } from '@psilux/io'
import type { SweepAxis } from './axes.ts'
import type { Point } from './points.ts'

/** The report plots no more results than this; the table has all. */
const MOST_PLOTS = 24
/** From this many values on both of two numeric axes, a map replaces the curves. */
const MAP_FROM = 7

const isList = (value: ResultValue): value is readonly ResultValue[] => Array.isArray(value)
const isNumeric = ({ values }: SweepAxis): boolean => values.every((value) => typeof value === 'number')

/** A result's cells, with the items of a list as `name[0]`, `name[1]`, … */
function flatten(name: string, value: ResultValue): [string, Cell][] {
  return isList(value) ? value.flatMap((item, n) => flatten(`${name}[${n}]`, item)) : [[name, value]]
}

function resultColumns(points: readonly Point[]): Map<string, Cell[]> {
  const columns = new Map<string, Cell[]>()
  for (const [row, { results }] of points.entries()) {
    for (const [name, cell] of Object.entries(results).flatMap((entry) => flatten(...entry))) {
      const column = columns.get(name) ?? points.map((): Cell => null)
      column[row] = cell
      columns.set(name, column)
    }
  }
  return columns
}

/** Some of a point's values, for people to read. */
export const labelOf = ({ varied }: Point, axes: readonly SweepAxis[]): string =>
  axes.map(({ name, unit }) => `${name} = ${formatValue(varied[name])}${unit ? ` ${unit}` : ''}`).join(', ')

function plot(
  output: Output,
  title: string,
  values: number[],
  axes: readonly SweepAxis[],
  points: readonly Point[],
): void {
  const [across] = axes.toSorted(
    (a, b) => Number(isNumeric(b)) - Number(isNumeric(a)) || b.values.length - a.values.length,
  )
  const others = axes.filter((axis) => axis !== across && axis.values.length > 1)
  const position = (axis: SweepAxis, row: number): number => {
    const value = points[row].varied[axis.name]
    return isNumeric(axis) ? Number(value) : axis.values.indexOf(value)
  }
  if (others.length === 1 && isNumeric(others[0]) && others[0].values.length >= MAP_FROM) {
    const [x, y] = [across, others[0]].map(({ name, unit, values }) => ({
      label: name,
      unit,
      points: Float64Array.from(values, Number).sort(),
    }))
    const rows = [...points.keys()].sort(
      (a, b) => position(across, a) - position(across, b) || position(others[0], a) - position(others[0], b),
    )
    output.mapPlot({ title, x, y, colour: { label: title }, values: rows.map((row) => values[row]) })
    return
  }
  const lines = new Map<string, { label: string; x: number[]; y: number[] }>()
  for (const [row, point] of points.entries()) {
    const key = JSON.stringify(others.map(({ name }) => point.varied[name]))
    const line = lines.get(key) ?? { label: labelOf(point, others) || title, x: [], y: [] }
    line.x.push(position(across, row))
    line.y.push(values[row])
    lines.set(key, line)
  }
  const legend = across.values.map((value, n) => `${n} = ${formatValue(value)}`).join('; ')
  const x = isNumeric(across) ? { label: across.name, unit: across.unit } : { label: `${across.name}: ${legend}` }
  output.linePlot({ title, x, y: { label: title }, lines: [...lines.values()] })
}

/** Writes `sweep.csv` with a row for each point, and plots each numeric result. */
export function tabulate(output: Output, axes: readonly SweepAxis[], points: readonly Point[], header: Header): void {
  const results = resultColumns(points)
  const table = new Map<string, Cell[]>()
  const add = (heading: string, cells: Cell[]): unknown =>
    table.has(heading) ? add(`${heading}_`, cells) : table.set(heading, cells)
  for (const { name, unit } of axes) {
    const cells = points.map(({ varied }) => (isList(varied[name]) ? String(varied[name]) : varied[name]))
    add(unit ? `${name} (${unit})` : name, cells)
  }
  for (const [name, cells] of results) add(name, cells)
  for (const key of ['status', 'message', 'folder'] as const)
    add(
      key,
      points.map((point) => point[key]),
    )
  // CSV has no room for notes, so the first row carries them.
  const fixed = Object.entries(header.parameters).filter(([name]) => !axes.some((axis) => axis.name === name))
  const { formatVersion, psiluxVersion } = header
  for (const [key, note] of Object.entries({
    formatVersion,
    psiluxVersion,
    parameters: JSON.stringify(Object.fromEntries(fixed)),
  }))
    add(
      key,
      points.map((_, row) => (row === 0 ? note : null)),
    )
  output.csv('sweep', Object.fromEntries(table))
  const numeric = [...results].filter(([, cells]) => cells.some((cell) => typeof cell === 'number'))
  // Single numbers first, so that one long list cannot crowd them out.
  numeric.sort(([a], [b]) => Number(a.endsWith(']')) - Number(b.endsWith(']')))
  for (const [name, cells] of numeric.slice(0, MOST_PLOTS)) {
    const values = cells.map((cell) => (typeof cell === 'number' ? cell : Number.NaN))
    plot(output, name, values, axes, points)
  }
}
