/** exp(∓iH₀Δt/ħ) to round-off, for any step: a phase where H₀ is diagonal, and otherwise its Chebyshev series. */
import { orbitalsOf } from '@psilux/core'
import { ComplexView, kernel } from '@psilux/kernels'
import { type ChebyshevExponential, chebyshevExponential } from '@psilux/numerics'
import type { ControlledSystem } from './controlled-system.ts'

/** The free evolution of one block of states, with the exponent Δt/ħ. */
export type Drift = ChebyshevExponential

/** The free evolution of a block, over steps up to the first in length. */
export function drift(system: ControlledSystem, psi: ComplexView, longestStep: number): Drift {
  const { engine, units } = system.context
  const { diagonal: energies } = system.hamiltonian
  const box = system.boxOf(psi)
  if (!energies) {
    const operand = { hamiltonian: system.matter.bare, psi, box, scratch: () => system.block(orbitalsOf(psi)) }
    return chebyshevExponential(engine, operand, longestStep / units.hbar, 1e-17)
  }
  const phases = new ComplexView(system.spread(energies), system.spread(energies))
  const program = engine.program([kernel(box, psi.set(psi.times(phases)))])
  const setExponent = (tau: number): void => {
    phases.re.data.set(energies.map((energy) => Math.cos(energy * tau)))
    phases.im.data.set(energies.map((energy) => -Math.sin(energy * tau)))
  }
  setExponent(longestStep / units.hbar)
  return { setExponent, run: () => program.run() }
}
