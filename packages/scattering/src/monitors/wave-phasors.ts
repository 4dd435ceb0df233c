import {
  AXIS_NAMES,
  type ComplexGridData,
  definePlugin,
  type Extent,
  type GridData,
  type Measurable,
  type Plugin,
  refuse,
} from '@psilux/core'
import type { Box } from '@psilux/kernels'
import { incidence } from '../incidence/matter-wave.ts'
import { energiesSchema, Phasors, type WaveMonitorOptions } from './phasors.ts'

/** The options of {@link wavePhasors}. */
export interface WavePhasorsOptions extends WaveMonitorOptions {
  /** A line, a plane or a box, rounded to nodes. Along an axis that is left out, all between the absorbers. */
  readonly at?: Extent
}

/** Running transforms of ψ as a plugin, with what can be measured of them. */
export interface WavePhasors extends Plugin {
  /** How much the last two periods changed them, relative to their size. Run until it is small. */
  readonly change: Measurable<number>
  /** The stationary state at the n-th energy for an incident exp(ik·r): total in the wave's box, and scattered outside. */
  amplitude(index?: number): Measurable<ComplexGridData>
}

/** Filters the stationary states out of the scattering of a {@link matterWave}, on part of the grid. */
export const wavePhasors: (options?: WavePhasorsOptions) => WavePhasors = definePlugin({
  name: 'wavePhasors',
  requires: { wave: incidence },
  options: (kit) => ({ energies: energiesSchema(kit), at: kit.extent().prefault({}) }),
  setup(context, { wave, energies, at }) {
    const { grid } = wave.matter
    const absent = AXIS_NAMES.find((_, direction) => at[direction] && !grid.axis(direction))
    if (absent) refuse(`Option "at" names ${absent}, but the grid has no such axis.`, 'Leave it out.')
    let box: Box
    const phasors = new Phasors(wave, energies, context, () => {
      box = grid.box((axis) => {
        const { free } = wave.zones[grid.axes.indexOf(axis)]
        const given = at[axis.direction]
        grid.requireWithin(axis, given ?? [], free, 'Option "at"')
        const [first, last] = given?.map((end) => Math.round(axis.indexAt(end))) ?? free
        return [first, last + 1]
      })
      return [{ box, of: (psi) => psi }]
    })
    const onGrid = (values: Float64Array): GridData => ({
      values,
      axes: grid.axes.flatMap((axis) => {
        const [first, length] = [box.lo[axis.direction], box.hi[axis.direction] - box.lo[axis.direction]]
        const coordinates = Float64Array.from({ length }, (_, n) => axis.coordinate(first + n))
        return length > 1 ? [{ name: axis.name, coordinates }] : []
      }),
    })
    return { phasors, onGrid }
  },
  measurables: (define) => ({
    change: define({
      name: 'change',
      dimension: 'dimensionless',
      bind:
        ({ phasors }) =>
        () =>
          phasors.change,
    }),
    amplitude: (index: number = 0) =>
      define({
        name: `phasor ${index}`,
        dimension: 'dimensionless',
        bind({ phasors, onGrid }) {
          const { length } = phasors.energies
          if (!(Number.isInteger(index) && index >= 0 && index < length))
            refuse(`There is no energy ${index} among ${length}.`, 'Count them from 0.')
          return () => {
            const [{ re, im }] = phasors.read(index)
            return { re: onGrid(re), im: onGrid(im) }
          }
        },
      }),
  }),
}) as (options?: WavePhasorsOptions) => WavePhasors
