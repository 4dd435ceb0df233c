/**
 * The local part of the pseudopotentials. Each ion enters Poisson's equation as a Gaussian charge, which serves every
 * boundary. What that misses is a potential of short range.
 */
import { DIRECTIONS } from '@psilux/core'
import { kernel } from '@psilux/kernels'
import { Footprint } from '../ions/footprint.ts'
import { KernelVectors } from '../ions/vectors.ts'
import type { LocalTermOf } from './term.ts'

export const localIons: LocalTermOf = ({ space, ions }, { densities: [density], positiveCharge, electrostatic }) => {
  const { engine } = space.context
  const potential = space.array()
  const cores = ions.map((ion) => {
    const { charge, local } = ion.species
    return { charge, local, footprint: new Footprint(space, ion, [charge, local]) }
  })
  return {
    part: 'external',
    draw: [
      kernel(space.nodes, [potential.set(0)]),
      ...cores.map(({ footprint, charge, local }) =>
        kernel(footprint.box, [positiveCharge.add(footprint.of(charge).re), potential.add(footprint.of(local).re)]),
      ),
    ],
    potential,
    energyDensity: density.times(potential),
    moveIons(positions) {
      let hasMoved = false
      for (let ion = 0; ion < cores.length; ion++) hasMoved = cores[ion].footprint.moveTo(positions[ion]) || hasMoved
      return hasMoved
    },
    forces() {
      const sums = new KernelVectors(engine, ions.length)
      const program = engine.program(
        cores.map(({ footprint, charge, local }, ion) =>
          kernel(
            footprint.box,
            DIRECTIONS.map((d) => {
              const [potentialSlope, chargeSlope] = [local, charge].map((shape) => footprint.of(shape, 'slope', d).re)
              return sums.component(ion, d).sum(density.times(potentialSlope).minus(electrostatic.times(chargeSlope)))
            }),
          ),
        ),
      )
      return (forces) => {
        program.run()
        for (let ion = 0; ion < ions.length; ion++)
          for (const d of DIRECTIONS) forces[ion][d] += sums.vectors[ion][d] * space.grid.cellVolume
      }
    },
  }
}
