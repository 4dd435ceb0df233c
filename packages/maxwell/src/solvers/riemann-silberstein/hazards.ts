/** Combinations that would run, and give wrong fields or take for ever. */
import { brief, type PluginContext, refuse, SNAP } from '@psilux/core'
import { FEATURES, type Material } from '../../media/medium.ts'
import type { FieldSolver } from '../field-solver.ts'

/** Neither the widest stencil nor a spread current reaches further, so one image in each wall is enough. */
const FEWEST_CELLS = 8
/** Loss may be this much faster than the lattice's fastest wave. The skin depth is then far below a cell. */
const STIFFEST = 20

/** Refuses a grid and media that the scheme cannot hold. */
export function checkSetting({ grid, walls, media }: FieldSolver, halfWidth: number): void {
  const narrow = grid.axes.find(({ direction, cells }) => walls[direction][0] !== 'periodic' && cells < FEWEST_CELLS)
  if (narrow) {
    refuse(
      `There are only ${narrow.cells} cells between the walls along ${narrow.name}, so the stencil would reach across.`,
      `Give that axis at least ${FEWEST_CELLS} cells, or periodic walls.`,
      'unsupported',
    )
  }
  media.requireOnly(['permittivity', 'permeability', 'conductivity', 'perfect conductivity', 'poles'], 'Use yee().')
  for (const [n, { inside, conductivity }] of media.materials.entries()) {
    if (conductivity < Infinity || typeof inside !== 'object') continue
    const thin = grid.axes.find(
      ({ direction: d, spacing }) => inside.hi[d] - inside.lo[d] < (2 * halfWidth - SNAP) * spacing,
    )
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
  const isMetal = ({ conductivity, poles }: Material): boolean =>
    conductivity === Infinity || poles.some(({ resonance }) => resonance === 0)
  const metal = media.materials.findIndex(isMetal)
  if (metal < 0 || grid.axes.length === 1 || media.materials.every(({ inside }) => !inside)) return
  warn(
    `Medium ${metal} is a metal. Where E crosses its surface, riemannSilberstein() can be out by tens of percent, as yee() is with cells twice as large. Check on a finer grid, or use yee().`,
  )
}

/** The highest rate of loss in the media. Refuses one that would shorten the step beyond use. */
export function fastestLoss({ media }: FieldSolver, fastestWave: number, { units }: PluginContext): number {
  const rates = media.materials.map((material, n) => {
    const conduction = FEATURES.conductivity(material) ? material.conductivity / units.epsilon0 : 0
    const rate = Math.max(conduction, ...material.poles.map(({ damping }) => damping))
    if (rate <= STIFFEST * fastestWave) return rate
    return refuse(
      `Medium ${n} damps so fast that the explicit step would be ${brief(rate / fastestWave, 2)} times shorter than in vacuum.`,
      "Use conductivity: 'perfect', or yee(), which integrates loss exactly.",
      'unsupported',
    )
  })
  return Math.max(0, ...rates)
}
