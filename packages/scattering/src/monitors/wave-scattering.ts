import {
  type ComplexNumber,
  type Direction,
  definePlugin,
  type Length,
  type Measurable,
  type Place,
  type Plugin,
} from '@psilux/core'
import { complex } from '@psilux/numerics'
import { incidence } from '../incidence/matter-wave.ts'
import { energiesSchema, type WaveMonitorOptions } from './phasors.ts'
import { SurfaceMonitor } from './surface-monitor.ts'

/** Cross-sections at each energy: areas, or lengths on a 2D grid. */
export interface WaveCrossSections {
  /** The integral of the differential cross-section. */
  readonly scattering: number[]
  /** What the incident wave loses, by the optical theorem. For a static potential, the two differ only by their errors. */
  readonly extinction: number[]
}

/** A monitor of scattering as a plugin, with what can be measured of it. Each value is a list over its energies. */
export interface WaveScattering extends Plugin {
  /** How much the last two periods changed the scattered wave, relative to its size. Run until it is small. */
  readonly change: Measurable<number>
  /** The total cross-sections. */
  readonly crossSections: Measurable<WaveCrossSections>
  /** On a 1D grid, the probability of going on. */
  readonly transmittance: Measurable<number[]>
  /** On a 1D grid, the probability of turning back. */
  readonly reflectance: Measurable<number[]>
  /** For each direction, f in ψ → exp(ik·r) + f exp(ikr)/r^((d − 1)/2) on a grid of d axes. */
  amplitude(directions: readonly Direction[]): Measurable<ComplexNumber[][]>
  /** For each direction, the differential cross-section |f|². */
  differential(directions: readonly Direction[]): Measurable<number[][]>
  /** For each point beyond the grid's absorbers or in them, the scattered wave: near, in the Fresnel zone or far away. */
  scatteredWave(points: readonly Place<Length>[]): Measurable<ComplexNumber[][]>
}

/** Measures what a potential scatters out of a {@link matterWave}, on a surface between the wave's box and the absorbers. */
export const waveScattering: (options?: WaveMonitorOptions) => WaveScattering = definePlugin({
  name: 'waveScattering',
  requires: { wave: incidence },
  options: (kit) => ({ energies: energiesSchema(kit) }),
  setup: (context, { wave, energies }) => new SurfaceMonitor(wave, energies, context),
  measurables: (define) => {
    const toward =
      <Value>(name: string, power: number, of: (amplitude: ComplexNumber) => Value) =>
      (directions: readonly Direction[]) =>
        define({
          name,
          key: directions,
          dimension: ({ dimensions }) => `m^${(power * (dimensions - 1)) / 2}`,
          bind(monitor, { units }) {
            const unitVectors = monitor.vectors(directions, 'directions', (kit) => kit.direction(), units)
            return monitor.each((outgoing) => unitVectors.map((direction) => of(outgoing.amplitude(direction))))
          },
        })
    return {
      change: define({ name: 'change', dimension: 'dimensionless', bind: (monitor) => () => monitor.phasors.change }),
      crossSections: define({
        name: 'cross-sections',
        dimension: ({ dimensions }) => `m^${dimensions - 1}`,
        bind: (monitor) => () => ({
          scattering: monitor.each(({ total }) => total)(),
          extinction: monitor.each((outgoing) => outgoing.extinction(monitor.wave.motion.direction))(),
        }),
      }),
      transmittance: define({
        name: 'transmittance',
        dimension: 'dimensionless',
        bind: (monitor) => monitor.leaving(1),
      }),
      reflectance: define({ name: 'reflectance', dimension: 'dimensionless', bind: (monitor) => monitor.leaving(-1) }),
      amplitude: toward('scattering amplitude', 1, (amplitude) => amplitude),
      differential: toward('differential cross-section', 2, (amplitude) => complex.modulus(amplitude) ** 2),
      scatteredWave: (points: readonly Place<Length>[]) =>
        define({
          name: 'scattered wave',
          key: points,
          dimension: 'dimensionless',
          bind(monitor, { units }) {
            const places = monitor.vectors(points, 'points', (kit) => kit.position(), units)
            for (const place of places) monitor.requireOutside(place, units)
            return monitor.each((outgoing) => places.map((place) => outgoing.at(place)))
          },
        }),
    }
  },
}) as (options?: WaveMonitorOptions) => WaveScattering
