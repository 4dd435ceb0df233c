import {
  type CurrentSource,
  currentSource,
  definePlugin,
  type Extent,
  type FieldSystem,
  fieldSystem,
  type Part,
  type Plugin,
  type Position,
  type Pulse,
  plainWaveform,
  polarisedTerms,
  pulseContract,
} from '@psilux/core'
import type { Direction } from '../geometry/vectors.ts'
import { prescribe } from './prescribed.ts'

/** The options of {@link current}. */
export interface CurrentOptions {
  /** The field solver. Default: the only one. */
  readonly on?: Plugin<FieldSystem>
  /** A point, line, sheet or volume, such as `{ x: [-1, 1], z: 2 }`. A coordinate that is left out is 0. */
  readonly at?: Extent
  /** Its direction, unless the pulse has a polarisation. */
  readonly along?: Direction
  /**
   * Its course in time, whose amplitude is read in the simulation's units: as a current density for a volume, and times
   * a length for each axis of the grid along which the current is thin.
   */
  readonly pulse: Part<Pulse>
  /** A factor that varies in space. Default: 1. */
  readonly profile?: (position: Position) => number
  /** An electric current drives E, and a magnetic one H. Default: `electric`. */
  readonly kind?: 'electric' | 'magnetic'
}

/** A prescribed current. Between Bloch walls it takes the phase exp(ik·r) along the axes in which it has a length. */
export const current: (options: CurrentOptions) => Plugin<CurrentSource> = definePlugin({
  name: 'current',
  requires: { on: fieldSystem },
  provides: [currentSource],
  options: (kit) => ({
    at: kit.extent().prefault({}),
    along: kit.direction().optional(),
    pulse: kit.part(pulseContract),
    profile: kit.callback<(position: Position) => number>().optional(),
    kind: kit.z.enum(['electric', 'magnetic']).default('electric'),
  }),
  setup(context, { on: field, at, along, pulse, profile, kind }) {
    const terms = along ? [{ direction: along, waveform: plainWaveform(pulse) }] : polarisedTerms(pulse)
    return prescribe(field, { what: 'The current', kind, ranges: at, terms, profile }, context)
  },
})
