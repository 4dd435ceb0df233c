/**
 * Staggered components differ by a point along an axis, but openPMD-api reads a mesh only if they have one shape. So each
 * is stored in the shape that holds them all, with NaN at the upper ends, where it has no point.
 */
import type { GridData } from '@psilux/core'

/** The number of points along each axis. */
export const shapeOf = (axes: GridData['axes']): number[] => axes.map(({ coordinates }) => coordinates.length)

/** The number of values in an array. */
export const sizeOfShape = (shape: readonly number[]): number => shape.reduce((a, b) => a * b, 1)

/** The smallest shape that holds each of these lattices. */
export function commonShape(lattices: Iterable<GridData['axes']>): number[] {
  return Array.from(lattices, shapeOf).reduce((most, shape) => most.map((length, d) => Math.max(length, shape[d])))
}

/** An array of up to three axes, the last fastest, cut or filled with NaN at the upper end of each. */
export function resized(values: Float64Array, from: readonly number[], to: readonly number[]): Float64Array {
  if (String(from) === String(to)) return values
  const [before, after] = [from, to].map((shape) => [1, 1, ...shape].slice(-3))
  const [planes, rows, columns] = before.map((length, d) => Math.min(length, after[d]))
  const result = new Float64Array(sizeOfShape(to)).fill(Number.NaN)
  for (let i = 0; i < planes; i++) {
    for (let j = 0; j < rows; j++) {
      const start = (i * before[1] + j) * before[2]
      result.set(values.subarray(start, start + columns), (i * after[1] + j) * after[2])
    }
  }
  return result
}
