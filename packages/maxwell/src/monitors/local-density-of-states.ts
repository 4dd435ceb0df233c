/**
 * The local density of states that a source sees, from the work that it does (Oskooi and Johnson 2013):
 *
 *     ρ(ω) = −(2ε₀/π) Re ∫ J*·E dV / |∫ J dV|².
 *
 * For a magnetic current, μ₀, M and H take the places of ε₀, J and E. A source on a mirror stands for the one source of the
 * whole symmetric problem, so the doubling by its image is divided out.
 */
import {
  AXIS_NAMES,
  type CurrentSource,
  currentSource,
  definePlugin,
  type FieldSystem,
  fieldSystem,
  type Measurable,
  type Plugin,
  refuse,
} from '@psilux/core'
import { expr } from '@psilux/kernels'
import { isFaint } from '../sources/incident-spectrum.ts'
import { angularFrequencies, type Frequencies, frequencyOptions } from './frequencies.ts'
import { RunningTransform, requireEnded, type Sums } from './running-transform.ts'
import { spectralPower } from './surface.ts'

/** The options of {@link localDensityOfStates}. */
export interface LocalDensityOfStatesOptions extends Frequencies {
  /** The field solver. Default: the only one. */
  readonly on?: Plugin<FieldSystem>
  /** A dipole or a current in that field, driven by a pulse. Default: the only one. */
  readonly source?: Plugin<CurrentSource>
}

/** A monitor of a source as a plugin, with what can be measured of it once the fields have decayed. */
export interface LocalDensityOfStates extends Plugin {
  /**
   * At each frequency, the states per volume and angular frequency along the source's direction. In vacuum it is
   * ω²/3π²c³, and its ratio to that is the Purcell factor. It is NaN where the source has almost no power.
   */
  readonly density: Measurable<number[]>
  /** At each frequency, the energy per frequency that the source has given, as a {@link flux} counts it. */
  readonly emission: Measurable<number[]>
}

/** Measures the power that a source gives to the field, and from it the local density of states. */
export const localDensityOfStates: (options: LocalDensityOfStatesOptions) => LocalDensityOfStates = definePlugin({
  name: 'localDensityOfStates',
  requires: { on: fieldSystem, source: currentSource },
  options: frequencyOptions,
  setup(context, { on: field, source, ...frequencies }) {
    const { units } = context
    const omegas = angularFrequencies(frequencies, units)
    const pieces: { direction: number; constant: number; current: Sums; response: Sums }[] = []
    const transform: RunningTransform = new RunningTransform(field, omegas, context, (instant) => {
      if (source.end === Infinity) refuse('The source never ends, so it has no spectrum.', 'Drive it with a pulse.')
      for (const [kind, symbol, constant] of [
        ['electric', 'E', units.epsilon0],
        ['magnetic', 'H', units.mu0],
      ] as const) {
        for (const { direction, box, density, imaginary = expr(0) } of source.currents(kind, instant)) {
          const name = `${symbol}${AXIS_NAMES[direction]}`
          const current = transform.add(`current ${pieces.length}`, box, 0, (part) => ({
            kernels: [],
            value: part === 'real' ? density : imaginary,
          }))
          pieces.push({
            direction,
            constant,
            current,
            response: transform.component(`${name} at current ${pieces.length}`, name, box),
          })
        }
      }
    })
    let faint: boolean[] = []
    context.prepare(() => {
      const { waveforms } = source
      faint = omegas.map((omega) => waveforms !== undefined && isFaint(waveforms, omega, field.clock.step))
      const unlit = omegas.filter((_, n) => faint[n]).map((omega) => units.format(omega / (2 * Math.PI), 'frequency'))
      if (unlit.length === 0) return
      const which =
        unlit.length === 1
          ? `a frequency of ${unlit[0]}`
          : `${unlit.length} of the frequencies, the first ${unlit[0]} and the last ${unlit.at(-1)}`
      context.warn(
        `The source has almost no power at ${which}, so the density of states is NaN there. Shorten the pulse, or move its carrier.`,
      )
    })
    const at = (n: number): { emission: number; density: number } => {
      requireEnded(source, field, units)
      // A leapfrog applies the mean of the current over each step.
      const weight = (field.grid.cellVolume * field.latticeFrequency(omegas[n])) / omegas[n]
      const moment = [0, 0, 0, 0, 0, 0]
      let emission = 0
      for (const { direction, current, response } of pieces) {
        const [currents, responses] = [current.read(n), response.read(n)]
        for (let cell = 0; cell < currents.re.length; cell++) {
          const value = [currents.re[cell], currents.im[cell]] as const
          emission -= weight * spectralPower(value, [responses.re[cell], responses.im[cell]])
          for (const part of [0, 1]) moment[2 * direction + part] += weight * value[part]
        }
      }
      const density =
        (pieces[0].constant * emission) / (Math.PI * Math.hypot(...moment) ** 2 * 2 ** (source.mirrors ?? 0))
      return { emission, density: faint[n] ? Number.NaN : density }
    }
    return { axes: field.grid.axes.length, spectra: () => omegas.map((_, n) => at(n)) }
  },
  measurables: (define) => ({
    density: define({
      name: 'local density of states',
      dimension: ({ axes }) => `s m^${-axes}`,
      bind:
        ({ spectra }) =>
        () =>
          spectra().map(({ density }) => density),
    }),
    emission: define({
      name: 'emission spectrum',
      dimension: ({ axes }) => `J m^${axes - 3}/Hz`,
      bind:
        ({ spectra }) =>
        () =>
          spectra().map(({ emission }) => emission),
    }),
  }),
})
