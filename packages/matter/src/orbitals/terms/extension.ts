import type { MatterPort } from '@psilux/core'
import type { ComplexView } from '@psilux/kernels'
import type { VectorPotential } from '../hamiltonians/vector-potential.ts'
import type { Motion } from '../kinetic/kinetic.ts'
import type { Space } from '../space.ts'
import type { Term } from './term.ts'

/** What a Hamiltonian is for. That of the levels is static and linear. */
export type Purpose = 'levels' | 'measurements' | 'steps'

/** Physics beyond one particle in a potential, such as a spin or other electrons. */
export interface Extension {
  /** The components that it needs a wave function to have. */
  readonly components?: number
  /** Its part of a Hamiltonian with a vector potential. */
  terms(motion: Motion, field: VectorPotential, purpose: Purpose): Term[]
  /** Adds to the port as that is opened, perhaps for an ensemble of so many atoms. */
  extendPort?(port: MatterPort, space: Space, atoms?: number): MatterPort
  /** Changes the initial state. */
  start?(psi: ComplexView, space: Space): void
}
