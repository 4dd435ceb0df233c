/** A density in momentum space, known on a Cartesian grid or on shells, and interpolated between its points. */
import { Lagrange } from '@psilux/numerics'
import { polarAngles, type Vector } from './directions.ts'

/** Evenly spaced momenta along each axis, the last fastest. */
export interface GridSamples {
  readonly momenta: readonly Float64Array[]
  readonly density: Float64Array
}

/** Shell by shell, the directions of `sphere(axes, angles, azimuths)`. */
export interface ShellSamples {
  readonly shells: Float64Array
  readonly angles: number
  readonly azimuths: number
  readonly density: Float64Array
}

export type Samples = GridSamples | ShellSamples

/** Samples, as every view reads them. */
export interface Density {
  /** Ascending lengths of momentum, between which it is smooth and beyond which it vanishes. */
  readonly knots: readonly number[]
  /** Those of them on which it is known in every direction. */
  readonly shells: readonly number[]
  /** The polar angles that resolve it. */
  readonly angles: number
  /** Whether it is the same all round z. */
  readonly isAxial: boolean
  /** Its integral, where the samples give that without interpolation. */
  readonly total?: number
  at(length: number, direction: Vector): number
}

function onGrid({ momenta, density }: GridSamples, axes: readonly number[]): Density {
  const lines = [...Array.from({ length: 3 - axes.length }, () => Float64Array.of(0)), ...momenta]
  const [a, b, c] = lines.map((line) => new Lagrange(line, 6))
  const used = [a, b, c].slice(3 - axes.length)
  for (const unused of [a, b, c]) unused.moveTo(0)
  const steps = momenta.map((line) => line[1] - line[0])
  const step = Math.min(...steps)
  const ends = momenta.map((line) => [-line[0], line[line.length - 1]])
  const corner = Math.hypot(...ends.map((both) => Math.max(...both)))
  const inside = axes.length === 1 ? corner : Math.min(...ends.flat())
  const knots = Array.from({ length: Math.ceil(corner / step - 1e-9) + 1 }, (_, n) => n * step)
  return {
    knots,
    shells: knots.filter((length) => length > 0 && length <= (inside > step ? inside : corner) + 1e-9 * step),
    angles: Math.max(16, 2 * Math.ceil(Math.min((corner * (axes.length === 3 ? 0.4 : 1)) / step, 256))),
    isAxial: false,
    total: density.reduce((sum, value) => sum + value, 0) * steps.reduce((volume, width) => volume * width, 1),
    at(length, direction) {
      for (let n = 0; n < axes.length; n++) if (!used[n].moveTo(length * direction[axes[n]])) return 0
      let sum = 0
      for (let i = 0; i < a.weights.length; i++) {
        for (let j = 0; j < b.weights.length; j++) {
          const row = ((a.first + i) * lines[1].length + b.first + j) * lines[2].length + c.first
          const weight = a.weights[i] * b.weights[j]
          for (let k = 0; k < c.weights.length; k++) sum += weight * c.weights[k] * density[row + k]
        }
      }
      return sum
    },
  }
}

/** Angles are interpolated through twice this many points. */
const REACH = 3

function onShells({ shells, angles, azimuths, density }: ShellSamples, axes: readonly number[]): Density {
  const rows = polarAngles(axes.length, angles).length
  const columns = density.length / shells.length / rows
  const continued = (count: number, first: number, period: number): Lagrange =>
    new Lagrange(
      Array.from({ length: count + 2 * REACH + 1 }, (_, n) => ((n - REACH + first) * period) / count),
      2 * REACH,
    )
  const radial = new Lagrange(shells, 4)
  const polar = continued(rows, 0.5, Math.PI)
  const turn = continued(columns, 0, 2 * Math.PI)
  const onRow = (shell: number, row: number, side: number): number => {
    // A meridian goes on beyond a pole, on the opposite side.
    const isBeyond = row < 0 || row >= rows
    const start = (shell * rows + (row < 0 ? -1 - row : isBeyond ? 2 * rows - 1 - row : row)) * columns
    if (columns === 1) return density[start]
    const shift = (isBeyond ? columns / 2 : 0) + columns
    if (columns === 2) return density[start + ((side + shift) % 2)]
    let sum = 0
    for (let k = 0; k < 2 * REACH; k++)
      sum += turn.weights[k] * density[start + ((turn.first + k - REACH + shift) % columns)]
    return sum
  }
  return {
    knots: [...shells],
    shells: [...shells],
    angles,
    isAxial: axes.length === 3 && azimuths === 1,
    at(length, direction) {
      if (!radial.moveTo(length)) return 0
      const [across, up] = [direction[axes[0]], direction[axes[axes.length - 1]]]
      const third = axes.length === 3 ? direction[axes[1]] : 0
      polar.moveTo(Math.atan2(Math.sqrt(across * across + third * third), up))
      if (columns > 2) turn.moveTo((Math.atan2(third, across) + 2 * Math.PI) % (2 * Math.PI))
      let sum = 0
      for (let i = 0; i < radial.weights.length; i++) {
        const [shell, weight] = [radial.first + i, radial.weights[i]]
        if (Math.abs(weight) < 1e-14) continue
        if (axes.length === 1) sum += weight * onRow(shell, up < 0 ? 1 : 0, 0)
        else
          for (let j = 0; j < 2 * REACH; j++)
            sum += weight * polar.weights[j] * onRow(shell, polar.first + j - REACH, across < 0 ? 1 : 0)
      }
      return sum
    },
  }
}

/** Interpolates samples: to fourth order between shells, and otherwise to sixth. */
export const densityOf = (samples: Samples, axes: readonly number[]): Density =>
  'shells' in samples ? onShells(samples, axes) : onGrid(samples, axes)

/** Whether two sets of samples lie at the same points. */
export function samePoints(a: Samples, b: Samples): boolean {
  const points = (samples: Samples): number[] =>
    'shells' in samples
      ? [-1, samples.angles, samples.azimuths, ...samples.shells]
      : samples.momenta.flatMap((line) => [line.length, line[0], line[1]])
  const [first, second] = [points(a), points(b)]
  return first.length === second.length && first.every((value, n) => value === second[n])
}
