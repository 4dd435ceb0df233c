import type { ComplexView } from '@psilux/kernels'
import type { PluginContext } from '../plugins/context.ts'
import { type Token, token } from '../plugins/token.ts'
import type { Hamiltonian, SpectralBounds } from './hamiltonian.ts'

/** What a propagator works on. */
export interface Propagation {
  readonly hamiltonian: Hamiltonian
  /** The state, already holding its initial value. */
  readonly psi: ComplexView
  /** The time step. */
  readonly step: number
  /** The initial state's energy. A scheme whose error grows with the energy measures from here. */
  readonly referenceEnergy: number
}

/** A scheme that advances a wave function in time. */
export interface Propagator {
  /** Its name and order, for descriptions. */
  readonly summary: string
  /** The step that it would pick for a spectrum, and the one beyond which it is unstable. */
  steps(spectrum: SpectralBounds): { readonly preferred: number; readonly limit?: number }
  /** Builds the function that takes one step from a time, and deposits that step's current. */
  build(propagation: Propagation, context: PluginContext): (time: number) => void
}

/** The contract of a propagator. */
export const propagatorContract: Token<Propagator> = token('propagator', 'crankNicolson()')
