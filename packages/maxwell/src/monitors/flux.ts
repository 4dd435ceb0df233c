import { definePlugin, type Extent, type FieldSystem, fieldSystem, type Measurable, type Plugin } from '@psilux/core'
import { angularFrequencies, type Frequencies, frequencyOptions } from './frequencies.ts'
import { RunningTransform } from './running-transform.ts'
import { nodesOf, Surface } from './surface.ts'

/** The options of {@link flux}. */
export interface FluxOptions extends Frequencies {
  /** The field solver. Default: the only one. */
  readonly on?: Plugin<FieldSystem>
  /**
   * With one coordinate, such as `{ z: 2 }`, a plane that is crossed towards higher values. With none, a box that is
   * crossed outwards. All are rounded to nodes, and an axis that is left out spans all outside the absorbers.
   */
  readonly through: Extent
}

/** A flux monitor as a plugin, with what can be measured of it. */
export interface Flux extends Plugin {
  /** At each frequency, the energy per frequency that has passed: its integral over f > 0 is the whole energy. */
  readonly spectrum: Measurable<number[]>
}

/** Measures the spectrum of the energy that crosses a plane or leaves a box. */
export const flux: (options: FluxOptions) => Flux = definePlugin({
  name: 'flux',
  requires: { on: fieldSystem },
  options: (kit) => ({ through: kit.extent(), ...frequencyOptions(kit) }),
  setup(context, { on: field, through, ...frequencies }) {
    const omegas = angularFrequencies(frequencies, context.units)
    let surface: Surface
    const transform: RunningTransform = new RunningTransform(field, omegas, context, () => {
      surface = new Surface(field, nodesOf(field, through), transform)
    })
    context.describe(() => ({ through: String(surface) }))
    return { axes: field.grid.axes.length, spectrum: () => omegas.map((_, n) => surface.flux(n)) }
  },
  measurables: (define) => ({
    spectrum: define({
      name: 'flux spectrum',
      dimension: ({ axes }) => `J m^${axes - 3}/Hz`,
      bind: ({ spectrum }) => spectrum,
    }),
  }),
})
