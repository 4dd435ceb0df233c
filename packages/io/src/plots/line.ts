import { type OptionKit, parseOptions, refuse, Units } from '@psilux/core'
import type { ZodType } from 'zod'
import type { Line, LinePlotOptions, PlotAxis } from '../output.ts'
import type { LinePlot, PendingPlot } from './plot.ts'

/** A stretch of a curve with more points than twice this is cut into that many parts, each drawn by its extremes. */
const PARTS = 5000

const isList = (given: unknown): boolean =>
  ArrayBuffer.isView(given) || (Array.isArray(given) && given.every((item) => typeof item === 'number'))

/** The schema of an array or a typed array of numbers. */
export const numberList = ({ z }: OptionKit): ZodType<ArrayLike<number>> =>
  z.custom<ArrayLike<number>>(isList, 'Pass a list of numbers')

function extremes(indices: readonly number[], y: ArrayLike<number>): readonly number[] {
  if (indices.length <= 2 * PARTS) return indices
  const size = Math.ceil(indices.length / PARTS)
  const kept = new Set([indices[0]])
  for (let start = 0; start < indices.length; start += size) {
    const part = indices.slice(start, start + size)
    const lowest = part.reduce((best, n) => (y[n] < y[best] ? n : best))
    const highest = part.reduce((best, n) => (y[n] > y[best] ? n : best))
    for (const n of part) if (n === lowest || n === highest) kept.add(n)
  }
  return [...kept.add(indices[indices.length - 1])]
}

function thin({ label, x, y }: Line, across: PlotAxis, up: PlotAxis): LinePlot['lines'][number] {
  const shows = (value: number, { log }: PlotAxis): boolean => Number.isFinite(value) && (!log || value > 0)
  const order = Array.from(x, (_, n) => n)
    .filter((n) => shows(x[n], across))
    .sort((a, b) => x[a] - x[b])
  // The first view is thinned apart from the rest, so that a narrow one keeps its detail.
  const [lo, hi] = across.range ?? [-Infinity, Infinity]
  const side = (n: number): number => (x[n] < lo ? -1 : x[n] > hi ? 1 : 0)
  const kept = [-1, 0, 1].flatMap((which) =>
    extremes(
      order.filter((n) => side(n) === which),
      y,
    ),
  )
  return { label, x: kept.map((n) => x[n]), y: kept.map((n) => (shows(y[n], up) ? y[n] : null)) }
}

/** The schema of an axis. */
export const plotAxis = ({ z, object }: OptionKit): ZodType<PlotAxis> =>
  object({
    label: z.string(),
    unit: z.string().optional(),
    log: z.boolean().optional(),
    range: z.tuple([z.number(), z.number()]).optional(),
  }).refine(
    ({ log, range }) => !range || (range[0] < range[1] && (!log || range[0] > 0)),
    'Give a range with its lower end first, and above 0 on a logarithmic axis',
  )

/** Checks curves, and thins them when they are drawn. `names` are the user's words for x and y. */
export function curves(
  { title, x, y, lines }: LinePlotOptions,
  names: readonly [string, string],
): () => LinePlot['lines'] {
  // A typed array cannot grow, but the study may fill it again.
  const hold = (list: ArrayLike<number>): ArrayLike<number> => (Array.isArray(list) ? list : Float64Array.from(list))
  const held = lines.map((line) => {
    if (line.x.length === line.y.length) return { label: line.label, x: hold(line.x), y: hold(line.y) }
    return refuse(
      `Line "${line.label}" of "${title}" has ${line.x.length} numbers for ${names[0]} and ${line.y.length} for ${names[1]}.`,
      `Give one ${names[1]} for each ${names[0]}.`,
    )
  })
  return () => held.map((line) => thin(line, x, y))
}

/** Checks a line plot. */
export function linePlot(options: LinePlotOptions): PendingPlot {
  const checked = parseOptions(
    (kit) => {
      const { z, object } = kit
      const line = object({ label: z.string(), x: numberList(kit), y: numberList(kit) })
      return { title: z.string(), x: plotAxis(kit), y: plotAxis(kit), lines: z.array(line).min(1) }
    },
    options,
    new Units('SI'),
  )
  const lines = curves(checked, ['x', 'y'])
  return () => ({ kind: 'line', ...checked, lines: lines() })
}
