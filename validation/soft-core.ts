/** One-dimensional hydrogen, whose ground state lies at −½. */
export const softCore = (x: number): number => -1 / Math.sqrt(2 + x * x)

/** 1 within a distance of the origin, and 0 beyond another. */
export function taper(x: number, from: number, to: number): number {
  const s = Math.min(Math.max((Math.abs(x) - from) / (to - from), 0), 1)
  return 1 - 3 * s ** 2 + 2 * s ** 3
}
