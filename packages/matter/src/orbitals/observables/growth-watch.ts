import { brief, type MatterMonitor, PsiluxError } from '@psilux/core'
import type { WaveSystem } from '../wave-system.ts'
import { mean } from './expectations.ts'

/** The probability outside the absorbers may exceed the initial norm by this factor. */
const MOST_GROWTH = 1.01

/** Stops a run in which complex coordinates amplify the wave function, as they can in a strong, slow field. */
export function growthWatch(system: WaveSystem): MatterMonitor {
  const { space, model, settings } = system
  const isSpared = (index: readonly number[]): boolean =>
    model.absorption.all.every((absorber) => absorber.spares(space.grid.position(index)))
  const inside = mean(
    system,
    space.array().fill((index) => Number(isSpared(index)), space.nodes),
  )
  const initial = settings.initial.reduce((sum, { occupation = 1 }) => sum + occupation, 0)
  return {
    every: 32,
    ignoresPhases: true,
    afterStep(time) {
      const value = inside() / initial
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
