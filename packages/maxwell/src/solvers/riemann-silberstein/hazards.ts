/** Combinations that would run, and give wrong fields. */
import { type PluginContext, refuse, SNAP } from '@psilux/core'
import { hasFreeCarriers } from '../../media/step-limits.ts'
import type { FieldSolver } from '../field-solver.ts'
import { requireLinearBloch } from '../yee/hazards.ts'

/** Neither the widest stencil nor a spread current reaches further, so one image in each wall is enough. */
const FEWEST_CELLS = 8

/** Refuses a grid and media that the scheme cannot hold. */
export function checkSetting(solver: FieldSolver, halfWidth: number): void {
  const { grid, walls, media } = solver
  const narrow = grid.axes.find(({ direction, cells }) => walls[direction][0] !== 'periodic' && cells < FEWEST_CELLS)
  if (narrow) {
    refuse(
      `There are only ${narrow.cells} cells between the walls along ${narrow.name}, so the stencil would reach across.`,
      `Give that axis at least ${FEWEST_CELLS} cells, or periodic walls.`,
      'unsupported',
    )
  }
  requireLinearBloch(solver)
  for (const { medium: n, lo, hi } of media.conductors()) {
    const thin = grid.axes.find(({ direction: d, spacing }) => hi[d] - lo[d] < (2 * halfWidth - 100 * SNAP) * spacing)
    if (!thin) continue
    refuse(
      `Medium ${n} is a perfect conductor under ${2 * halfWidth} cells thick along ${thin.name}, so the stencil would reach through it.`,
      'Use yee(), a smaller halfWidth or a finer grid.',
      'unsupported',
    )
  }
}

/** Warns of a metal's surface that E may cross. Its charge drives the checkerboard, so results converge slowly. */
export function checkSurfaces({ grid, media }: FieldSolver, { warn }: PluginContext): void {
  const metal = media.materials.findIndex((material) => material.isPerfect || hasFreeCarriers(material))
  if (metal < 0 || grid.axes.length === 1 || media.materials.every(({ inside }) => !inside)) return
  warn(
    `Medium ${metal} is a metal. Where E crosses its surface, riemannSilberstein() can be out by tens of percent, as yee() is with cells twice as large. Check on a finer grid, or use yee().`,
  )
}
