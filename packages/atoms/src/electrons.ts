import type { Clock, MatterMonitor } from '@psilux/core'
import type { ComplexView } from '@psilux/kernels'
import type { Residual } from '@psilux/matter'
import type { Orbitals } from './bound-states/orbitals.ts'
import type { AtomicHamiltonian } from './hamiltonian/atomic-hamiltonian.ts'
import type { Space } from './hamiltonian/space.ts'
import type { Light } from './light.ts'
import type { Model } from './model.ts'

/** The electrons of an atom or an ensemble, as all that watches or measures them sees them. */
export interface Electrons {
  readonly model: Model
  /** Its atoms are those that count. */
  readonly space: Space
  readonly psi: ComplexView
  readonly hamiltonian: AtomicHamiltonian
  readonly light: Light
  readonly clock: Clock
  /** Those of one electron alone, which with two are the ion's. */
  readonly orbitals: Orbitals
  /** By atom, or one for all: how far a coupler has raised the excited levels, in the simulation's units. */
  readonly shifts?: ArrayLike<number>
  /** ψ at the clock's time. */
  state(): ComplexView
  /** The error of implicit steps, where it can be known. */
  residual(): Residual | undefined
  addMonitor(monitor: MatterMonitor): void
  warn(message: string): void
}
