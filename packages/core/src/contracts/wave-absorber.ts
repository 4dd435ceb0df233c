import type { Axis } from '../grid/axis.ts'
import type { Position } from '../grid/grid.ts'

/** A complex number. */
export type ComplexNumber = readonly [re: number, im: number]

/** A point with complex coordinates. */
export type ComplexPosition = Readonly<Record<keyof Position, ComplexNumber>>

/** Takes up outgoing parts of a wave function, in any of three ways. */
export interface WaveAbsorber {
  /** What messages call it, such as "an absorbing potential". */
  readonly summary: string
  /** Whether it leaves a point alone. */
  spares(position: Position): boolean
  /** W ≥ 0, where −iW joins the Hamiltonian. */
  damping?(position: Position): number
  /** The factor on ψ after each whole step of a given length. The Hamiltonian stays Hermitian. */
  mask?(position: Position, step: number): number
  /** The complex coordinate along which the kinetic operator takes its differences. */
  stretch?(axis: Axis, coordinate: number): ComplexNumber
  /** With a stretch: the potential at complex coordinates, given its value at the real ones. Drives then follow too. */
  continuation?(position: ComplexPosition, real: Position, potential: (position: Position) => number): ComplexNumber
}
