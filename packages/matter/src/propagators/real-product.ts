import type { Propagation, Propagator } from '@psilux/core'
import { ComplexView, type Expr, type Kernel, type Statement, type View } from '@psilux/kernels'

/** The kernels that hand an operator's result on a real block to `use`, which may write any other array. */
export type RealOperator = (block: View, use: (result: Expr) => Statement[]) => Kernel[]

/** What a scheme needs that steps the real and the imaginary part in turn. */
export const REAL_NEEDS: Propagator['needs'] = {
  uncoupled: "Couple it with level: 'electric-dipole', or use crankNicolson() or rungeKutta().",
  hermitian: 'Absorb with waveMask(), or use rungeKutta().',
  real: "Use rungeKutta(), or let drives act with gauge: 'length'.",
  linear: 'Use splitOperator() or rungeKutta().',
}

/** H times a factor, for a real Hamiltonian. */
export function realProduct({ hamiltonian, scratch }: Propagation, factor: number): RealOperator {
  const zeros = scratch().im
  return (block, use) => hamiltonian.apply(new ComplexView(block, zeros), ({ re }) => use(re.times(factor)))
}
