import { type Eigenproblem, Grid, refuse } from '@psilux/core'
import { interpolate } from '@psilux/numerics'
import { Model } from '../orbitals/model.ts'

const LEAST_CELLS = 4

/** The bare Hamiltonian of a model, as eigensolvers see it. */
export function eigenproblemOf(model: Model): Eigenproblem {
  const { space, settings } = model
  const { grid, context } = space
  return {
    hamiltonian: model.bare,
    grid,
    kinetic: settings.kinetic,
    mass: settings.mass,
    potential: model.scalarPotential,
    diagonal: model.diagonal,
    coarser() {
      // An odd number of cells stays odd, so that no node moves onto a singularity in the middle.
      const axes = grid.axes.map((axis) => axis.withCells(2 * Math.floor(axis.cells / 4) + (axis.cells % 2)))
      const short = axes.find(({ cells }) => cells < LEAST_CELLS)
      if (short)
        refuse(`A coarser grid would have ${short.cells} cells along ${short.name}.`, 'Ask for fewer coarsenings.')
      const coarse = new Model({ ...settings, grid: new Grid(axes, context.units), drivenPotential: [] }, context)
      return {
        problem: eigenproblemOf(coarse),
        refine(from, into) {
          for (let level = 0; level < space.components; level++) {
            const values = coarse.space.valuesOf(from, level)()
            for (const part of ['re', 'im'] as const) {
              const at = interpolate(values[part])
              into[part]
                .slice(0, level)
                .fill((index) => at(grid.position(index)) * Math.sqrt(space.shareAt(index)), space.nodes)
            }
          }
        },
      }
    },
  }
}
