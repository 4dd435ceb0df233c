import {
  type Current,
  type CurrentKind,
  type CurrentSource,
  DIRECTIONS,
  type FieldSystem,
  type Instant,
  type PluginContext,
  type Position,
  type PulseTerm,
  type Ranges,
  refuse,
  type Waveform,
} from '@psilux/core'
import type { View } from '@psilux/kernels'
import { dot } from '@psilux/numerics'
import { footprint, requireClear, requireOnGrid } from '../lattice/footprint.ts'
import { checkWaveforms } from '../lattice/resolution.ts'

/** A current with a fixed shape in space, in the simulation's units. */
export interface Prescription {
  /** How messages name it. */
  readonly what: string
  readonly kind: CurrentKind
  readonly ranges: Ranges
  readonly terms: readonly Required<PulseTerm>[]
  readonly profile?: (position: Position) => number
}

interface Piece {
  readonly direction: number
  readonly waveform: Waveform
  readonly parts: readonly View[]
}

/** Adds a current to a field. Along an axis where it has no length, it is a delta function. */
export function prescribe(
  field: FieldSystem,
  { what, kind, ranges, terms, profile }: Prescription,
  context: PluginContext,
): CurrentSource {
  const { grid, bloch, walls } = field
  requireOnGrid(field, ranges, what)
  const isThin = (d: number): boolean => ranges[d]?.[0] === ranges[d]?.[1]
  const thickness = grid.axes.reduce(
    (product, { direction, spacing }) => product * (isThin(direction) ? spacing : 1),
    1,
  )
  const waveVector = DIRECTIONS.map((d) => (isThin(d) ? 0 : (bloch?.[d] ?? 0)))
  const pieces = terms.flatMap(({ direction: way, waveform }) =>
    DIRECTIONS.filter((d) => way[d] !== 0).map((direction): Piece => {
      const stagger = kind === 'electric' ? field.electricStagger(direction) : field.magneticStagger(direction)
      const { box, weight } = footprint(field, ranges, stagger, field.spread)
      const part = (wave: (angle: number) => number): View =>
        context.engine.array(box, { domain: grid.domain }).fill((index) => {
          const position = grid.position(index, stagger)
          const size = profile?.(position) ?? 1
          if (!Number.isFinite(size))
            refuse(`The profile is ${size} at ${JSON.stringify(position)}.`, 'Return a finite number.')
          return (
            (way[direction] * weight(index) * size * wave(dot(waveVector, [position.x, position.y, position.z]))) /
            thickness
          )
        })
      return { direction, waveform, parts: (bloch ? [Math.cos, Math.sin] : [Math.cos]).map(part) }
    }),
  )
  const wallsUnder = grid.axes.flatMap((axis) => {
    const d = axis.direction
    const wall = isThin(d) ? walls[d][[0, axis.cells].indexOf(axis.indexAt(ranges[d]?.[0] ?? 0))] : undefined
    return wall && wall !== 'periodic' ? { normal: d, wall } : []
  })
  const shorted = pieces.every(({ direction }) =>
    wallsUnder.some(
      ({ normal, wall }) => wall === ((normal === direction) === (kind === 'electric') ? 'magnetic' : 'electric'),
    ),
  )
  if (shorted) refuse(`${what} lies on a wall, where its image cancels it.`, 'Move it, turn it, or change the wall.')
  const source = {
    end: Math.max(...terms.map(({ waveform }) => waveform.end)),
    waveforms: terms.map(({ waveform }) => waveform),
    fastest: terms.every(({ waveform }) => waveform.band)
      ? Math.max(...terms.map(({ waveform }) => waveform.band?.[1] ?? 0))
      : undefined,
    mirrors: wallsUnder.length,
    currents: (asked: CurrentKind, instant: Instant): Current[] =>
      (asked === kind ? pieces : []).map(({ direction, waveform, parts }) => {
        const amplitude = instant.waveform(waveform)
        return {
          direction,
          box: parts[0].box,
          density: parts[0].times(amplitude),
          imaginary: parts[1]?.times(amplitude),
        }
      }),
  }
  field.addCurrent(source)
  context.prepare(() => {
    // A current that spans the grid belongs to a wave that does so too, and must run through the layers.
    const spans = (d: number): boolean =>
      ranges[d]?.every((end, side) => grid.axis(d)?.indexAt(end) === side * (grid.axis(d)?.cells ?? 0)) ?? false
    const middle = (d: number): number => grid.axis(d)?.coordinate(field.interior.lo[d]) ?? 0
    requireClear(
      field,
      ranges.map((range, d) => (spans(d) ? [middle(d), middle(d)] : range)),
      what,
    )
    checkWaveforms(
      field,
      terms.map(({ waveform }) => waveform),
      what,
      context,
    )
  })
  context.describe(() => ({
    at: grid.axes
      .map(
        ({ direction, name }) =>
          `${name} = ${[...new Set(ranges[direction] ?? [0])].map((end) => context.units.format(end, 'length')).join(' to ')}`,
      )
      .join(', '),
  }))
  return source
}
