import { brief, PsiluxError } from '@psilux/core'
import { ifLess, kernel } from '@psilux/kernels'
import type { Space } from '../space.ts'
import type { Term } from './term.ts'

/** g·n, where n is the density of all orbitals and levels (Gross 1961; Pitaevskii 1961). It must stay below `peak`. */
export function nonlinearity(space: Space, strength: number, peak: number): Term {
  const { engine } = space.context
  const density = space.array()
  const excess = engine.scalar()
  return {
    potential: density.times(strength),
    spectrum: { lower: Math.min(0, strength * peak), upper: Math.max(0, strength * peak) },
    lacks: { linear: 'it has a cubic nonlinearity' },
    energies(psi) {
      const sum = engine.scalar()
      const program = engine.program([
        kernel(space.blockBox(psi), [sum.sum(psi.abs2().times(space.occupation).times(density))]),
      ])
      return () => {
        program.run()
        return { interaction: (strength * sum.data[0] * space.grid.cellVolume) / 2 }
      }
    },
    refresher(psi) {
      const program = engine.program([
        ...space.density(psi, [density]),
        kernel(space.nodes, [excess.sum(ifLess(peak, density, 1, 0))]),
      ])
      return () => {
        program.run()
        if (excess.data[0] === 0) return
        throw new PsiluxError({
          code: 'diverged',
          problem: `The density has grown beyond ${brief(peak, 3)}, for which the time step was chosen.`,
          remedy: 'Raise "peakDensity" if the state is meant to contract; otherwise take a shorter step.',
          limit: peak,
        })
      }
    },
  }
}
