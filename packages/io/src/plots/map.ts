import { type Dimension, type OptionKit, parseOptions, refuse, Units } from '@psilux/core'
import type { ColourScale, Frames, MapPlotOptions, ValueMapOptions } from '../output.ts'
import type { Reel } from '../recording/reel.ts'
import { numberList } from './line.ts'
import type { MapPlot, PendingPlot } from './plot.ts'

/** Negative values below this share of the largest magnitude count as round-off. */
const ROUND_OFF = 1e-9
/** Of given values, the page keeps no more than this many points along an axis. */
const MOST_POINTS = 512

/** Recorded frames, and what they measure. */
export interface Film {
  readonly reel: Reel
  readonly units: Units
  readonly dimension: Dimension
  readonly label: string
}

function base64({ buffer }: Float32Array): string {
  const bytes = new Uint8Array(buffer)
  let text = ''
  for (let start = 0; start < bytes.length; start += 8192)
    text += String.fromCharCode(...bytes.subarray(start, start + 8192))
  return btoa(text)
}

function packed(values: readonly number[]): Pick<MapPlot, 'signed' | 'scale' | 'values'> {
  const scale =
    values.reduce((most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most), 0) || 1
  return {
    signed: values.some((value) => value < -ROUND_OFF * scale),
    scale,
    values: base64(Float32Array.from(values, (value) => value / scale)),
  }
}

/** `size` is that of the colour bar's unit in the simulation's. */
function draw(title: string, { reel: { axes, stills }, units }: Film, colour: ColourScale, size: number): MapPlot {
  const time = { label: 'Time', unit: units.symbol('time'), points: stills.map((still) => still.time) }
  const space = axes.map(({ name, coordinates }) => ({
    label: name,
    unit: units.symbol('length'),
    points: [...coordinates],
  }))
  return {
    kind: 'map',
    title,
    ...(space.length === 1 ? { x: time, y: space[0] } : { x: space[0], y: space[1], time }),
    colour,
    isPlane: space.length === 2,
    ...packed(stills.flatMap((still) => Array.from(still.values, (value) => value / size))),
  }
}

const colourScale = ({ z, object }: OptionKit) =>
  object({ label: z.string(), unit: z.string().optional(), log: z.boolean().optional() })

/** Checks a heat map of some of the recorded frames. */
export function mapPlot(options: MapPlotOptions, films: ReadonlyMap<Frames, Film>): PendingPlot {
  const { title, frames, colour } = parseOptions(
    (kit) => ({
      title: kit.z.string(),
      frames: kit.z.custom<Frames>((given) => films.has(given as Frames), 'Pass what output.frames returned'),
      colour: colourScale(kit).partial().optional(),
    }),
    options,
    new Units('SI'),
  )
  const film = films.get(frames) as Film
  const own = film.units.symbol(film.dimension)
  const { label = film.label, unit = own, log } = colour ?? {}
  const size = unit === own ? 1 : film.units.value(`1 ${unit}`, film.dimension)
  if (film.reel.isPlottable) return () => draw(title, film, { label, unit, log }, size)
  return refuse(
    `The frames "${frames.name}" have ${film.reel.axes.length} axes, and a heat map shows one or two.`,
    'Record a line or a slice to plot.',
    'unsupported',
  )
}

/** Checks a heat map of given values. */
export function valueMap(options: ValueMapOptions): PendingPlot {
  const { title, x, y, colour, values } = parseOptions(
    (kit) => {
      const { z, object } = kit
      const points = numberList(kit)
        .transform((list) => Array.from(list))
        .refine(
          (list) => list.length > 0 && list.every((point, n) => Number.isFinite(point) && !(point <= list[n - 1])),
          'Give finite coordinates in ascending order',
        )
      const axis = object({ label: z.string(), unit: z.string().optional(), points })
      return { title: z.string(), x: axis, y: axis, colour: colourScale(kit), values: numberList(kit) }
    },
    options,
    new Units('SI'),
  )
  if (values.length !== x.points.length * y.points.length)
    refuse(
      `"${title}" has ${values.length} values for ${x.points.length} × ${y.points.length} points.`,
      'Give one for each x and y, with y fastest.',
    )
  const [columns, rows] = [x, y].map(({ points }) =>
    [...points.keys()].filter((n) => n % Math.ceil(points.length / MOST_POINTS) === 0),
  )
  const plot: MapPlot = {
    kind: 'map',
    title,
    x: { ...x, points: columns.map((n) => x.points[n]) },
    y: { ...y, points: rows.map((n) => y.points[n]) },
    colour,
    isPlane: x.unit || y.unit ? x.unit === y.unit : [x, y].every(({ label }) => /^[xyz]$/.test(label)),
    ...packed(columns.flatMap((column) => rows.map((row) => values[column * y.points.length + row]))),
  }
  return () => plot
}
