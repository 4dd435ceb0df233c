/**
 * Levels of a Hamiltonian that changes while they are sought. Each iteration is one Chebyshev filter and one
 * Rayleigh–Ritz step (Zhou et al. 2006), so the orbitals converge together with the mean field that they make.
 */
import { blockOf, type Hamiltonian, type Interval, type Level, refuse } from '@psilux/core'
import {
  boxOf,
  ComplexView,
  type Expr,
  expr,
  kernel,
  type Operand,
  type Program,
  sizeOf,
  total,
  type View,
  withRange,
} from '@psilux/kernels'
import { Subspace } from '@psilux/numerics'
import { noise, stationaryState } from '../eigenstates/stationary-state.ts'
import type { Space } from './space.ts'

/**
 * Trial orbitals for the Hamiltonian of the levels, whose terms may change their arrays between calls. Call
 * {@link resize} first.
 */
export interface SubspaceIteration {
  /** The number of trial orbitals. */
  readonly size: number
  /** Their energies, ascending, as of the last {@link improve}. */
  readonly energies: readonly number[]
  /** What {@link fill} writes: the density, and for spinors the three components of ψ†σψ. */
  readonly densities: readonly View[]
  /** The unit vector along which the static magnetic field turns a spin. Without a field, z. */
  readonly spinAxis: readonly number[]
  /**
   * Adds orbitals of noise until there are at least so many. Those that are wanted converge faster with a few to spare, and
   * if the noise is scaled by an `envelope` that is large where they lie.
   */
  resize(size: number, envelope?: Operand): void
  /**
   * Takes one step towards the lowest levels. `meanField` bounds what the terms have gained beyond their own bounds. If only
   * the lowest few are `wanted`, the step is as short as keeps those ahead of a mean field's own convergence.
   */
  improve(meanField: Interval, wanted?: number): void
  /** Writes the densities of the lowest orbitals with some occupations. */
  fill(occupations: readonly number[]): void
  /** The lowest orbitals as levels, which ends the iteration. */
  levels(count: number): Level[]
}

/** The most that one filter favours the lowest orbital over what lies above the block. */
const GROWTH = 1e3
/** The factor by which a filter favours each wanted orbital over what lies above the block. */
const GAIN = 4
const MOST_DEGREE = 200

export class TrialOrbitals implements SubspaceIteration {
  readonly densities: readonly View[]
  readonly spinAxis: readonly number[]
  energies: readonly number[] = []
  private block: { readonly subspace: Subspace; readonly weights: View; readonly sum: Program } | undefined

  /** Spinors have a `spinAxis`. */
  constructor(
    private readonly hamiltonian: Hamiltonian,
    private readonly space: Space,
    spinAxis?: readonly number[],
  ) {
    this.densities = Array.from({ length: spinAxis ? 4 : 1 }, () => space.array())
    this.spinAxis = spinAxis ?? [0, 0, 1]
  }

  get size(): number {
    return this.block?.subspace.size ?? 0
  }

  resize(least: number, envelope: Operand = 1): void {
    const { hamiltonian, space } = this
    const { engine } = space.context
    const size = 2 * Math.ceil(least / 2)
    if (size <= this.size) return
    if (size > sizeOf(hamiltonian.box))
      refuse(`The grid has ${sizeOf(space.nodes)} nodes, too few for ${size} orbitals.`, 'Refine it.')
    const subspace = new Subspace(hamiltonian, size, engine)
    const added = withRange(blockOf(hamiltonian.box, size), 0, this.size, size)
    const random = noise(size)
    // A product of one line of noise for each axis has a share of every level, as noise on all nodes has.
    const rough = (): Expr =>
      hamiltonian.box.lo.reduce((product: Expr, lo, axis) => {
        const line = engine.array({ lo: [0, lo], hi: [size, hamiltonian.box.hi[axis]] }).fill(random)
        return product.times(line.arrange([0, ...hamiltonian.box.lo.map((_, other) => (other === axis ? 1 : null))]))
      }, expr(envelope))
    const earlier = this.block?.subspace.vectors ?? []
    engine
      .program([
        kernel(
          added,
          subspace.vectors.map((part) => part.set(total([rough(), rough(), rough()]))),
        ),
        kernel(
          blockOf(hamiltonian.box, this.size),
          earlier.map((part, n) => subspace.vectors[n].set(part)),
        ),
      ])
      .run()
    const weights = engine.array(boxOf(size))
    const [re, im = engine.scalar().arrange(re.box.lo.map(() => null))] = subspace.vectors
    const weight = weights.arrange([0, null, null, null, null])
    this.block = {
      subspace,
      weights,
      sum: engine.program(space.density(new ComplexView(re, im), this.densities, weight)),
    }
    this.energies = []
  }

  improve(meanField: Interval, wanted?: number): void {
    const { energies } = this
    const { subspace } = this.started()
    const { spectrum } = this.hamiltonian
    const isNoise = energies.length === 0
    const [lowest, upper] = [isNoise ? spectrum.lower + meanField.lower : energies[0], spectrum.upper + meanField.upper]
    // Ritz values lie above the eigenvalues, and a tenth of the spectrum holds far more states than a block.
    const top = Math.min(energies.at(-1) ?? Infinity, Math.max(lowest, 0) + (upper - lowest) / (isNoise ? 30 : 2))
    const degreeFor = (energy: number, gain: number): number =>
      Math.acosh(gain) / Math.acosh(1 + (2 * Math.max(0, top - energy)) / (upper - top))
    const most = Math.min(MOST_DEGREE, degreeFor(lowest, GROWTH))
    const degrees = Array.from({ length: this.size }, (_, n) =>
      isNoise || wanted === undefined ? most : Math.min(most, degreeFor(energies[Math.min(n, wanted - 1)], GAIN)),
    )
    subspace.filter(
      top,
      upper,
      degrees.map((degree) => 2 * Math.ceil(degree / 2)),
    )
    this.energies = subspace.rayleighRitz()
  }

  fill(occupations: readonly number[]): void {
    const { weights, sum } = this.started(occupations.length)
    weights.data.fill(0).set(occupations.map((value) => value / this.hamiltonian.weight))
    sum.run()
  }

  levels(count: number): Level[] {
    const { subspace } = this.started(count)
    const residuals = subspace.residuals(this.energies)
    return this.energies.slice(0, count).map((energy, n) => ({
      energy,
      convergence: { residual: residuals[n], products: subspace.products },
      state: stationaryState(
        subspace.vectors.map((part) => part.slice(0, n)),
        this.hamiltonian,
        this.space.context.engine,
      ),
    }))
  }

  /** The block, which must hold so many orbitals with energies. */
  private started(count: number = 0): NonNullable<TrialOrbitals['block']> {
    if (this.block && count <= this.energies.length) return this.block
    return refuse(
      `There are ${this.energies.length} trial orbitals with energies, too few.`,
      'Call resize() and then improve() first.',
      'misuse',
    )
  }
}
