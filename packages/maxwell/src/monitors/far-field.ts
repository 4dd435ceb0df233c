import {
  type ComplexNumber,
  definePlugin,
  type Extent,
  type FieldSystem,
  fieldSystem,
  type Measurable,
  type Plugin,
} from '@psilux/core'
import type { Direction } from '../geometry/vectors.ts'
import { angularFrequencies, type Frequencies, frequencyOptions } from './frequencies.ts'
import { outermostSurface, Radiation } from './radiation.ts'
import { RunningTransform } from './running-transform.ts'
import { nodesOf, Surface } from './surface.ts'

/** The options of {@link farField}. */
export interface FarFieldOptions extends Frequencies {
  /** The field solver. Default: the only one. */
  readonly on?: Plugin<FieldSystem>
  /** A box round all sources and bodies. Default: just inside the absorbers. */
  readonly around?: Extent
}

/** A near-to-far-field monitor as a plugin, with what can be measured of it. */
export interface FarField extends Plugin {
  /** For each frequency and each direction, the energy per frequency and solid angle; on a 2D grid, per angle. */
  pattern(directions: readonly Direction[]): Measurable<number[][]>
  /**
   * For each frequency, the real and imaginary parts of the x, y and z components of E's transform at a great distance r
   * from the origin, times r exp(−ikr); on a 2D grid, times √r exp(−ikr).
   */
  amplitude(direction: Direction): Measurable<ComplexNumber[][]>
}

/** Finds the field at a great distance from that on a box, on a grid with absorbers all round. */
export const farField: (options: FarFieldOptions) => FarField = definePlugin({
  name: 'farField',
  requires: { on: fieldSystem },
  options: (kit) => ({ around: kit.extent().optional(), ...frequencyOptions(kit) }),
  setup(context, { on: field, around, ...frequencies }) {
    const omegas = angularFrequencies(frequencies, context.units)
    let surface: Surface
    let radiation: Radiation
    const transform: RunningTransform = new RunningTransform(field, omegas, context, () => {
      surface = new Surface(field, around ? nodesOf(field, around) : outermostSurface(field), transform)
      radiation = new Radiation(field, surface, omegas, context.units)
    })
    context.describe(() => ({ around: String(surface) }))
    return { axes: field.grid.axes.length, omegas, radiation: () => radiation }
  },
  measurables: (define) => ({
    pattern: (directions: readonly Direction[]) =>
      define({
        name: 'far-field pattern',
        key: directions,
        dimension: ({ axes }) => `J m^${axes - 3}/Hz`,
        bind({ omegas, radiation }) {
          const ways = radiation().directions(directions)
          return () => omegas.map((_, n) => radiation().intensities(n, ways))
        },
      }),
    amplitude: (direction: Direction) =>
      define({
        name: 'far-field amplitude',
        key: direction,
        dimension: ({ axes }) => (axes === 3 ? 'V s' : 'V s m^-0.5'),
        bind({ omegas, radiation }) {
          const ways = radiation().directions([direction])
          return () => omegas.map((_, n) => radiation().amplitudes(n, ways)[0])
        },
      }),
  }),
})
