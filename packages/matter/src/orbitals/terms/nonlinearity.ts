import { brief, PsiluxError } from '@psilux/core'
import { type Expr, expr, ifLess, kernel } from '@psilux/kernels'
import type { Space } from '../space.ts'
import type { Term } from './term.ts'

/** g·n, where n is the density of all orbitals and levels (Gross 1961; Pitaevskii 1961). It must stay below `peak`. */
export function nonlinearity(space: Space, strength: number, peak: number): Term {
  const { engine } = space.context
  const density = space.array()
  const excess = engine.scalar()
  const perVolume = space.grid.axes.reduce<Expr>(
    (product, axis) => product.times(space.coefficients(axis, (node) => [1 / space.share(axis, node), 0]).re),
    expr(1),
  )
  return {
    potential: density.times(strength),
    spectrum: { lower: Math.min(0, strength * peak), upper: Math.max(0, strength * peak) },
    lacks: { linear: 'it has a cubic nonlinearity' },
    refresher(psi) {
      const program = engine.program([
        kernel(space.blockBox(psi), [density.sum(psi.abs2().times(space.occupation.times(perVolume)))]),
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
