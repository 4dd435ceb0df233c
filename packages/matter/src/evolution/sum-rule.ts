/**
 * The Thomas–Reiche–Kuhn sum ⟨[d, [H, d]]⟩/ħ² is how much current a sudden vector potential drives: q²/m for a particle,
 * and 2ωd²/ħ for two levels. It is at most 2‖dψ‖ ‖[H, d]ψ‖/ħ², which is exact for two levels in any state.
 */
import { blockOf, type Hamiltonian, type PluginContext } from '@psilux/core'
import { type ComplexView, kernel } from '@psilux/kernels'
import { seededRandom } from '@psilux/numerics'
import type { Dipole } from './dipole.ts'

/** That bound for one particle, along its strongest direction: in the first orbital of `state`, or else in a mix of all states. */
export function sumRuleOf(
  hamiltonian: Hamiltonian,
  dipole: Dipole,
  state: ComplexView | undefined,
  { engine, units }: PluginContext,
): number {
  const box = blockOf(hamiltonian.box, 1)
  const [psi, moved, driven, commuted] = [0, 1, 2, 3].map(() =>
    engine.complexArray(blockOf(hamiltonian.storage, 1), hamiltonian.layout),
  )
  const [norm, size, rate] = [0, 1, 2].map(() => engine.scalar())
  const random = seededRandom(1)
  if (state) engine.program([kernel(box, psi.set(state))]).run()
  else for (const part of [psi.re, psi.im]) part.fill(() => (random() < 0.5 ? -1 : 1), box)
  const along = (direction: number): number => {
    const kernels = [
      ...dipole.apply(direction, psi, (result) => moved.set(result)),
      ...hamiltonian.apply(psi, (result) => driven.set(result)),
      ...hamiltonian.apply(moved, (result) => commuted.set(result)),
      ...dipole.apply(direction, driven, (result) => [rate.sum(commuted.minus(result).abs2())]),
      kernel(box, [norm.sum(psi.abs2()), size.sum(moved.abs2())]),
    ]
    engine.program(kernels).run()
    return (2 * Math.sqrt(size.data[0] * rate.data[0])) / ((norm.data[0] || 1) * units.hbar ** 2)
  }
  return Math.max(0, ...dipole.directions.map(along))
}
