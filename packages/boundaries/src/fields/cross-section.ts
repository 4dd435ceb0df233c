/** The wave numbers that the walls across a layer allow along it. */
import type { Axis, FieldSystem } from '@psilux/core'

/** Wave numbers below this, per cell, are zero. */
const ZERO = 1e-9

/** How many of an axis's two walls have an absorber. */
export const linedWalls = ({ interior }: FieldSystem, { direction, cells }: Axis): number =>
  Number(interior.lo[direction] > 0) + Number(interior.hi[direction] <= cells)

/** Whether H lies between the nodes along an axis. */
export const isStaggered = (field: FieldSystem, { direction }: Axis): boolean =>
  field.electricStagger(direction)[direction] !== 0

/** What the solver's differences make of the wave numbers that fit between two walls that do not absorb. */
function waveNumbers(field: FieldSystem, axis: Axis): number[] {
  const { direction, cells, spacing } = axis
  const [low, high] = field.walls[direction]
  const interval = ((low === 'periodic' ? 2 : 1) * Math.PI) / cells
  const first = low === 'periodic' ? (field.bloch?.[direction] ?? 0) * spacing : low === high ? 0 : interval / 2
  const offset = isStaggered(field, axis) ? 0.5 : 0
  return Array.from({ length: cells }, (_, m) => {
    const phase = first + m * interval
    const symbol = Math.abs(field.stencil.reduce((sum, a, n) => sum + 2 * a * Math.sin((n + 1 - offset) * phase), 0))
    return symbol < ZERO ? 0 : symbol / spacing
  })
}

/** The directions along a layer. Wave numbers are per cell across it. */
export interface CrossSection {
  /** Whether no wave can leave along the layer. */
  readonly isClosed: boolean
  /** The wave numbers along the closed axes, rising, without 0 and without close neighbours. Empty if all are open. */
  readonly waveNumbers: readonly number[]
  /** Whether a wave can meet the layer head-on, and so travel at any frequency. */
  readonly hasUniformWave: boolean
}

/** The cross-section of the layers across an axis. */
export function crossSection(field: FieldSystem, across: Axis): CrossSection {
  const along = field.grid.axes.filter((axis) => axis !== across)
  const closed = along.filter((axis) => linedWalls(field, axis) === 0)
  const thinned = (values: number[]): number[] => {
    const kept: number[] = []
    for (const k of values.sort((a, b) => a - b)) if (kept.length === 0 || k > 1.1 * kept[kept.length - 1]) kept.push(k)
    return kept
  }
  const all = closed
    .map((axis) => thinned(waveNumbers(field, axis)))
    .reduce((sums, ks) => thinned(sums.flatMap((sum) => ks.map((k) => Math.hypot(sum, k * across.spacing)))), [0])
  const isClosed = closed.length === along.length
  return { isClosed, waveNumbers: all.filter((k) => k > 0), hasUniformWave: isClosed && all[0] === 0 }
}
