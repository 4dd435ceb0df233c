import {
  AXIS_NAMES,
  type AxisName,
  definePlugin,
  type FieldSystem,
  fieldSystem,
  type Length,
  type Place,
  type Plugin,
  requireInterior,
} from '@psilux/core'

/** A point dipole. */
export interface DipoleOptions {
  /** The field solver. Default: the only one. */
  readonly on?: Plugin<FieldSystem>
  /** Where it is; between lattice points it is shared out linearly. Default: the origin. */
  readonly at?: Place<Length>
  /** Its direction. */
  readonly along: AxisName
  /**
   * The dipole moment at a time, in the simulation's units. On a 2D grid it is per unit length, and on a 1D grid per
   * unit area. Only changes since time 0 act.
   */
  readonly moment: (time: number) => number
}

/** A point source, whose current is the change of its moment over each step. So it leaves exactly that moment's charge. */
export const dipole: (options: DipoleOptions) => Plugin = definePlugin({
  name: 'dipole',
  requires: { on: fieldSystem },
  options: ({ position, axis, callback }) => ({
    at: position().default([0, 0, 0]),
    along: axis(),
    moment: callback<(time: number) => number>(),
  }),
  setup({ engine, units, prepare, describe }, { on: field, at, along, moment }) {
    const { grid } = field
    const { box, weight } = grid.around(at, field.electricStagger(along), 'The dipole')
    field.addCurrent({
      direction: along,
      box,
      profile: engine.array(box).fill((index) => weight(index) / grid.cellVolume),
      amplitude: (from, to) => (moment(to) - moment(from)) / (to - from),
    })
    prepare(() => requireInterior(field, [at], 'The dipole'))
    describe(() => ({
      along: AXIS_NAMES[along],
      at: at.map((coordinate) => units.format(coordinate, 'length')).join(', '),
    }))
  },
})
