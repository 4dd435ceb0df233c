import { DIRECTIONS, type PluginContext } from '@psilux/core'
import { type BoundElectron, basisSizeFor, FieldRange, strengthOf, together } from './basis-size.ts'
import type { Electrons } from './electrons.ts'
import type { BasisSize, Settings } from './model.ts'

/** A basis may be smaller than the light calls for by this factor. */
const LEEWAY = 1.4
const EVERY = 20
const [PEAK, TIME] = [0, 1]
/** The longest half period, in atomic units, for which a growing field is given time to grow on. */
const PATIENCE = 70

/** Warns where the light calls for more than the defaults that the atom was built with, and names what to give. */
export function watchBasisSize(
  electrons: Electrons,
  settings: Settings,
  electron: BoundElectron,
  { store, units, warn }: PluginContext,
): void {
  const { model, light, space } = electrons
  const { scales } = model
  let hasWarned = false
  const check = ({ radius, maxL }: BasisSize, reason: string): void => {
    const wanted = [
      !settings.radius &&
        radius > LEEWAY * space.basis.radius &&
        `"radius" of ${units.format(Number((radius * scales.length).toPrecision(2)), 'length')}`,
      !model.isLine && settings.maxL === undefined && maxL > LEEWAY * model.maxL && `"maxL" of ${maxL}`,
    ].filter(Boolean)
    if (hasWarned || wanted.length === 0) return
    hasWarned = true
    warn(`The light calls for a larger basis than the default, ${reason}. Give the atom a ${wanted.join(' and a ')}.`)
  }
  check(
    basisSizeFor(strengthOf(light.pulses, scales), electron),
    model.electrons === 2
      ? 'which with two electrons is kept small for its cost'
      : 'which edges, an absorber or a coupler listed before the drive have fixed',
  )
  if (light.isForeseen) return
  const ranges = DIRECTIONS.map(
    (direction) => new FieldRange(store.numbers(`range of the field along ${direction}`, 4)),
  )
  const growth = store.numbers('last growth of the field', 2)
  electrons.addMonitor({
    every: EVERY,
    ignoresPhases: true,
    afterStep(time) {
      for (const direction of model.directions)
        for (let atom = 0; atom < space.count; atom++)
          ranges[direction].include(light.field(direction, time, atom), light.potential(direction, time, atom))
      const now = together(ranges.map((range) => [range.strength]))
      if (now.field > 1.01 * growth[PEAK]) [growth[PEAK], growth[TIME]] = [now.field, time]
      if (time - growth[TIME] > Math.min(PATIENCE, (4 * now.potential) / now.field) * scales.time)
        check(
          basisSizeFor(now, electron),
          'which allows for a planeWave listed before the coupler, but for no other field that is not known in advance',
        )
    },
  })
}
