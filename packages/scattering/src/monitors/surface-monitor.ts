import { brief, type OptionKit, type PluginContext, parseOptions, refuse, type Schema, type Units } from '@psilux/core'
import { complex } from '@psilux/numerics'
import { type Incidence, requireInGrid } from '../incidence/matter-wave.ts'
import { OutgoingWave } from './outgoing-wave.ts'
import { Phasors } from './phasors.ts'
import { endsAlong, type Face, probesOn, surfaceIn } from './surface.ts'

type Vector = readonly number[]

/** The phase error across the surface, in radians, beyond which the lattice is too coarse for the continuum's transform. */
const MOST_LAG = 0.05
/** Points must lie this many cells outside the surface, where the integrand is smooth. */
const LEAST_CELLS = 2

/** The phasors on a surface round an incident wave's box. */
export class SurfaceMonitor {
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
      surface: grid.axes
        .map(({ name, direction }) => `${name} from ${endsAlong(this.faces, direction).map(length).join(' to ')}`)
        .join(', '),
    }))
  }

  /** A value for each energy. */
  each<Value>(of: (outgoing: OutgoingWave) => Value): () => Value[] {
    const { phasors, length } = this
    return () =>
      phasors.wavenumbers.map((k, energy) => {
        const probed = phasors.read(energy)
        const waves = this.faces.map((face) => {
          const [value, scaledSlope] = probed.splice(0, 2)
          const [re, im] = [scaledSlope.re, scaledSlope.im].map((part) => part.map((entry) => entry / length))
          return { face, value, slope: { re, im } }
        })
        return of(new OutgoingWave(waves, k))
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
    const ranges = axes.map(({ spacing, direction }) =>
      endsAlong(this.faces, direction).map((end, side) => end + (2 * side - 1) * LEAST_CELLS * spacing),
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
    const direction = this.wave.motion.direction.map((part) => side * part)
    return this.each(
      (outgoing) => complex.modulus(complex.plus(outgoing.amplitude(direction), [Number(side > 0), 0])) ** 2,
    )
  }

  private warnIfCoarse({ warn }: PluginContext): void {
    const { matter, inlet, motion } = this.wave
    const k = motion.exactWavenumber(Math.max(...this.phasors.energies))
    const errors = matter.grid.axes.map(({ spacing, direction }) => {
      const [low, high] = endsAlong(this.faces, direction)
      const [face] = this.faces.filter(({ normal }) => normal === direction)
      const lag = (k - Math.sqrt(inlet.kinetic.symbol(k * spacing)) / spacing) * (high - low)
      const slope = face.slope.reduce((sum, weight, r) => sum + 2 * weight * Math.sin((r + 1) * k * spacing), 0)
      return Math.abs(lag) / 2 + Math.abs(slope / k - 1)
    })
    if (Math.max(...errors) > MOST_LAG)
      warn(
        `The grid is coarse for this wave, so amplitudes may be off by ${brief(100 * Math.max(...errors), 2)}%. Use a finer spacing, with stencil({ order: 8 }) or spectral().`,
      )
  }
}
