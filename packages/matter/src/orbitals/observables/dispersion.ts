import { type AxisName, PsiluxError, parseOptions, type Quantity } from '@psilux/core'
import type { WaveSystem } from '../wave-system.ts'

/** A wave vector. A component that is left out is 0. */
export type Wavevector = Readonly<Partial<Record<AxisName, Quantity>>>

/** How the kinetic operator and the propagator together carry a free plane wave. */
export interface Dispersion {
  /** The ω with which it turns. */
  readonly angularFrequency: number
  /** ω/(ħk²/2m) − 1, which is also the error of its phase velocity. */
  readonly relativeError: number
  /** The rate at which its amplitude is lost. */
  readonly decayRate: number
}

export function dispersion({ space, grid, evolution, settings }: WaveSystem, given: Wavevector): () => Dispersion {
  const { units } = space.context
  const { x, y, z } = parseOptions(
    ({ quantity }) => ({
      x: quantity('m^-1').default(0),
      y: quantity('m^-1').default(0),
      z: quantity('m^-1').default(0),
    }),
    given,
    units,
  )
  const wavevector = [x, y, z]
  const exact = (units.hbar * Math.hypot(x, y, z) ** 2) / (2 * settings.mass)
  if (
    exact === 0 ||
    wavevector.some((k, direction) => k && Math.abs(k) * space.axis(direction).spacing > Math.PI * (1 + 1e-12))
  ) {
    const problem = `The wave vector is zero, or shorter in wavelength than two cells of ${grid}.`
    throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Give one that the grid can carry.' })
  }
  const energy = evolution.hamiltonian.kineticEnergy?.(wavevector)
  const frequency = energy === undefined ? undefined : evolution.stepper.frequency?.(energy)
  if (!frequency) {
    const reason = energy === undefined ? 'on a mapped grid' : `under this propagator (${settings.propagator.summary})`
    const problem = `A plane wave has no frequency of its own ${reason}.`
    throw new PsiluxError({ code: 'unsupported', problem, remedy: 'Halve the step and the spacing, and compare.' })
  }
  return () => ({
    angularFrequency: frequency[0],
    relativeError: frequency[0] / exact - 1,
    decayRate: 0 - frequency[1],
  })
}
