/**
 * Foretells a current from its means over the last steps. The filter is exact for a straight line; the rest is a least-
 * squares fit that keeps the phase right in a band of slow frequencies, and the gain low above it.
 */
import { diagonalise, dot } from '@psilux/numerics'

/** How many steps it looks back. */
export const TAPS = 28
/** The highest ωΔt that it follows. */
export const BAND = 0.3
/** The errors that weigh as much as one of 1 above the band: in phase and in size, each over ωΔt. */
const [PHASE_ERROR, SIZE_ERROR] = [4e-4, 6e-3]
const FREQUENCIES = 256

/** The weights of the past means, newest first, for a time that lies `ahead` steps after the middle of the newest. */
export function extrapolation(ahead: number): Float64Array {
  const line = [1 + ahead, -ahead]
  // Each unknown adds a second difference, which leaves a straight line alone.
  const unknowns = Array.from({ length: TAPS - 2 }, (_, n) => n)
  const equations = Array.from({ length: FREQUENCIES }, (_, n) => (Math.PI * (n + 0.5)) / FREQUENCIES).flatMap(
    (angle) =>
      [Math.cos, Math.sin].map((part, isPhase) => {
        const wave = (age: number): number => part(angle * (age + ahead))
        const isInBand = angle < 1.1 * BAND
        const weight = isInBand ? 1 / (angle * (isPhase ? PHASE_ERROR : SIZE_ERROR)) : 1
        return {
          row: unknowns.map((age) => weight * (wave(age) - 2 * wave(age + 1) + wave(age + 2))),
          right: weight * (part(0) - line[0] * wave(0) - line[1] * wave(1)),
        }
      }),
  )
  const columns = unknowns.map((age) => equations.map(({ row }) => row[age]))
  const right = equations.map((equation) => equation.right)
  const projected = columns.map((column) => dot(column, right))
  const { values, vectors } = diagonalise(columns.map((a) => columns.map((b) => dot(a, b))))
  const taps = new Float64Array(TAPS)
  taps.set(line)
  for (const [n, vector] of vectors.entries()) {
    const amount = dot(vector, projected) / values[n]
    for (const age of unknowns)
      for (const [by, weight] of [1, -2, 1].entries()) taps[age + by] += weight * amount * vector[age]
  }
  return taps
}
