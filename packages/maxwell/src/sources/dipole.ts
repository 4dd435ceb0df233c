import {
  type CurrentSource,
  currentSource,
  definePlugin,
  type FieldSystem,
  fieldSystem,
  type Length,
  type Part,
  type Place,
  type Plugin,
  type Pulse,
  plainWaveform,
  polarisedTerms,
  pulseContract,
  type Waveform,
} from '@psilux/core'
import { either, isFunction } from '../either.ts'
import type { Direction } from '../geometry/vectors.ts'
import { prescribe } from './prescribed.ts'

/** The options of {@link dipole}. */
export interface DipoleOptions {
  /** The field solver. Default: the only one. */
  readonly on?: Plugin<FieldSystem>
  /** Where it is; between lattice points it is shared out linearly. Default: the origin. */
  readonly at?: Place<Length>
  /** Its direction, unless the pulse has a polarisation. */
  readonly along?: Direction
  /**
   * The dipole moment in time, in the simulation's units: a pulse, or a function, which counts as endless. On a 2D grid
   * it is per unit length, and on a 1D grid per unit area. Only changes since time 0 act.
   */
  readonly moment: Part<Pulse> | ((time: number) => number)
}

/** The rate of change of a moment, by a difference of fourth order over a fraction of the field's step. */
function rateOf({ start, end, band, value: moment }: Omit<Waveform, 'integral'>, field: FieldSystem): Waveform {
  const value = (time: number): number => {
    const h = field.clock.step / 16
    return (8 * (moment(time + h) - moment(time - h)) - (moment(time + 2 * h) - moment(time - 2 * h))) / (12 * h)
  }
  return { start, end, band, value, integral: moment }
}

/** A point source whose current is the change of its moment. So a pulse leaves no charge behind, and no static field. */
export const dipole: (options: DipoleOptions) => Plugin<CurrentSource> = definePlugin({
  name: 'dipole',
  requires: { on: fieldSystem },
  provides: [currentSource],
  options: (kit) => ({
    at: kit.position().default([0, 0, 0]),
    along: kit.direction().optional(),
    moment: either(kit, isFunction, kit.callback<(time: number) => number>(), kit.part(pulseContract)),
  }),
  setup(context, { on: field, at, along, moment }) {
    const pulse =
      typeof moment === 'function'
        ? { terms: [{ waveform: { start: 0, end: Infinity, value: moment } as Waveform }] }
        : moment
    const moments = along ? [{ direction: along, waveform: plainWaveform(pulse) }] : polarisedTerms(pulse)
    const terms = moments.map(({ direction, waveform }) => ({ direction, waveform: rateOf(waveform, field) }))
    const ranges = at.map((coordinate) => [coordinate, coordinate] as const)
    return prescribe(field, { what: 'The dipole', kind: 'electric', ranges, terms }, context)
  },
})
