import { AXIS_NAMES, brief, type PluginContext } from '@psilux/core'
import type { CoupledField } from '@psilux/matter'
import type { Electrons } from './electrons.ts'

/** The share of the felt A that another component may reach. Its effects go as the square. */
const SHARE = 0.03
/** A smaller A, in atomic units, is the field solver's round-off. */
const NOISE = 1e-12
/** The atomic units of time for which it must prevail, since a lattice's faint precursors run ahead of a pulse. */
const PATIENCE = 5
const LAST_CALM = 3

/** Warns when a coupled field points along an axis for which the atom has no states, where it would go unnoticed. */
export function watchTransverseField(
  electrons: Electrons,
  coupled: readonly CoupledField[],
  { store, warn }: PluginContext,
): void {
  const { model, light, space } = electrons
  const ignored = coupled.filter((field) => !light.coupled.includes(field))
  if (ignored.length === 0) return
  const largest = ({ stepPotential }: CoupledField): number => {
    let most = 0
    for (let atom = 0; atom < space.count; atom++) most = Math.max(most, Math.abs(stepPotential.data[atom]))
    return (most * model.scales.charge) / model.scales.momentum
  }
  // The peaks so far by direction, and then the last time at which the felt field prevailed.
  const record = store.numbers('peaks of the coupled A', 4)
  let hasWarned = false
  electrons.addMonitor({
    ignoresPhases: true,
    afterStep(time) {
      let felt = light.peak
      let unfelt = ignored[0].direction
      for (const field of coupled) record[field.direction] = Math.max(record[field.direction], largest(field))
      for (const { direction } of light.coupled) felt = Math.max(felt, record[direction])
      for (const { direction } of ignored) if (record[direction] > record[unfelt]) unfelt = direction
      if (record[unfelt] <= SHARE * felt + NOISE) record[LAST_CALM] = time
      if (hasWarned || time - record[LAST_CALM] < PATIENCE * model.scales.time) return
      hasWarned = true
      const name = AXIS_NAMES[unfelt]
      warn(
        `The coupled field has a vector potential of ${brief(record[unfelt], 2)} a.u. along ${name}, for which the atom has no states, so it does not feel it. Add "${name}" to the atom's "along".`,
      )
    },
  })
}
