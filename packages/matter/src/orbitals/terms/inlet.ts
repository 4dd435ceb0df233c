import { type Inlet, refuse, type WaveSource } from '@psilux/core'
import type { Evolution } from '../../evolution/evolution.ts'
import type { Model } from '../model.ts'

/** The system that a wave would enter. */
interface Target {
  readonly model: Model
  readonly evolution: Evolution
  readonly source: WaveSource | undefined
}

/** Why a plane wave would not travel freely outside the potential, with the remedy. */
function obstacle({
  model: { settings, space },
  source,
}: Target): readonly [reason: string, remedy: string] | undefined {
  const { initial, grid, nonlinearity, vectorPotential, drivenPotential } = settings
  if (initial.length > 1 || !initial[0].empty)
    return ['it does not start empty', 'Use schrodinger() with initial: { empty: true }.']
  if (source) return ['something else feeds it', 'Leave "source" and "openFaces" out.']
  if (grid.axes.some(({ isUniform }) => !isUniform)) return ['its grid is mapped', 'Use grid().']
  if (space.components > 1) return ['it has several components', 'Give a scalar potential, and leave "spin" out.']
  if (nonlinearity) return ['it is nonlinear', 'Leave "nonlinearity" out.']
  if (settings.terms?.length) return ['the reach of its added terms is unknown', 'Use schrodinger().']
  if (vectorPotential) return ['a vector potential acts on it', 'Leave "vectorPotential" out.']
  if (drivenPotential.some((given) => !('shape' in given)))
    return ['the reach of its driven potential is unknown', 'Give that as { shape, amplitude, peak }.']
  return undefined
}

/** Refuses to let a wave in, for a reason that is a clause about the wave function. */
export function refuseInlet(reason: string, remedy: string): never {
  const problem = `No wave can enter the wave function from far away, since ${reason}.`
  return refuse(problem, remedy, 'unsupported')
}

export function inletOf(system: Target, feed: Inlet['feed']): Inlet {
  const found = obstacle(system)
  if (found) refuseInlet(...found)
  const { mass, kinetic, potential, drivenPotential } = system.model.settings
  const modulated = drivenPotential.flatMap((given) => ('shape' in given ? [given] : []))
  return {
    mass,
    kinetic,
    feed,
    potentialAt: (position) =>
      modulated.reduce(
        (sum, { shape, peak }) => sum + peak * Math.abs(shape(position) as number),
        Math.abs((potential?.(position) as number | undefined) ?? 0),
      ),
    spares: (position) => system.model.absorption.all.every((absorber) => absorber.spares(position)),
    frequency: (energy) =>
      system.evolution.stepper.frequency?.(energy)?.[0] ?? energy / system.model.space.context.units.hbar,
  }
}
