/**
 * If the port's dipole changes are −∂H/∂A Δt, then the matter gains the work −Σ (dipole change) ΔA/Δt, and likewise for
 * its magnetic moments. A current that belongs to another Hamiltonian leaves a gap that no shorter step closes.
 */
import { everyStep, type Measurable, type Plugin, type UnitSystem } from '@psilux/core'
import { converges } from '../convergence.ts'
import type { Verdict } from '../findings.ts'
import { differenceOf, open, type Settings } from '../trial.ts'
import { portTap } from './taps.ts'

/** Matter that keeps its energy when no field acts, at a step divided by some number. */
export type ClosedSystem = (refinement: number) => { readonly matter: Plugin; readonly energy: Measurable<number> }

/** A field is held over each step, so the balance is of second order at best. */
export function balancesWork(
  { units, duration, order }: { units: UnitSystem; duration: number; order: number },
  create: ClosedSystem,
  settings: Settings,
): Promise<Verdict> {
  return converges({ order: Math.min(order, 2), tolerance: settings.tolerance, halvings: 3 }, async (refinement) => {
    const { matter, energy } = create(refinement)
    const tap = portTap(duration)
    await using sim = await open({ units, plugins: [matter, tap], measure: [], until: duration }, settings)
    const [energies, work] = [energy, tap.work].map((what) => sim.record(what, everyStep(refinement)).values)
    await sim.run({ until: duration })
    return differenceOf([energies.map((value) => value - energies[0])], [work])
  })
}
