/** Combinations that would run, and give wrong or growing fields. */

import { refuse } from '@psilux/core'
import type { Box } from '@psilux/kernels'
import { slabsOf } from '../../lattice/phase.ts'
import { FEATURES } from '../../media/medium.ts'
import type { FieldSolver } from '../field-solver.ts'

/** Refuses a nonlinear medium between Bloch walls. */
export function requireLinearBloch({ media, bloch }: FieldSolver): void {
  const nonlinear = media.materials.findIndex(FEATURES.nonlinearity)
  if (!bloch || nonlinear < 0) return
  refuse(
    `Medium ${nonlinear} is nonlinear, so its fields cannot be complex Bloch waves.`,
    'Use periodic walls.',
    'unsupported',
  )
}

/** Refuses media that the scheme cannot hold. */
export function checkMedia(solver: FieldSolver, order: 2 | 4): void {
  const { media, grid } = solver
  const perfect = media.materials.findIndex(FEATURES['perfect conductivity'])
  requireLinearBloch(solver)
  if (order === 4 && perfect >= 0) {
    refuse(
      `Medium ${perfect} is a perfect conductor, and the fourth-order stencil would reach through its surface.`,
      'Use order: 2.',
      'unsupported',
    )
  }
  for (const { medium: n, lo, hi } of media.conductors()) {
    const between = grid.axes.find(
      (axis) => Math.ceil(axis.indexAt(lo[axis.direction])) > axis.indexAt(hi[axis.direction]),
    )
    if (!between) continue
    refuse(
      `Medium ${n} is a perfect conductor that lies between two nodes along ${between.name}, so waves would pass it.`,
      'Move it on to a node, or refine the grid.',
    )
  }
}

/**
 * Along a dispersive film or surface, guided waves can carry energy against their phase. A matched layer amplifies such
 * waves without bound (Loh et al. 2009). A medium that fills the whole layer guides none.
 */
export function checkLayers({ media, grid, absorbers }: FieldSolver): void {
  if (grid.axes.length === 1 || !media.materials.some(FEATURES.resonances)) return
  for (const absorber of absorbers.filter(({ kind }) => kind === 'derivative')) {
    for (const { axis, slab } of slabsOf(absorber, grid, grid.points())) {
      const d = axis.direction
      const inside: Box = slab.lo[d] > 0 ? { ...slab, lo: slab.lo.with(d, slab.lo[d] + 1) } : slab
      const materials = [...media.within(inside)]
      const dispersive = materials.find(FEATURES.resonances)
      if (!dispersive || materials.length === 1) continue
      refuse(
        `Medium ${media.materials.indexOf(dispersive)} has poles, and its surface runs into the matched layer along ${axis.name}, where surface waves would grow without bound.`,
        `End it before the layer, or absorb there with fieldMask({ along: '${axis.name}' }).`,
        'unsupported',
      )
    }
  }
}

/** A staircase of metal has resonances of its own, which absorb. */
export function warnOfMetals({ media }: FieldSolver, warn: (message: string) => void): void {
  const curved = media.findAskew(FEATURES.resonances)
  if (!curved) return
  warn(
    `Medium ${media.materials.indexOf(curved)} has poles, and a surface that is curved or tilted. Errors there fall only in proportion to the spacing: where ε is negative, absorption can be a third too high at 10 cells per radius. Check the result on a finer grid.`,
  )
}
