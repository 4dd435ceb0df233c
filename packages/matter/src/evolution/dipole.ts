import { blockOf, type Hamiltonian, orbitalsOf, type PluginContext } from '@psilux/core'
import { Complex, type ComplexView, type Expr, type Kernel, kernel, type Statement, total } from '@psilux/kernels'
import { maxNorm } from '@psilux/numerics'

/** A change of the vector potential along one direction. In an ensemble it varies along a block's first axis. */
export interface PotentialChange {
  readonly direction: number
  readonly change: Expr
}

/** The dipole operator d, with which a uniform field's energy is −E·d. */
export interface Dipole {
  /** The directions along which it has a component: 0, 1 or 2 for x, y or z. */
  readonly directions: readonly number[]
  /** False if its components do not commute. Default: true. */
  readonly commutes?: boolean
  /** A bound on the size of a component's eigenvalues. */
  largest(direction: number): number
  /** The kernels that hand dψ to `use`, as a Hamiltonian's `apply` does. */
  apply(direction: number, psi: ComplexView, use: (result: Complex) => Statement[]): Kernel[]
  /** The kernels that multiply ψ by exp(−iΔA d/ħ) for each change, in their order. The length gauge needs it. */
  turn?(psi: ComplexView, changes: readonly PotentialChange[]): Kernel[]
}

/** A dipole that is diagonal, such as qr on a grid: its values on the Hamiltonian's box, along any of x, y and z. */
export type DiagonalDipole = Readonly<Partial<Record<'x' | 'y' | 'z', Expr>>>

/** The operator with such values. */
export function dipoleFrom(
  { x, y, z }: DiagonalDipole,
  { box }: Hamiltonian,
  { engine, units }: PluginContext,
): Dipole {
  const values = [x, y, z]
  const along = (direction: number): Expr => values[direction] as Expr
  return {
    directions: [0, 1, 2].filter((direction) => values[direction]),
    largest(direction) {
      const copy = engine.array(box)
      engine.program([kernel(box, [copy.set(along(direction))])]).run()
      return maxNorm(copy.read())
    },
    apply: (direction, psi, use) => [kernel(blockOf(box, orbitalsOf(psi)), use(psi.times(along(direction))))],
    turn(psi, changes) {
      const action = total(changes.map(({ direction, change }) => along(direction).times(change)))
      return [kernel(blockOf(box, orbitalsOf(psi)), psi.set(psi.times(Complex.phase(action.times(-1 / units.hbar)))))]
    },
  }
}
