import type { PlotAxis } from '../output.ts'
import type { LinePlot, MapPlot, Plot } from './plot.ts'

/** Text that a spreadsheet would run as a formula. It gets a leading apostrophe. */
export const FORMULA: RegExp = /^[=+\-@\t\r]/

/** A map's values, as shares of its `scale`. */
export const sharesOf = ({ values }: MapPlot): Float32Array =>
  new Float32Array(Uint8Array.from(atob(values), (byte) => byte.charCodeAt(0)).buffer)

const caption = ({ label, unit }: PlotAxis): string => (unit ? `${label} (${unit})` : label)

const headings = (texts: readonly string[]): string =>
  `${texts.map((text) => `"${FORMULA.test(text) ? "'" : ''}${text.replaceAll('"', '""')}"`).join(',')}\n`

/** A column for each curve, after one for its x unless that is the same as the last curve's. */
function curvesCsv(x: PlotAxis, y: PlotAxis, lines: LinePlot['lines']): string[] {
  const columns = lines.flatMap((line, n) => {
    const before = lines[n - 1]?.x
    const isShared = before?.length === line.x.length && before.every((value, row) => value === line.x[row])
    const own = { heading: caption({ ...y, label: line.label }), values: line.y }
    return isShared ? [own] : [{ heading: caption(x), values: line.x }, own]
  })
  const length = Math.max(...columns.map(({ values }) => values.length))
  const rows = Array.from({ length }, (_, row) => `${columns.map(({ values }) => values[row] ?? '').join(',')}\n`)
  return [headings(columns.map(({ heading }) => heading)), ...rows]
}

/** A row for each point, with the seven digits that the page holds. */
function mapCsv(plot: MapPlot): string[] {
  const { time, x, y, colour, scale } = plot
  const shares = sharesOf(plot)
  const starts = (time?.points.map((point) => `${point},`) ?? ['']).flatMap((when) => x.points.map((at) => when + at))
  const cell = (share: number): string | number =>
    Number.isFinite(share) ? Number((share * scale).toPrecision(7)) : ''
  const blocks = starts.map((start, n) =>
    y.points.map((at, row) => `${start},${at},${cell(shares[n * y.points.length + row])}\n`).join(''),
  )
  return [headings([...(time ? [time] : []), x, y, colour].map(caption)), ...blocks]
}

/** What a plot shows, as the pieces of a CSV file. A gap is an empty cell. */
export function plotCsv(plot: Plot): string[] {
  if (plot.kind === 'map') return mapCsv(plot)
  if (plot.kind === 'line') return curvesCsv(plot.x, plot.y, plot.lines)
  return curvesCsv({ label: 'Angle', unit: 'rad' }, plot.radius, plot.lines)
}
