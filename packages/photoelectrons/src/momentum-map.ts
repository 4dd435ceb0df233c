import { AXIS_NAMES, type GridData } from '@psilux/core'
import type { Distribution } from './distribution.ts'
import type { Samples } from './samples.ts'

/** The most points on each side of zero, by the number of axes that are walked. */
const MOST = [4096, 4096, 200, 64]

/** The density along some axes, with the others integrated over or set to zero. It keeps the points of a single grid. */
export function momentumMap(
  distribution: Distribution,
  samples: readonly Samples[],
  along: ReadonlySet<number>,
  cut: boolean,
): GridData {
  const { axes, shells } = distribution
  const [only] = samples
  const half = Math.min(Math.max(shells.length, 48), MOST[cut ? along.size : axes.length])
  const even = Float64Array.from({ length: 2 * half + 1 }, (_, n) => (n / half - 1) * shells[shells.length - 1])
  const lines = AXIS_NAMES.map((_, axis) => {
    if (!axes.includes(axis) || (cut && !along.has(axis))) return Float64Array.of(0)
    return samples.length === 1 && 'momenta' in only ? only.momenta[axes.indexOf(axis)] : even
  })
  const sizes = lines.map(({ length }, axis) => (along.has(axis) ? length : 1))
  const weight = lines.reduce((all, line, axis) => all * (sizes[axis] < line.length ? line[1] - line[0] : 1), 1)
  const exact = samples.length === 1 && 'momenta' in only && (!cut || along.size === axes.length)
  const values = new Float64Array(sizes[0] * sizes[1] * sizes[2])
  let point = 0
  for (const [i, x] of lines[0].entries()) {
    for (const [j, y] of lines[1].entries()) {
      for (const [k, z] of lines[2].entries()) {
        const value = exact ? only.density[point++] : Math.max(distribution.at([x, y, z]), 0)
        values[((i % sizes[0]) * sizes[1] + (j % sizes[1])) * sizes[2] + (k % sizes[2])] += weight * value
      }
    }
  }
  const kept = axes.filter((axis) => along.has(axis))
  return { axes: kept.map((axis) => ({ name: AXIS_NAMES[axis], coordinates: lines[axis].slice() })), values }
}
