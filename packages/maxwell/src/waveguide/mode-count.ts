/** Weyl's estimate of where the modes of a cross-section lie: two for each transverse wave that fits in. */

import { NODES } from '@psilux/core'
import { bisect } from '@psilux/numerics'
import { FEATURES } from '../media/medium.ts'
import type { WaveguideSolver } from './waveguide.ts'

export class ModeCount {
  /** No mode lies below this angular frequency, unless a medium has poles. */
  readonly lowest: number
  /** The number of cells with each value of εμ. */
  private readonly cells = new Map<number, number>()

  constructor(
    private readonly solver: WaveguideSolver,
    private readonly c: number,
  ) {
    const { media, interior, guide } = solver
    let densest = 1
    media.sample(interior, NODES, 'both', (_, { centre, shares, point }) => {
      for (const [material, share] of shares ?? [[centre, 1] as const]) {
        if (FEATURES['perfect conductivity'](material)) continue
        const square = media.epsilon(material, point) * material.mu
        densest = Math.max(densest, square)
        this.cells.set(square, (this.cells.get(square) ?? 0) + share)
      }
    })
    this.lowest = (c * guide.waveNumber) / Math.sqrt(densest)
  }

  /** The angular frequency below which about this many modes lie. */
  holding(count: number): number {
    const finest = Math.min(...this.solver.grid.axes.map(({ spacing }) => spacing))
    const highest = this.c * Math.hypot(this.solver.guide.waveNumber, Math.PI / finest)
    return bisect((angularFrequency) => this.below(angularFrequency) < count, this.lowest, highest)
  }

  private below(angularFrequency: number): number {
    const { grid, guide } = this.solver
    let sum = 0
    for (const [square, cells] of this.cells) {
      const across = Math.max(0, square * (angularFrequency / this.c) ** 2 - guide.waveNumber ** 2)
      sum += cells * (grid.axes.length === 2 ? across / (2 * Math.PI) : (2 * Math.sqrt(across)) / Math.PI)
    }
    return sum * grid.cellVolume
  }
}
