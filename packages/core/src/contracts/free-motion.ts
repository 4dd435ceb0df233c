import type { Expr } from '@psilux/kernels'
import type { UniformDrive } from './charged-system.ts'
import type { KineticOperator } from './kinetic-operator.ts'
import type { WaveAbsorber } from './wave-absorber.ts'

/** How the particles of a system on a grid move where its potential vanishes: by (p − qA(t))²/2m alone. */
export interface FreeMotion {
  /** Why they do not, as a clause such as "the grid is mapped". Absent if they do. */
  readonly obstacle?: string
  /** The mass of each. */
  readonly mass: number
  /** The number of them in each orbital. */
  readonly occupations: readonly number[]
  /** The second derivative along every axis. */
  readonly kinetic: KineticOperator
  /** The directions along which the grid repeats. */
  readonly periodic: readonly number[]
  /** The fields, whose potentials add up to A. A coupler's is among them, at the level of the electric dipole. */
  readonly drives: readonly UniformDrive[]
  /** In the length gauge the state is exp(−iqA·r/ħ) times that of the velocity gauge. */
  readonly gauge: 'velocity' | 'length'
  /** All that absorbs them. */
  readonly absorbers: readonly WaveAbsorber[]
  /** The local part of the bare potential, at each node. */
  readonly potential: Expr
  /** For a plugin that overwrites the state between steps: builds the function that it must call each time it has. */
  overwriter(): () => void
}
