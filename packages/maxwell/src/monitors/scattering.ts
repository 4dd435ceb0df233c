import { definePlugin, type Measurable, type Plugin, refuse } from '@psilux/core'
import type { Direction } from '../geometry/vectors.ts'
import { IncidentSpectrum } from '../sources/incident-spectrum.ts'
import { incidentWave } from '../sources/incident-wave.ts'
import type { PlaneWave } from '../sources/plane-wave.ts'
import { angularFrequencies, type Frequencies, frequencyOptions } from './frequencies.ts'
import { outermostSurface, Radiation } from './radiation.ts'
import { RunningTransform, requireEnded } from './running-transform.ts'
import { Surface, spectralPower } from './surface.ts'

/** The options of {@link scattering}. */
export interface ScatteringOptions extends Frequencies {
  /** The incident wave. Default: the only plane wave. */
  readonly wave?: PlaneWave
}

/** Cross-sections at each frequency: areas, or lengths on a 2D grid. */
export interface CrossSections {
  /** The scattered power over the incident intensity. */
  readonly scattering: number[]
  /** The same for the absorbed power. */
  readonly absorption: number[]
  /** The sum of the two. */
  readonly extinction: number[]
}

/** A scattering monitor as a plugin, with what can be measured of it once the fields have decayed. */
export interface Scattering extends Plugin {
  /** The cross-sections. */
  readonly crossSections: Measurable<CrossSections>
  /** For each frequency and each direction, the bistatic radar cross-section; on a 2D grid, the scattering width. */
  radarCrossSection(directions: readonly Direction[]): Measurable<number[][]>
}

/** Measures what the bodies in a plane wave scatter and absorb, on a surface between the wave's box and the absorbers. */
export const scattering: (options: ScatteringOptions) => Scattering = definePlugin({
  name: 'scattering',
  requires: { wave: incidentWave },
  options: frequencyOptions,
  setup(context, { wave, ...frequencies }) {
    const { field } = wave
    const { units } = context
    const omegas = angularFrequencies(frequencies, units)
    let surface: Surface
    let radiation: Radiation
    let incident: IncidentSpectrum[]
    const transform: RunningTransform = new RunningTransform(field, omegas, context, () => {
      const nodes = outermostSurface(field)
      surface = new Surface(field, nodes, transform)
      radiation = new Radiation(field, surface, omegas, units)
      const { enclosure } = wave.incidence()
      const tight = field.grid.axes.find(({ direction: d }) => {
        const margin = nodes.lo[d] - field.interior.lo[d]
        return enclosure[d][0] < nodes.lo[d] + margin || enclosure[d][1] >= nodes.hi[d] - margin
      })
      if (tight)
        refuse(
          `The plane wave’s box leaves no room for the monitor along ${tight.name}.`,
          'Shrink it, or leave "within" out.',
        )
    })
    context.prepare(() => {
      incident = omegas.map((omega) => new IncidentSpectrum(field, wave.incidence(), omega, units))
    })
    context.describe(() => ({ around: String(surface) }))
    /** What the scattered wave takes from the incident one by interference. */
    const removed = (n: number): number => {
      let sum = 0
      surface.visit(n, ({ normal, e, h, point, area, electric, magnetic }) => {
        sum -=
          area *
          (spectralPower(electric, incident[n].on(normal, 'H', h, point)) +
            spectralPower(incident[n].on(normal, 'E', e, point), magnetic))
      })
      return sum
    }
    const axes = field.grid.axes.length
    return {
      axes,
      crossSections(): CrossSections {
        requireEnded(wave, field, units)
        const scattered = incident.map(({ intensity }, n) => radiation.total(n) / intensity)
        const absorption = incident.map(({ intensity }, n) => (removed(n) - surface.flux(n)) / intensity)
        return { scattering: scattered, absorption, extinction: absorption.map((part, n) => part + scattered[n]) }
      },
      radar(directions: readonly Direction[]): () => number[][] {
        const ways = radiation.directions(directions)
        return () => {
          requireEnded(wave, field, units)
          return incident.map(({ intensity }, n) =>
            radiation.intensities(n, ways).map((value) => (2 * Math.PI * (axes - 1) * value) / intensity),
          )
        }
      },
    }
  },
  measurables: (define) => ({
    crossSections: define({
      name: 'cross-sections',
      dimension: ({ axes }) => `m^${axes - 1}`,
      bind: ({ crossSections }) => crossSections,
    }),
    radarCrossSection: (directions: readonly Direction[]) =>
      define({
        name: 'radar cross-section',
        key: directions,
        dimension: ({ axes }) => `m^${axes - 1}`,
        bind: ({ radar }) => radar(directions),
      }),
  }),
}) as (options: ScatteringOptions) => Scattering
