import type { Position } from '../grid/grid.ts'
import type { KineticOperator } from './kinetic-operator.ts'
import type { WaveSource } from './propagator.ts'
import type { Span } from './pulse.ts'

/** The way into an empty wave function for a wave that comes from far away, and how the particle moves out there. */
export interface Inlet {
  /** The particle's mass. */
  readonly mass: number
  /** Its second derivative. */
  readonly kinetic: KineticOperator
  /** The most that the potential differs from 0 at a point, at any time. */
  potentialAt(position: Position): number
  /** Once every plugin is set up: whether all absorbers leave a point alone. */
  spares(position: Position): boolean
  /** Once the system is prepared: the ω with which its propagator turns a free wave of an energy. */
  frequency(energy: number): number
  /** Feeds it. `build` is called once, when every plugin is set up. */
  feed(build: () => WaveSource & Span): void
}
