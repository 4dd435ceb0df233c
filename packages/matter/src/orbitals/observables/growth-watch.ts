import { brief, type MatterMonitor, PsiluxError } from '@psilux/core'
import { type ComplexView, kernel } from '@psilux/kernels'
import type { Model } from '../model.ts'

/** The probability outside the absorbers may exceed the initial norm by this factor. */
const MOST_GROWTH = 1.01

/** Stops a run in which complex coordinates amplify the wave function, as they can in a strong, slow field. */
export function growthWatch({ space, absorption, settings }: Model, psi: ComplexView): MatterMonitor {
  const { engine } = space.context
  const isSpared = (index: readonly number[]): boolean =>
    absorption.all.every((absorber) => absorber.spares(space.grid.position(index)))
  const spared = space.array().fill((index) => Number(isSpared(index)), space.nodes)
  const inside = engine.scalar()
  const measure = engine.program([
    kernel(space.blockBox(psi), [inside.sum(psi.abs2().times(spared).times(space.occupation))]),
  ])
  const initial = settings.initial.reduce((sum, { occupation = 1 }) => sum + occupation, 0)
  return {
    every: 32,
    ignoresPhases: true,
    afterStep(time) {
      measure.run()
      const value = (inside.data[0] * space.grid.cellVolume) / initial
      if (value <= MOST_GROWTH) return
      throw new PsiluxError({
        code: 'diverged',
        problem: `The absorber amplifies the wave function: the probability outside it is ${brief(value, 3)} at t = ${space.context.units.format(time, 'time')}.`,
        remedy: "In a strong, slow field use wavePml() with gauge: 'length', or absorbingPotential().",
        value,
        limit: MOST_GROWTH,
      })
    },
  }
}
