/**
 * What density matrices tell the ledger. In a coupled field, the energy on which the jumps act holds −E·d, since the current includes
 * what they do to the dipole. Far from resonance that term is as large as the exchange: dephasing in a slow field heats the atoms.
 */
import type { Clock, Flow, Holdings, Meter, PluginContext } from '@psilux/core'
import { eigenvalueBounds, jumpPowers, type OpenSystem, type QuantumOperator } from '@psilux/matter'
import type { DensityBlock, Power } from './block.ts'

/** A power with its kind. The sign of a loss is that of what the matter gives. */
export interface KindOfPower extends Power {
  readonly kind: 'work' | 'loss'
  /** True if it can only take energy while there is no field. */
  readonly isPassive: boolean
}

/** The share of its energy above the lowest level that a coupled step's error may add, and that of the whole spectrum. */
const [SHARE, ROUND_OFF] = [0.5, 1e-9]

/** Pumping and relaxation, where there is any. `raised` projects on the levels that disorder shifts, and `dipoles` are coupled. */
export function powersOf(
  system: OpenSystem,
  decay: QuantumOperator | undefined,
  raised: QuantumOperator | undefined,
  dipoles: readonly QuantumOperator[],
): KindOfPower[] {
  return jumpPowers(system, decay).map(({ kind, name, of }) => {
    const operator = of(system.hamiltonian)
    const isPassive = kind === 'loss' && eigenvalueBounds(operator).lower >= 0
    return { kind, name, operator, ofShift: raised && of(raised), ofDipoles: dipoles.map(of), isPassive }
  })
}

/** The system, as its account needs to know it. */
export interface Accounted {
  readonly clock: Clock
  readonly hamiltonian: QuantumOperator
  readonly block: DensityBlock
  /** All powers, and those that the block adds up. */
  readonly powers: readonly KindOfPower[]
  readonly measured: readonly Power[]
  /** The work that nothing measures, with when it ends. */
  readonly workers: readonly { readonly name: string; readonly until: number }[]
  /** The mean power of any noise on one atom, at most. */
  readonly noisePower: number
  energy(): Meter<number>
  norm(): Meter<number>
}

export function openAccount(system: Accounted, { ledger }: PluginContext): void {
  const { clock, hamiltonian, block, powers, measured, workers, noisePower, energy, norm } = system
  const { lower, upper } = eigenvalueBounds(hamiltonian)
  const margin = (opening: Holdings): number =>
    SHARE * Math.abs(opening.energy - lower * opening.norm) +
    opening.norm * (ROUND_OFF * (upper - lower + Math.abs(lower)) + noisePower * clock.time)
  // A loss that acts on a coupled dipole can give energy, so no gain can be told while it is not measured.
  const mayHeat = powers.some((power) => !measured.includes(power) && power.ofDipoles.some((one) => one.norm() > 0))
  ledger.account(clock, { energy, norm, margin: mayHeat ? () => Infinity : margin })
  for (const { name, until } of workers) ledger.enter(clock, { kind: 'work', name, until })
  for (const power of powers) {
    const measure = (counts: ArrayLike<number>): Flow => {
      const flows = block.flow(measured.indexOf(power), clock.count)
      let value = 0
      for (let atom = 0; atom < flows.length; atom++) value += counts[atom % counts.length] * flows[atom]
      return { value }
    }
    ledger.enter(clock, { kind: power.kind, name: power.name, measure: measured.includes(power) ? measure : undefined })
  }
}
