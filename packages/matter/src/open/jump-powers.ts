/** What jumps do to an energy. A jump's power is tr(H·𝒟ρ) = ⟨γ(L†HL − ½L†LH − ½HL†L)⟩. */
import { operators } from '../operators/operators.ts'
import type { QuantumOperator } from '../operators/quantum-operator.ts'
import type { OpenSystem } from './master-equation.ts'

const ROUND_OFF = 1e-9

/** A power that a ledger is told of. The sign of a loss is that of what the matter gives. */
export interface JumpPower {
  /** Whether it is work or a loss. */
  readonly kind: 'work' | 'loss'
  /** What the ledger calls it. */
  readonly name: string
  /** The operator of that power, for the Hamiltonian or a part of it. */
  of(energy: QuantumOperator): QuantumOperator
}

function powerOf(energy: QuantumOperator, jumps: OpenSystem['jumps']): QuantumOperator {
  const halves = jumps.map(({ operator, rate }) =>
    operator
      .dagger()
      .times(energy.commutator(operator))
      .times(rate / 2),
  )
  return operators
    .zero(energy.dimensions)
    .plus(...halves)
    .plusAdjoint()
}

/** The work of the jumps that on balance lead upwards, and the loss by the others and by any `decay` out of the system. */
export function jumpPowers({ hamiltonian, jumps }: OpenSystem, decay?: QuantumOperator): JumpPower[] {
  const leadsUp = jumps.map((jump) => {
    const power = powerOf(hamiltonian, [jump])
    return power.trace()[0] > ROUND_OFF * power.norm()
  })
  const [pumps, losses] = [true, false].map((isUp) => jumps.filter((_, n) => leadsUp[n] === isUp))
  const pumping = (energy: QuantumOperator): QuantumOperator => powerOf(energy, pumps)
  const relaxation = (energy: QuantumOperator): QuantumOperator =>
    powerOf(energy, losses)
      .times(-1)
      .plus(decay?.anticommutator(energy).times(0.5) ?? 0)
  return [
    ...(pumps.length > 0 ? [{ kind: 'work', name: 'pumping', of: pumping } as const] : []),
    ...(losses.length > 0 || decay ? [{ kind: 'loss', name: 'relaxation', of: relaxation } as const] : []),
  ]
}
