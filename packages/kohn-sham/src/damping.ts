/**
 * Long steps damp the fastest electrons: one that has gained an energy E loses up to 4(EΔt/3.5ħ)⁶ of its norm in a step. So
 * the default step follows the electrons that a run can make, and a loss that matters is reported.
 */
import { brief, type PluginContext } from '@psilux/core'
import type { OrbitalSystem } from '@psilux/matter'
import { atomicUnits } from './atomic-units.ts'

/** The angles by which a step may turn the fastest electron: by default, and without a warning. */
const ANGLES = { preferred: 0.25, quiet: 0.6 } as const
/** An electron that scatters off its ion leaves with up to ten times the ponderomotive energy, or this multiple of qA. */
const RESCATTERED = Math.sqrt(5)
/** Up to this wave number, in 1/bohr, a kick serves for a spectrum. */
const WEAK_KICK = 0.02
/** The share of a kick's energy that may go unreported, and that of the total energy which is round-off. */
const [TOLERATED, ROUND_OFF] = [0.01, 1e-10]
const REMEDY = 'For a tighter balance, give propagator: enforcedTimeReversal().'

/** The angular frequency of the fastest electron that the drives set free. A strong kick, of wave number `kick`, reaches any. */
export function fastestElectron(system: OrbitalSystem, kick: number): number {
  const { units } = system.space.context
  if (kick * atomicUnits(units).bohr > WEAK_KICK) return Infinity
  return (RESCATTERED * system.charge * system.peakPotential()) ** 2 / (2 * units.electronMass * units.hbar)
}

/** The longest step that keeps an electron of that frequency. */
export const keepingStep = (frequency: number): number => ANGLES.preferred / frequency

/** Warns of a step that damps it. */
export function checkKept(frequency: number, step: number, { units, warn }: PluginContext): void {
  if (frequency < Infinity && frequency * Math.abs(step) > ANGLES.quiet)
    warn(
      `Electrons that are set free can reach ${units.format(units.hbar * frequency, 'energy')}, and a step of ${units.format(step, 'time')} damps those. For their spectrum, their energy or their harmonics, give a step of ${units.format(keepingStep(frequency), 'time')} or leave it out.`,
    )
}

/** Builds the function that is shown each measured energy of a closed system, and warns once if it has drifted from `initial`. */
export function kickWatch(system: OrbitalSystem, initial: number, ofKick: number): (energy: number) => void {
  let hasWarned = false
  return (energy) => {
    const drift = Math.abs(energy - initial)
    if (hasWarned || !system.isClosed() || drift <= TOLERATED * ofKick + ROUND_OFF * Math.abs(initial)) return
    hasWarned = true
    const cause = energy < initial ? 'fallen' : 'risen'
    system.space.context.warn(
      `The energy has ${cause} by ${brief((100 * drift) / ofKick, 2)}% of the kick's, since the steps are too long for the fastest electrons. ${REMEDY}`,
    )
  }
}
