import type { Axis, ComplexNumber, KineticOperator, Lacks, SpectralBounds } from '@psilux/core'
import type { Complex, ComplexView, Kernel, Statement } from '@psilux/kernels'
import type { Space } from '../space.ts'

/** An operator's result at each point, once some kernels have run. */
export interface Action {
  readonly before: readonly Kernel[]
  readonly value: Complex
  /** Kernels that use the same result all over the block, and are quicker than one that reads {@link value}. */
  kernels?(use: (value: Complex) => Statement[]): Kernel[]
}

/** The complex coordinate that stands for a real one. */
export type Stretch = (axis: Axis, coordinate: number) => ComplexNumber

/** How a particle moves. */
export interface Motion {
  readonly space: Space
  readonly operator: KineticOperator
  readonly mass: number
  readonly charge: number
}

/** (p − qA)²/2m on a grid. */
export interface Kinetic {
  readonly spectrum: SpectralBounds
  readonly lacks: Lacks
  /** Follows the vector potential, after that has changed. */
  update(): void
  apply(psi: ComplexView): Action
  /** (i/ħ)[T, x]ψ along an axis. */
  velocity(psi: ComplexView, axis: Axis): Action
  deposit(psi: ComplexView, duration: number): Kernel[]
}

/** ħ²/2mΔ² */
export const hopping = ({ space, mass }: Motion, { spacing }: Axis): number =>
  space.context.units.hbar ** 2 / (2 * mass * spacing ** 2)

/** The largest kinetic energy on a uniform grid, whatever the vector potential. */
export const topOf = (motion: Motion): number =>
  motion.space.grid.axes.reduce((sum, axis) => sum + hopping(motion, axis) * motion.operator.symbol(Math.PI), 0)
