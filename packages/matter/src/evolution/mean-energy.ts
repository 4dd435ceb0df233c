import type { Hamiltonian } from '@psilux/core'
import type { ComplexView, Engine } from '@psilux/kernels'

/** ⟨H⟩ of a block at time 0, from which propagators measure their energies. */
export function meanEnergy(hamiltonian: Hamiltonian, psi: ComplexView, engine: Engine): number {
  const [energy, norm] = [engine.scalar(), engine.scalar()]
  hamiltonian.setTime(0)
  hamiltonian.refresher(psi)()
  engine.program(hamiltonian.apply(psi, (h) => [energy.sum(psi.conjugate().times(h).re), norm.sum(psi.abs2())])).run()
  return energy.data[0] / (norm.data[0] || 1)
}
