/** What pulses in time and their spectra share: colours in any unit, columns of intensity, and phases. */
import type { Dimension, Units } from '@psilux/core'
import type { Column, Role } from './columns.ts'
import { largest, type NoiseOptions, noiseIn, signalIn } from './noise.ts'
import { quote } from './source.ts'
import type { Table } from './table.ts'
import { DECIBELS, sizeOf, spelled } from './written-units.ts'

/** A whole turn, in radians. */
export const TURN: number = 2 * Math.PI

/** The angular frequency of light, by the dimension that it is given in. */
export const ANGULAR: Readonly<Record<string, (value: number, units: Units) => number>> = {
  length: (wavelength, { c }) => (TURN * c) / wavelength,
  frequency: (frequency) => TURN * frequency,
  'angular frequency': (omega) => omega,
  energy: (energy, { hbar }) => energy / hbar,
  'm^-1': (wavenumber, { c }) => TURN * c * wavenumber,
}

/** The angular frequency that an option names by a wavelength, a frequency, a wavenumber or a photon energy. */
export function angularOf(table: Table, option: string, colour: string, units: Units): number {
  const quantity = spelled(colour.replace(/^([\d.]+(?:e[+-]?\d+)?)\s*/i, '$1 '))
  const fitting: Dimension[] = Object.keys(ANGULAR).filter(
    (dimension) => /^[\d.]/.test(quantity) && sizeOf(quantity.replace(/^\./, '0.'), dimension),
  )
  if (fitting.length === 1) return ANGULAR[fitting[0]](units.value(quantity, fitting[0]), units)
  const problem = `${quote(colour)} in "${option}" is no wavelength, frequency, wavenumber or photon energy.`
  return table.refuse(undefined, problem, "Write it with its unit, like '800 nm' or '1.55 eV'.")
}

/** A column of intensities. */
export const INTENSITY: Role = {
  name: 'intensity',
  called: /intensit|power|counts|irradiance|^(i|i\(t\)|int\.?|psd|level|\|e(\(t\))?\|(\^?2|²))$/i,
  dimensions: [],
}

/** A column of phases, in the unit that an option may give. */
export const phaseRole = (unit: string | undefined): Role => ({
  name: 'phase',
  called: /phase|^(phi|φ|ϕ)$/i,
  dimensions: ['angle'],
  option: ['phaseUnit', unit],
})

/** A phase that stays within one turn is taken to be wrapped. */
export function unwrapped(phases: readonly number[]): number[] {
  const result = [...phases]
  if (largest(phases) + largest(phases.map((phase) => -phase)) > 1.001 * TURN) return result
  for (let n = 1; n < result.length; n++) result[n] -= TURN * Math.round((result[n] - result[n - 1]) / TURN)
  return result
}

/** The size of the field from a column of intensities or amplitudes, without background and noise. `values` are the column's, in order. */
export function amplitudesIn(
  table: Table,
  column: Column,
  values: readonly number[],
  kind: Role,
  options: NoiseOptions,
): number[] {
  const isIntensity = kind.name === INTENSITY.name
  const written = `${column.heading?.text} ${column.heading?.unit}`.replaceAll('_', ' ')
  const linear = DECIBELS.test(written) ? values.map((value) => 10 ** (value / (isIntensity ? 10 : 20))) : values
  const [most, noise] = [largest(linear), noiseIn(linear)]
  // Noise about a background that was subtracted is a little negative.
  const lowest = Math.min(0, options.background ?? 0) - 0.1 * most - 5 * noise.deviation
  const negative = linear.findIndex((value) => value < lowest)
  if (negative >= 0 || !(most > 0 && most < Infinity) || /log/.test(written))
    table.refuse(
      table.lines[Math.max(column.values.indexOf(values[negative]), 0)],
      `this is not an ${kind.name} on a linear scale.`,
      'Put (dB) in the heading of decibels, convert another logarithm, or choose another column.',
    )
  const signal = signalIn(linear, noise, options)
  if (!(largest(signal) > 0))
    table.refuse(undefined, 'nothing stands out of the background and the noise.', 'Set "background" and "floor".')
  return isIntensity ? signal.map(Math.sqrt) : signal
}
