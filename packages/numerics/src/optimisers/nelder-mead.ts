/**
 * The simplex search of Nelder and Mead 1965, with the coefficients that Gao and Han 2012 give for each dimension. A
 * simplex can collapse short of a minimum, so one that has shrunk to the tolerance is rebuilt round its best corner,
 * and the search ends only when it shrinks to the same place again.
 */
import { maxNorm } from '../dense/vectors.ts'
import type { Candidate, Minimiser } from './minimiser.ts'

/** The length of a new simplex's edges, in variables of order 1. */
const EDGE = 0.3

/** A simplex. */
interface Simplex extends Candidate {
  /** From the best corner to the worst. */
  readonly corners: readonly Candidate[]
  /** Where the previous simplex ended. */
  readonly settled: readonly number[] | null
}

/** The simplex search of Nelder and Mead, for variables of order 1. `tolerance` is the distance at which two points count as one. */
export function nelderMead(cost: (point: readonly number[]) => Promise<number>, tolerance: number): Minimiser {
  const visit = async (point: readonly number[]): Promise<Candidate> => ({ point, cost: await cost(point) })
  const distance = (a: readonly number[], b: readonly number[]): number => maxNorm(a.map((value, n) => value - b[n]))
  const between = (from: readonly number[], to: readonly number[], share: number): Promise<Candidate> =>
    visit(from.map((value, n) => value + share * (to[n] - value)))
  const ranked = (unsorted: readonly Candidate[], settled: Simplex['settled']): Simplex => {
    const corners = unsorted.toSorted((a, b) => a.cost - b.cost)
    return { ...corners[0], corners, settled }
  }
  const around = async (centre: Candidate, edge: number): Promise<Candidate[]> => {
    const corners = [centre]
    for (const [n, value] of centre.point.entries()) corners.push(await visit(centre.point.with(n, value + edge)))
    return corners
  }
  const move = async (corners: readonly Candidate[]): Promise<Candidate[]> => {
    const [best, worst, kept] = [corners[0], corners[corners.length - 1], corners.slice(0, -1)]
    const dimension = Math.max(2, kept.length)
    const centre = best.point.map((_, n) => kept.reduce((sum, { point }) => sum + point[n], 0) / kept.length)
    const reflected = await between(centre, worst.point, -1)
    if (reflected.cost < best.cost) {
      const expanded = await between(centre, worst.point, -1 - 2 / dimension)
      return [...kept, expanded.cost < reflected.cost ? expanded : reflected]
    }
    if (reflected.cost < kept[kept.length - 1].cost) return [...kept, reflected]
    const better = reflected.cost < worst.cost ? reflected : worst
    const contracted = await between(centre, better.point, 0.75 - 0.5 / dimension)
    if (contracted.cost < better.cost) return [...kept, contracted]
    const shrunk = [best]
    for (const { point } of corners.slice(1)) shrunk.push(await between(best.point, point, 1 - 1 / dimension))
    return shrunk
  }
  return {
    start: async (point) => ranked(await around(await visit(point), EDGE), null),
    async iterate({ point, corners, settled }: Simplex) {
      if (corners.some((corner) => distance(corner.point, point) > tolerance))
        return ranked(await move(corners), settled)
      if (settled && distance(settled, point) <= 10 * tolerance) return undefined
      return ranked(await around(corners[0], -Math.min(EDGE, 30 * tolerance)), point)
    },
  }
}
