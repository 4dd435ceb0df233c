import type { Axis, ComplexGridData, Grid, PluginContext, Position } from '@psilux/core'
import type { ArrayOptions, Box, ComplexView, Expr, Kernel, View } from '@psilux/kernels'

/** At the two ends of an axis, ψ vanishes (`dirichlet`), is flat (`neumann`), or repeats (`periodic`). */
export type WaveWall = 'dirichlet' | 'neumann' | 'periodic'

/** The axis of a block that counts electronic levels or spin, from the end. */
export const COMPONENT = -4

/**
 * The nodes on which orbitals live, and the arrays on them. A block of orbitals has the axes orbital, component, x, y
 * and z. Where a node's {@link share} w is not 1, as on a mapped grid or a Neumann wall, blocks hold √w ψ.
 */
export interface OrbitalSpace {
  /** The grid of the nodes. */
  readonly grid: Grid
  /** That of the plugin which owns the orbitals. */
  readonly context: PluginContext
  /** The number of coupled electronic levels, or 2 for a spinor. */
  readonly components: number
  /** The nodes on which ψ may be nonzero, along x, y and z. */
  readonly nodes: Box
  /** The same with a halo as wide as the kinetic operator reaches. */
  readonly padded: Box
  /** How arrays on the nodes are laid out, and shared among ranks. */
  readonly layout: ArrayOptions
  /** The number of particles in each orbital, on a block's first axis. */
  readonly occupation: Expr
  /** The axis along a direction. It refuses one that the grid lacks. */
  axis(direction: number): Axis
  /** The walls at the ends of an axis. */
  walls(axis: Axis): WaveWall
  /** A node's share of an axis, relative to the mean spacing. */
  share(axis: Axis, node: number): number
  /** A node's share of the volume, relative to the mean cell's. */
  shareAt(index: readonly number[]): number
  /** A new block of zeros. */
  block(orbitals: number): ComplexView
  /** The points of a block that kernels work on. */
  blockBox(psi: ComplexView): Box
  /** A new array of zeros on the nodes. */
  array(): View
  /** A new array that holds a function, which must be finite. `what` names it in the refusal. */
  sample(what: string, value: (position: Position) => number): View
  /** A value that a user's function gave at a position, which must be a finite number. */
  finite(value: unknown, what: string, position: Position): number
  /** A new array that varies along one axis. Default: zeros. */
  line(axis: Axis, value?: (node: number) => number): View
  /** The nodes' coordinate along a direction. */
  coordinate(direction: number): View
  /** The kernels that repeat an array, over a box, into the halo of each periodic axis. */
  wrap(array: ComplexView, box: Box): Kernel[]
  /** The kernels that write the density of a block into one array, and ψ†σψ of spinors into three more if given. */
  density(psi: ComplexView, into: readonly View[]): Kernel[]
  /** Scales one state in place, as a level is: to norm 1, and real and positive in its last lobe. */
  normalise(state: ComplexView): void
  /** Builds the function that reads one component of a state, which has no axis of orbitals, as ψ itself. */
  valuesOf(state: ComplexView, component: number): () => ComplexGridData
}
