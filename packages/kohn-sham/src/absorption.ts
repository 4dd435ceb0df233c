/**
 * The absorption spectrum from one kick (Yabana and Bertsch 1996). After exp(iκz), lines of strength f make
 *
 *     Σ⟨z⟩ change by (ħκ/m) Σ f sin(ωt)/ω,
 *
 * and the strengths add up to the number of electrons. The window 1 − 3x² + 2x³ keeps that sum.
 */
import { type Quantity, refuse, type Series, type Units } from '@psilux/core'
import { spectralLines } from '@psilux/numerics'

/** What {@link absorptionSpectrum} takes. Give one of `dipole` and `current`. */
export interface AbsorptionOptions {
  /** The dipole moment along the kick, evenly sampled from time 0. */
  readonly dipole?: Series<number>
  /** The total current instead, as along a periodic axis. */
  readonly current?: Series<number>
  /** The kick's wavenumber. */
  readonly kick: Quantity
  /** The simulation's units. */
  readonly units: Units
  /** The highest photon energy. Default: the highest that the sampling resolves. */
  readonly upTo?: Quantity
}

/** A spectrum by photon energy, in the simulation's units. Its resolution is about 2πħ over the record's length. */
export interface AbsorptionSpectrum {
  /** The photon energies, from 0. */
  readonly energies: Float64Array
  /** The oscillator strength per energy. */
  readonly strengths: Float64Array
  /** The absorption cross-section, for light that is polarised along the kick. */
  readonly crossSections: Float64Array
  /** The lines above a hundredth of the strongest, ascending. Those closer than twice the resolution merge. */
  readonly lines: readonly { readonly energy: number; readonly strength: number }[]
}

/** The points of the spectrum per resolved width. */
const OVERSAMPLING = 8

/** The linear absorption of electrons that were given a weak `kick`. */
export function absorptionSpectrum({ dipole, current, kick, units, upTo }: AbsorptionOptions): AbsorptionSpectrum {
  const { hbar, electronMass, elementaryCharge, epsilon0, c } = units
  const series = dipole ?? current
  if (!series || (dipole && current)) refuse('A spectrum takes one of "dipole" and "current".', 'Give one.')
  const { times, values } = series
  const speed = (hbar * units.value(kick, 'm^-1')) / electronMass
  if (speed === 0) refuse('The kick is zero.', 'Give the one that the electrons got.')
  if (times[0] !== 0) refuse(`The record starts at time ${times[0]}.`, 'Record from the kick, at time 0.')
  const signal = values.map((value) => (dipole ? value - values[0] : value) / (-elementaryCharge * speed))
  // The dipole is odd in time and the current even, which doubles the record.
  const mirrored = (part: readonly number[], sign: number): number[] => [
    ...part
      .slice(1)
      .reverse()
      .map((value) => sign * value),
    ...part,
  ]
  const { lines } = spectralLines(
    { times: mirrored(times, -1), values: mirrored(signal, dipole ? -1 : 1) },
    { faintest: 1e-3, splits: false },
  )
  const found = lines
    .filter(({ angularFrequency }) => angularFrequency > 1e-6 / times[1])
    .map(({ angularFrequency: omega, amplitude }) => ({
      energy: hbar * omega,
      strength: 2 * amplitude * (dipole ? omega : 1),
    }))
  const [interval, duration] = [times[1], times[times.length - 1]]
  const highest = Math.min((Math.PI * hbar) / interval, upTo === undefined ? Infinity : units.value(upTo, 'energy'))
  if (!(highest > 0)) refuse('The highest energy is not positive.', 'Give a positive "upTo".')
  const pitch = (2 * Math.PI * hbar) / (OVERSAMPLING * duration)
  const energies = Float64Array.from({ length: Math.floor(highest / pitch) + 1 }, (_, n) => n * pitch)
  const windowed = signal.map((value, n) => {
    const x = times[n] / duration
    return (value * (1 - 3 * x * x + 2 * x ** 3) * interval * (n === 0 ? 1 : 2)) / (Math.PI * hbar)
  })
  const strengths = energies.map((energy) => {
    const omega = energy / hbar
    return windowed.reduce(
      (sum, value, n) => sum + value * (dipole ? omega * Math.sin(omega * times[n]) : Math.cos(omega * times[n])),
      0,
    )
  })
  const strongest = Math.max(...found.map(({ strength }) => strength))
  const area = (Math.PI * hbar * elementaryCharge ** 2) / (2 * epsilon0 * electronMass * c)
  return {
    energies,
    strengths,
    crossSections: strengths.map((strength) => area * strength),
    lines: found.filter(({ energy, strength }) => energy <= highest && strength > strongest / 100),
  }
}
