import { AXIS_NAMES, brief, type PluginContext } from '@psilux/core'
import type { CoupledField } from '@psilux/matter'
import type { Electrons } from './electrons.ts'

/** The share of the felt A that another component may reach. Its effects go as the square. */
const SHARE = 0.03
/** A smaller A, in atomic units, is the field solver's round-off. */
const NOISE = 1e-12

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
  const strongest = store.numbers('strongest coupled A', 1)
  let hasWarned = false
  electrons.addMonitor({
    ignoresPhases: true,
    afterStep() {
      for (const field of light.coupled) strongest[0] = Math.max(strongest[0], largest(field))
      for (const field of ignored) {
        if (hasWarned || largest(field) <= SHARE * Math.max(strongest[0], light.peak) + NOISE) continue
        hasWarned = true
        const name = AXIS_NAMES[field.direction]
        warn(
          `The coupled field has a vector potential of ${brief(largest(field), 2)} a.u. along ${name}, for which the atom has no states, so it does not feel it. Add "${name}" to the atom's "along".`,
        )
      }
    },
  })
}
