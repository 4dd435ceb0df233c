/** What spoils a spectrum from any surface that electrons must cross. */
import { brief, PsiluxError, type Units } from '@psilux/core'
import type { Laser } from './laser.ts'

/** The share of the yield that may be on its way, and of the mean energy that electrons yet to arrive may have. */
const [IN_TRANSIT, SLOW] = [0.02, 0.01]

/** Where electrons count as gone, and what moves them there. */
export interface Crossing {
  readonly laser: Laser
  readonly radius: number
  readonly mass: number
  readonly units: Units
}

const rough = (units: Units, value: number, dimension: string): string =>
  units.format(Number(value.toPrecision(3)), dimension)

/** Refuses a surface that electrons cross and cross again as they quiver. */
export function requireBeyondQuiver({ laser, radius, units }: Omit<Crossing, 'mass'>, remedy: string): void {
  if (radius >= laser.quiver) return
  const problem = `The radius ${rough(units, radius, 'length')} is inside the quiver radius ${rough(units, laser.quiver, 'length')}, so electrons that would return to the ion count as gone.`
  throw new PsiluxError({ code: 'invalid-option', problem, remedy, value: radius, limit: laser.quiver })
}

/** The warning for a spectrum that is taken while the pulse is on. */
export function duringPulse({ laser: { end }, radius, units }: Crossing, time: number): string | undefined {
  if (!(time < end && end < Infinity)) return undefined
  return `The spectrum was taken at ${rough(units, time, 'time')}, before the pulse was over. Run beyond ${rough(units, end, 'time')}, until slow electrons have come ${rough(units, radius, 'length')} from the atom.`
}

/** The warning for a spectrum of so many `electrons` of a mean `energy`, while others are still `moving` inside. */
export function tooShort(
  { laser: { end }, radius, mass, units }: Crossing,
  time: number,
  { electrons, energy, moving }: Readonly<Record<'electrons' | 'energy' | 'moving', number>>,
): string | undefined {
  const waited = time - (end < time ? end : 0)
  const slowest = (mass * (radius / waited) ** 2) / 2
  if (!(moving > IN_TRANSIT * electrons && (slowest > SLOW * energy || moving > electrons))) return undefined
  return `The run is too short for slow electrons: ${brief(moving, 2)} have left the initial state but are not yet in the spectrum, which has ${brief(electrons, 2)}, and those below ${rough(units, slowest, 'energy')} have had no time to come ${rough(units, radius, 'length')} from the atom. Run for longer, such as until ${rough(units, time + 2 * waited, 'time')}; what stays even then is bound in excited states.`
}
