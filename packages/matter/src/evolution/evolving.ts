import type { Hamiltonian, Level, Span, SpectralBounds, UniformDrive, WaveSource } from '@psilux/core'
import type { ComplexView, Expr } from '@psilux/kernels'
import type { Meters } from './account.ts'
import type { Beating } from './accurate-step.ts'

/** What evolves. Its methods are called once every plugin is set up. */
export interface Evolving extends Beating {
  /** Without fields. */
  readonly bare: Hamiltonian
  readonly psi: ComplexView
  readonly drives: readonly UniformDrive[]
  /** When each driven part of the Hamiltonian acts. */
  readonly spans: readonly Span[]
  /** The share of the propagator's own choice that a default step takes. Default: 1. */
  readonly caution?: number
  /** Energies that the clock's default step resolves, while the propagator strides over it. */
  clockResolves?(): SpectralBounds
  /** Whether its steps are exact at any length. */
  readonly isExact?: boolean
  /** The number of particles in each orbital. Default: 1. */
  readonly occupations?: readonly number[]
  /** What feeds it. */
  readonly source?: WaveSource
  /** The lowest eigenstates without fields, which disorder in energy needs. */
  levels?(count: number): readonly Level[]
  /** Writes the initial state, and builds the Hamiltonian. Called once. */
  assemble(): Hamiltonian
  mask(step: number): Expr | undefined
  /** What the ledger reads. */
  meters(mask: Expr | undefined): Meters
}
