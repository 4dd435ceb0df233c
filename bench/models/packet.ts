import type { ComplexNumber, Position } from 'psilux'

/** The edge of the box, in units with ħ = m = 1. */
export const LENGTH = 20

export const well = ({ x, y, z }: Position): number => 0.5 * (x * x + y * y + z * z)

/** A moving packet in that well. It is too wide to be a coherent state, and nowhere so small as to be denormal. */
export function packet({ x, y, z }: Position): ComplexNumber {
  const size = Math.exp(-((x - 1) ** 2 + y * y + z * z) / 3)
  return [size * Math.cos(x + y), size * Math.sin(x + y)]
}
