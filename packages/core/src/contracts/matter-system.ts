import type { Box, Expr, View } from '@psilux/kernels'
import type { Grid } from '../grid/grid.ts'
import { type Token, token } from '../plugins/token.ts'
import type { Clock } from '../scheduler/clock.ts'

/** A field that is the same all over the matter, given by its vector potential: E = −dA/dt. */
export interface UniformDrive {
  /** The direction of the field: 0, 1 or 2 for x, y or z. */
  readonly direction: number
  /** Called before each step, when the state may be read. A feedback law decides here. */
  beforeStep?(): void
  /** A at a time within the present step, its two ends included. */
  potential(time: number): number
}

/** The edges along one direction, through which matter meets a field. */
export interface MatterLinks {
  readonly direction: number
  readonly box: Box
  /** In: the vector potential at the clock's time, in the temporal gauge. Measurements use it. */
  readonly potential: View
  /** In: the vector potential that steps use, held until it is written again. */
  readonly stepPotential: View
  /** Out: each step adds the charge that crossed the edge times the edge's length. Whoever reads the sum clears it. */
  readonly dipoleChange: View
}

/** Where a field meets matter. The dipole changes are −∂H/∂A × Δt, so that both sides exchange equal work. */
export interface MatterPort {
  /** One set for each axis of the matter's grid. */
  readonly links: readonly MatterLinks[]
  /** The charge on each node of the matter's grid. */
  readonly nodeCharge: Expr
}

/** A quantum system on a grid. The methods that add to it are called during setup. */
export interface MatterSystem {
  readonly grid: Grid
  readonly clock: Clock
  /** The signed charge of its particle. */
  readonly charge: number
  /** Adds a uniform field. */
  addDrive(drive: UniformDrive): void
  /** Opens the port for a field that varies in space. */
  openPort(): MatterPort
  /**
   * From `prepare` on: a function that measures ⟨n|ψ′⟩ and ⟨n|r|ψ′⟩, where n is a level without fields, r the
   * coordinate along a direction, and ψ′ the state with the vector potential gauged away. It returns their real and
   * imaginary parts in one array, which it reuses.
   */
  projector(level: number, direction: number): () => ArrayLike<number>
}

/** The contract of a quantum system. */
export const matterSystem: Token<MatterSystem> = token('matter system', 'schrodinger()')
