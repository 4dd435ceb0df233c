import type { Box, Complex, ComplexView, Kernel, Statement } from '@psilux/kernels'

/** An interval that holds every eigenvalue. */
export interface SpectralBounds {
  readonly lower: number
  readonly upper: number
}

/** An operator on wave functions, which also supplies the current that belongs to it. */
export interface Hamiltonian {
  /** The points on which a wave function may be nonzero. */
  readonly box: Box
  /** The points that its arrays need, the halo included. */
  readonly storage: Box
  /** Bounds that hold at all times. */
  readonly spectrum: SpectralBounds
  /** Makes kernels see the operator of a time. */
  setTime(time: number): void
  /**
   * The kernels that hand Hψ to `use` at each point. `use` may write any array but ψ. Leading axes of ψ beyond those
   * of the box count the wave functions of a block.
   */
  apply(psi: ComplexView, use: (result: Complex) => Statement[]): Kernel[]
  /** The kernels that add the current of ψ, flowing for `duration`, to the port. None when no port is open. */
  deposit(psi: ComplexView, duration: number): Kernel[]
}
