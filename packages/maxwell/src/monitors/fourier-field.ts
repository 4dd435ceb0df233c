import {
  definePlugin,
  type Extent,
  type FieldSystem,
  fieldSystem,
  type GridData,
  gridData,
  type Measurable,
  type Plugin,
  parseOptions,
  Units,
} from '@psilux/core'
import { kernel, sqrt } from '@psilux/kernels'
import { angularFrequencies, type Frequencies, frequencyOptions } from './frequencies.ts'
import { RunningTransform, type Sums } from './running-transform.ts'
import { Section } from './section.ts'

/** The options of {@link fourierField}. */
export interface FourierFieldOptions extends Frequencies {
  /** The field solver. Default: the only one. */
  readonly on?: Plugin<FieldSystem>
  /** Any component that the solver has, such as `Ez`. */
  readonly component: string
  /** Coordinates and ranges, as for a slice. Default: everywhere outside the absorbers. */
  readonly at?: Extent
}

/** A running Fourier transform as a plugin, with what can be measured of it. */
export interface FourierField extends Plugin {
  /** One part of ∫ f exp(iωt) dt so far, at the frequency with this number in the list. Default: the first. */
  amplitude(part: 'real' | 'imaginary' | 'modulus', frequency?: number): Measurable<GridData>
}

/** Takes the Fourier transform of a component at a point, on a line or plane, or in a volume, while the solver runs. */
export const fourierField: (options: FourierFieldOptions) => FourierField = definePlugin({
  name: 'fourierField',
  requires: { on: fieldSystem },
  options: (kit) => ({ component: kit.z.string(), at: kit.extent().prefault({}), ...frequencyOptions(kit) }),
  setup(context, { on: field, component, at, ...frequencies }) {
    const omegas = angularFrequencies(frequencies, context.units)
    const { stagger, timeOffset, dimension } = field.placement(component)
    let sums: Sums
    const transform: RunningTransform = new RunningTransform(field, omegas, context, () => {
      const section = new Section(field, at, stagger)
      sums = transform.add(component, section.box, timeOffset, (part) => {
        const { kernels, source } = transform.source(component, section.needed, part)
        return { kernels, value: section.of(source) }
      })
    })
    return { field, stagger, dimension, count: omegas.length, sums: () => sums }
  },
  measurables: (define) => ({
    amplitude: (part: 'real' | 'imaginary' | 'modulus', frequency: number = 0) =>
      define({
        name: 'Fourier amplitude',
        key: { part, frequency },
        dimension: ({ dimension }) => `(${new Units('SI').symbol(dimension)}) s`,
        bind({ field, stagger, count, sums }, { engine, units }) {
          parseOptions(
            ({ z }) => ({
              part: z.enum(['real', 'imaginary', 'modulus']),
              frequency: z
                .int()
                .min(0)
                .max(count - 1),
            }),
            { part, frequency },
            units,
          )
          const values = engine.array(sums().box, { domain: field.grid.domain })
          const { re, im } = sums().on(frequency)
          const value = { real: re, imaginary: im, modulus: sqrt(re.times(re).plus(im.times(im))) }[part]
          const program = engine.program([kernel(values.box, [values.set(value)])])
          return () => {
            program.run()
            return gridData(field.grid, values, values.box, stagger)
          }
        },
      }),
  }),
})
