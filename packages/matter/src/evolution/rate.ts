import type { Propagation } from '@psilux/core'
import { Complex, type ComplexView, type Kernel, type Statement } from '@psilux/kernels'

/** An equation of motion: the kernels that hand ∂ψ/∂t of a state to `use`, which may write any array but that state. */
export type Rate = (state: ComplexView, use: (rate: Complex) => Statement[]) => Kernel[]

/** −iHψ/ħ + s */
export function schrodingerRate({ hamiltonian, source }: Propagation, hbar: number): Rate {
  const driven = source?.value ?? new Complex(0)
  return (state, use) => hamiltonian.apply(state, (h) => use(h.times(new Complex(0, -1 / hbar)).plus(driven)))
}

/** Builds the function that makes kernels see the Hamiltonian and the source of a time, and of a state as it then is. */
export function focusOn({ hamiltonian, source }: Propagation, state: ComplexView): (time: number) => void {
  const refresh = hamiltonian.refresher(state)
  return (time) => {
    hamiltonian.setTime(time)
    source?.setTime(time)
    refresh()
  }
}
