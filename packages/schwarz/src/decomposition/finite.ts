import { brief, refuse } from '@psilux/core'

/** A number from a user's function, which must be finite. */
export function finite(value: number, what: string, at: readonly number[]): number {
  if (Number.isFinite(value)) return value
  const place = at.map((coordinate) => brief(coordinate)).join(', ')
  return refuse(`${what} is ${value} at (${place}).`, 'Return a finite number everywhere: soften a singularity.')
}
