import type { Box, Expr, View } from '@psilux/kernels'
import type { Grid, Stagger } from '../grid/grid.ts'
import { type Token, token } from '../plugins/token.ts'
import type { Clock } from '../scheduler/clock.ts'
import type { DerivativeAbsorber } from './absorber.ts'
import type { CurrentSource } from './source.ts'

/**
 * Where matter meets one component of a field, on a box of that component's lattice.
 *
 * The potential is −∫E dt, the vector potential of the temporal gauge. Every solver can supply it, and it does not
 * depend on the gauge that a solver uses inside.
 */
export interface FieldPort {
  /** In: the current density, held until it is written again. */
  readonly current: View
  /** Out: the potential at the clock's time. */
  readonly potential: View
  /** Out: each step adds its potential at mid-step. Whoever reads the sum clears it. */
  readonly potentialSum: View
}

/** A solver of Maxwell's equations in time. The methods that add to it are called during setup. */
export interface FieldSystem {
  readonly grid: Grid
  readonly clock: Clock
  /** The nodes outside all absorbers, with those on an absorber's inner face. Final from `prepare` on. */
  readonly interior: Box
  /** Where a component of E, and of the current, lies. */
  electricStagger(direction: number): Stagger
  /** Stretches the solver's derivatives in the absorber's layers. */
  addAbsorber(absorber: DerivativeAbsorber): void
  /** Adds a prescribed current. */
  addCurrent(source: CurrentSource): void
  /** Opens a port on one component. */
  openPort(direction: number, box: Box): FieldPort
  /** ∇·D at the nodes, with the solver's own differences. Available from `prepare` on. */
  chargeDensity(): Expr
}

/** The contract of a solver of Maxwell's equations. */
export const fieldSystem: Token<FieldSystem> = token('field system', 'potentials()')

/** Throws, naming `what`, unless all the points lie in the field's interior. Meant for `prepare` and later. */
export function requireInterior(
  { grid, interior }: FieldSystem,
  points: readonly (readonly number[])[],
  what: string,
): void {
  for (const axis of grid.axes) {
    const { direction } = axis
    const coordinates = points.map((point) => point[direction])
    grid.requireWithin(axis, coordinates, [interior.lo[direction], interior.hi[direction] - 1], what)
  }
}
