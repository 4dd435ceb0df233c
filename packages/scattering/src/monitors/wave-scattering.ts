import {
  brief,
  type ComplexNumber,
  definePlugin,
  type Heading,
  heading,
  type Length,
  type Measurable,
  modulus,
  type OptionKit,
  type Place,
  type Plugin,
  type PluginContext,
  parseOptions,
  plus,
  type Schema,
  type Units,
} from '@psilux/core'
import { type Incidence, incidence, requireInGrid } from '../incidence/matter-wave.ts'
import { refuse } from '../refuse.ts'
import { OutgoingWave } from './outgoing-wave.ts'
import { Phasors, type WaveMonitorOptions } from './phasors.ts'
import { type Face, probesOn, surfaceIn } from './surface.ts'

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
  amplitude(directions: readonly Heading[]): Measurable<ComplexNumber[][]>
  /** For each direction, the differential cross-section |f|². */
  differential(directions: readonly Heading[]): Measurable<number[][]>
  /** For each point beyond the grid's absorbers or in them, the scattered wave: near, in the Fresnel zone or far away. */
  scatteredWave(points: readonly Place<Length>[]): Measurable<ComplexNumber[][]>
}

type Vector = readonly number[]

/** The phase error across the surface, in radians, beyond which the lattice is too coarse for the continuum's transform. */
const MOST_LAG = 0.05
/** Points must lie this many cells outside the surface, where the integrand is smooth. */
const LEAST_CELLS = 2

class Monitor {
  readonly phasors: Phasors
  readonly dimensions: number
  private faces: readonly Face[] = []
  /** The length that the derivatives are stored times. */
  private readonly length: number

  constructor(
    readonly wave: Incidence,
    energies: readonly number[] | undefined,
    context: PluginContext,
  ) {
    const { grid } = wave.matter
    this.dimensions = grid.axes.length
    this.length = 1 / wave.motion.exactWavenumber(wave.energy)
    this.phasors = new Phasors(wave, energies, context, () => {
      this.faces = surfaceIn(grid, wave.zones, context.units)
      this.warnIfCoarse(context)
      return this.faces.flatMap((face) => probesOn(face, this.length))
    })
    const length = (value: number): string => context.units.format(value, 'length')
    context.describe(() => ({
      surface: grid.axes.map(({ name }, n) => `${name} from ${this.ends(n).map(length).join(' to ')}`).join(', '),
    }))
  }

  /** A value for each energy. */
  each<Value>(of: (outgoing: OutgoingWave) => Value): () => Value[] {
    const { phasors, length } = this
    return () =>
      phasors.wavenumbers.map((k, energy) => {
        const values = phasors.read(energy)
        const readings = this.faces.map((face, n) => {
          const [re, im] = [values[2 * n + 1].re, values[2 * n + 1].im].map((part) =>
            part.map((value) => value / length),
          )
          return { face, value: values[2 * n], slope: { re, im } }
        })
        return of(new OutgoingWave(readings, k))
      })
  }

  vectors(
    given: unknown,
    name: 'directions' | 'points',
    schema: (kit: OptionKit) => Schema<Vector>,
    units: Units,
  ): Vector[] {
    const vectors = parseOptions((kit) => ({ [name]: kit.z.array(schema(kit)) }), { [name]: given }, units)[name]
    return vectors.map((vector) => requireInGrid(vector, this.wave.matter.grid, `One of the ${name}`))
  }

  requireOutside(point: Vector, units: Units): void {
    const { axes } = this.wave.matter.grid
    const ranges = axes.map(({ spacing }, n) =>
      this.ends(n).map((end, side) => end + (2 * side - 1) * LEAST_CELLS * spacing),
    )
    if (axes.some(({ direction }, n) => point[direction] <= ranges[n][0] || point[direction] >= ranges[n][1])) return
    const spans = axes.map(
      ({ name }, n) => `${name} from ${ranges[n].map((end) => units.format(end, 'length')).join(' to ')}`,
    )
    refuse(
      `A point lies within the monitor's surface, or too near it: ${spans.join(', ')}.`,
      'Measure there with wavePhasors().',
    )
  }

  /** On a line, the probability that leaves along the wave's direction or against it. */
  leaving(side: number): () => number[] {
    if (this.dimensions > 1)
      refuse('Transmittance and reflectance belong to a 1D grid.', 'Measure "crossSections".', 'unsupported')
    const way = this.wave.motion.direction.map((part) => side * part)
    return this.each((outgoing) => modulus(plus(outgoing.amplitude(way), [Number(side > 0), 0])) ** 2)
  }

  /** Where the two faces across the grid's n-th axis lie. */
  private ends(n: number): number[] {
    return this.faces.slice(2 * n, 2 * n + 2).map(({ coordinates, normal }) => coordinates[normal][0])
  }

  private warnIfCoarse({ warn }: PluginContext): void {
    const { matter, inlet, motion } = this.wave
    const k = motion.exactWavenumber(Math.max(...this.phasors.energies))
    const errors = matter.grid.axes.map(({ spacing }, n) => {
      const [low, high] = this.ends(n)
      const lag = (k - Math.sqrt(inlet.kinetic.symbol(k * spacing)) / spacing) * (high - low)
      const slope = this.faces[2 * n].slope.reduce(
        (sum, weight, r) => sum + 2 * weight * Math.sin((r + 1) * k * spacing),
        0,
      )
      return Math.abs(lag) / 2 + Math.abs(slope / k - 1)
    })
    if (Math.max(...errors) > MOST_LAG)
      warn(
        `The grid is coarse for this wave, so amplitudes may be off by ${brief(100 * Math.max(...errors), 2)}%. Use a finer spacing, with stencil({ order: 8 }) or spectral().`,
      )
  }
}

/** The schema of {@link WaveMonitorOptions.energies}. */
export const energiesSchema = ({ list, quantity }: OptionKit) =>
  list(quantity('energy', 'positive'))
    .refine(({ length }) => length > 0, 'Give at least one energy')
    .optional()

/** Measures what a potential scatters out of a {@link matterWave}, on a surface between the wave's box and the absorbers. */
export const waveScattering: (options?: WaveMonitorOptions) => WaveScattering = definePlugin({
  name: 'waveScattering',
  requires: { wave: incidence },
  options: (kit) => ({ energies: energiesSchema(kit) }),
  setup: (context, { wave, energies }) => new Monitor(wave, energies, context),
  measurables: (define) => {
    const toward =
      <Value>(name: string, power: number, of: (amplitude: ComplexNumber) => Value) =>
      (directions: readonly Heading[]) =>
        define({
          name,
          key: directions,
          dimension: ({ dimensions }) => `m^${(power * (dimensions - 1)) / 2}`,
          bind(monitor, { units }) {
            const ways = monitor.vectors(directions, 'directions', heading, units)
            return monitor.each((outgoing) => ways.map((way) => of(outgoing.amplitude(way))))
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
      differential: toward('differential cross-section', 2, (amplitude) => modulus(amplitude) ** 2),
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
