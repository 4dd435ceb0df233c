import type { Box, Kernel, LookAhead, LookAheadOptions, View } from '@psilux/kernels'
import type { Placement } from '../grid/field.ts'
import type { Grid, Stagger } from '../grid/grid.ts'
import { type Token, token } from '../plugins/token.ts'
import type { Clock } from '../scheduler/clock.ts'
import type { Instant } from '../scheduler/timetable.ts'
import type { FieldAbsorber } from './absorber.ts'
import type { LocalMedium, MediumResponse } from './medium-response.ts'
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

/**
 * A step as a chain of canonical maps: drift 0, kick 0, drift 1, kick 1, and so on. Drifts advance A, and kicks let the
 * currents act on E.
 */
export interface FieldSplitting {
  /** The share of the step that each drift takes. They add up to 1. */
  readonly drifts: readonly number[]
  /** The same for each kick, of which any may be 0. The last is. */
  readonly kicks: readonly number[]
  /** If true, a drift is an implicit midpoint step of the free field. If not, E stands still in it and ∇×H joins the kick. */
  readonly implicit: boolean
  /** Called before each kick that is not 0, to read the ports' potentials and write their currents. */
  beforeKick(stage: number): void
}

/** What a face of the grid is: a perfect electric or magnetic conductor, or joined to the opposite face. */
export type Wall = 'electric' | 'magnetic' | 'periodic'

/** The real part of a field, or the imaginary part that it has between Bloch walls. */
export type FieldPart = 'real' | 'imaginary'

/** Something that follows a field step by step, such as a running Fourier sum. Its sums must be declared state. */
export interface FieldMonitor {
  /** The kernels to run at the end of each step, which is `instant`. Called once, while the solver is prepared. */
  kernels(instant: Instant): readonly Kernel[]
}

/** A medium without loss or dispersion. */
export interface PlainMedium {
  /** The relative permittivity. */
  readonly epsilon: number
  /** The relative permeability. */
  readonly mu: number
}

/**
 * One step of a solver under a current that is the same everywhere, as two matrices. Both act on a list of the medium's
 * variables, the first of which is the port's potential, followed by what each deposit would add to E in vacuum. There is
 * one deposit, or under a splitting one for each kick that is not 0.
 */
export interface UniformStep {
  /** The rows that give the variables after the step. */
  readonly next: readonly (readonly number[])[]
  /** The row that gives the step's term of the port's `potentialSum`; under a splitting, the potential before each kick. */
  readonly felt: readonly (readonly number[])[]
}

/** All that can make a field other than linear, passive and at rest. */
export interface FieldContents {
  /** The responses of all its media. */
  readonly responses: readonly { readonly response: MediumResponse; readonly isLinear: boolean }[]
  /** Its prescribed currents. */
  readonly sources: readonly CurrentSource[]
  /** Whether a port is open. */
  readonly hasMatter: boolean
}

/** A solver of Maxwell's equations in time. The methods that add to it are called during setup. */
export interface FieldSystem {
  /** The grid, absorbers included. */
  readonly grid: Grid
  /** Its time. */
  readonly clock: Clock
  /** The nodes outside all absorbers, with those on an absorber's inner face. Final from `prepare` on. */
  readonly interior: Box
  /** The low and the high wall along x, y and z. */
  readonly walls: readonly (readonly [low: Wall, high: Wall])[]
  /** Between Bloch walls, the wave vector k in f(r + L) = f(r) exp(ik·L). Only then are the fields complex. */
  readonly bloch: readonly number[] | undefined
  /**
   * The weights aₘ of its first derivative, Σ aₘ (f(x + sₘΔ) − f(x − sₘΔ))/Δ. The distances sₘ are ½, 1½, … where E and H
   * are staggered along x, and 1, 2, … where they are not.
   */
  readonly stencil: readonly number[]
  /** The least width σ, in cells, of the Gaussian over which a current must be spread; 0 if it may sit on one point. */
  readonly spread: number
  /** What the scheme's ∂/∂t makes of an angular frequency. From `prepare` on. */
  latticeFrequency(angularFrequency: number): number
  /** Where a component of E, and of the current, lies. */
  electricStagger(direction: number): Stagger
  /** Where a component of H, and of the magnetic current, lies. */
  magneticStagger(direction: number): Stagger
  /** Where and when a component is stored. All solvers have `Ex`…`Ez`, `Hx`…`Hz` and `Bx`…`Bz`; other names throw. */
  placement(component: string): Placement
  /** Adds layers that absorb. */
  addAbsorber(absorber: FieldAbsorber): void
  /** Adds prescribed currents. */
  addCurrent(source: CurrentSource): void
  /** Adds kernels to each step. */
  addMonitor(monitor: FieldMonitor): void
  /** Opens a port on one component. If only some boxes within it are `used`, the solver may leave the rest out. */
  openPort(direction: number, box: Box, used?: readonly Box[]): FieldPort
  /**
   * From `prepare` on: lets a coupler take exchanges of so many steps at the ports alone, while the rest of the field
   * catches up later. Where it is absent or undefined, the whole field takes each pass and rolls back.
   */
  lookAhead?(steps: number, dependence: LookAheadOptions['dependence']): LookAhead | undefined
  /**
   * Offers it the matter behind some ports, to step within its own program as it does a medium. False unless its step is a leapfrog.
   * It calls `step` once, while it is prepared, with Ex, Ey and Ez as they stand at the start of a step. Any kernels that come back
   * run then, and write the ports' currents. The potentials of those ports are then not kept.
   */
  embed?(ports: readonly FieldPort[], step: (electric: readonly View[]) => readonly Kernel[] | undefined): boolean
  /** Makes it step by a splitting, in place of its own scheme. Absent from a solver that has no canonical form. */
  split?(splitting: FieldSplitting): void
  /** From `prepare` on, in a grid filled with one plain medium: the kernels that set Ex, Ey and Ez on their boxes. */
  setElectric?(components: readonly View[]): Kernel[]
  /**
   * The kernels that copy a component, as it is stored, to all points of `target`. These may reach one point beyond a
   * wall that is not electric. From `prepare` on.
   */
  read(component: string, target: View, part?: FieldPart): Kernel[]
  /** The kernels that store ∇·D on all nodes of `target`, with the solver's own differences. From `prepare` on. */
  chargeDensity(target: View): Kernel[]
  /** The medium round all nodes of a box, if it is one and the same, and plain. */
  plainMedium(nodes: Box): PlainMedium | undefined
  /** The medium at a point, given by x, y and z, without smoothing. Undefined in a perfect conductor. */
  mediumAt?(point: readonly number[]): LocalMedium | undefined
  /** From `prepare` on: its step in weak fields, were it filled with one medium. */
  uniformStep?(medium: LocalMedium): UniformStep
  /** From `prepare` on: what it holds. Where this is absent, linearity can be told only by trial. */
  contents?(): FieldContents
  /** The highest refractive index among the media in which a wave of this angular frequency travels. */
  highestIndex(angularFrequency: number): number
}

/** The contract of a solver of Maxwell's equations. */
export const fieldSystem: Token<FieldSystem> = token('field system', 'yee()')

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
