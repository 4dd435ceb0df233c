/**
 * In a host whose ε varies smoothly, the Coulomb field of an emitter on itself changes by Σ δε E²/ε over the lattice, where
 * E is its field in the uniform host. The sum grows without bound as the cells shrink, so it is removed with the rest.
 * Only the slope and the curvature of ε at the emitter count, so that a surface nearby stays part of the surroundings.
 */
import { DIRECTIONS, type FieldSystem } from '@psilux/core'
import { forEachCell } from '@psilux/kernels'
import { dot } from '../dense/vectors.ts'
import type { Footprint } from './axis-weights.ts'
import { hostAt } from './host.ts'
import type { LatticeResponse } from './lattice-response.ts'

/** Derivatives are taken over this share of a cell. */
const PROBE = 1 / 8

/** δε/ε as a function of the displacement, to second order; undefined where ε is uniform or has a jump. */
function gradingAt(
  field: FieldSystem,
  at: readonly number[],
): ((displacement: readonly number[]) => number) | undefined {
  const axes = DIRECTIONS.map((d) => field.grid.axis(d))
  const lengths = axes.map((axis) => PROBE * (axis?.spacing ?? 0))
  const { epsilon } = hostAt(field, at)
  const excess = (by: (direction: number) => number): number => {
    const position = axes.map((axis, d) => {
      const x = at[d] + by(d) * lengths[d]
      return axis ? Math.min(Math.max(x, 2 * axis.min - x), 2 * axis.max - x) : x
    })
    return hostAt(field, position).epsilon / epsilon - 1
  }
  const along = (d: number, by: number): number => (axes[d] ? excess((other) => (other === d ? by : 0)) : 0)
  const [slope, bend, nearer] = [
    (d: number) => (along(d, 1) - along(d, -1)) / 2,
    (d: number) => along(d, 1) + along(d, -1),
    (d: number) => 4 * (along(d, 0.5) + along(d, -0.5)),
  ].map((difference) => DIRECTIONS.map(difference))
  if ([...slope, ...bend].every((value) => value === 0)) return undefined
  const isSmooth = (d: number): boolean =>
    Math.abs(bend[d] - nearer[d]) <= 0.1 * Math.abs(bend[d]) + 1e-4 * Math.abs(slope[d]) + 1e-14
  if (!DIRECTIONS.every(isSmooth)) return undefined
  const hessian = DIRECTIONS.map((a) =>
    DIRECTIONS.map((b) => {
      if (a === b) return bend[a]
      const corner = (u: number, v: number): number => excess((d) => (d === a ? u : d === b ? v : 0))
      return (corner(1, 1) + corner(-1, -1) - corner(1, -1) - corner(-1, 1)) / 4
    }),
  )
  return (displacement) => {
    const r = displacement.map((length, d) => (axes[d] ? length / lengths[d] : 0))
    return (
      dot(r, slope) +
      dot(
        r,
        hessian.map((row) => dot(row, r)),
      ) /
        2
    )
  }
}

/** What a graded host adds to ⟨KᵢKⱼ/K²⟩ between an emitter's footprints, summed within `radius` cells. */
export function gradedCoulomb(
  field: FieldSystem,
  response: LatticeResponse,
  at: readonly number[],
  footprints: readonly Footprint[],
  radius: number,
): number[][] | undefined {
  const grading = gradingAt(field, at)
  if (!grading) return undefined
  const { grid } = field
  const sums = footprints.map(() => footprints.map(() => 0))
  const reach = radius * Math.max(...grid.axes.map(({ spacing }) => spacing))
  for (const { direction: component } of grid.axes) {
    const stagger = field.electricStagger(component)
    const box = grid.box((axis) => {
      const [middle, cells] = [axis.indexAt(at[axis.direction]), reach / axis.spacing]
      return [Math.floor(middle - cells), Math.ceil(middle + cells) + 1]
    })
    forEachCell(box, (index) => {
      const firsts = index.map((node, d) => (grid.axis(d) ? node + stagger[d] : 0))
      const displacement = firsts.map((first, d) => (grid.axis(d)?.coordinate(first) ?? at[d]) - at[d])
      // A soft edge keeps the sum of the slope's term balanced about the emitter.
      const edge = Math.min(1, 3 * (1 - Math.hypot(...displacement) / reach))
      if (edge <= 0) return
      const point = { component, along: firsts.map((first) => ({ first, weights: [1] })) }
      const fields = footprints.map((footprint) => response.coulomb(point, footprint))
      const weight = edge * grading(displacement) * grid.cellVolume
      for (const [a, row] of sums.entries()) for (const b of row.keys()) row[b] -= weight * fields[a] * fields[b]
    })
  }
  return sums
}
