/** The ground state of a nonlinear Hamiltonian, by imaginary time with the norm restored (Bao and Du 2004). */
import { brief, type Eigenproblem, type PluginContext, PsiluxError } from '@psilux/core'
import type { ComplexView } from '@psilux/kernels'
import { copyInto, Relaxation, relaxationLimit } from './relaxation.ts'

/** Relative to the largest kinetic and interaction energy on the grid. */
const TOLERANCE = 1e-12
const MOST_STEPS = 2_000_000

/** Relaxes a block of one in place. */
export function relaxSelfConsistently(
  psi: ComplexView,
  problem: Pick<Eigenproblem, 'hamiltonian' | 'potential' | 'grid'>,
  context: PluginContext,
): void {
  const limit = relaxationLimit(problem, context.units.hbar)
  const goal = (TOLERANCE * 2 * context.units.hbar) / limit
  // A change of ψ meets three times the interaction, and that is held for two steps.
  const relaxation = new Relaxation(problem, limit / 4, [], context)
  copyInto(relaxation.psi, psi)
  for (let steps = 0; ; steps += 2) {
    const { residual } = relaxation.settle()
    if (residual < goal) break
    if (steps >= MOST_STEPS || Number.isNaN(residual)) {
      throw new PsiluxError({
        code: 'not-converged',
        problem: `The self-consistent ground state has a residual of ${brief(residual / goal, 2)} times the tolerance after ${steps} steps.`,
        remedy: 'Take a coarser grid, or a potential that confines more strongly.',
      })
    }
    relaxation.relax(1)
  }
  copyInto(psi, relaxation.psi)
}
