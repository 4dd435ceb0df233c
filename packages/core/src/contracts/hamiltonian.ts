import type { ArrayOptions, Box, Complex, ComplexView, Expr, Kernel, Statement } from '@psilux/kernels'

/** A range of energies. */
export interface Interval {
  readonly lower: number
  readonly upper: number
}

/** A rectangle that holds ⟨ψ|H|ψ⟩ for every normalised ψ, and so every eigenvalue. */
export interface SpectralBounds extends Interval {
  /** The range of the imaginary part. Absent for a Hermitian operator. */
  readonly imaginary?: Interval
}

/**
 * What a scheme may need a Hamiltonian to be: `real` and symmetric, `hermitian`, `static` in time, `linear` in the state,
 * `splittable` into two parts with known exponentials, `local` in space, `uncoupled`, with no current to deposit, and
 * `shared` by all orbitals, so that they may be mixed.
 */
export type Capability = 'real' | 'hermitian' | 'static' | 'linear' | 'splittable' | 'local' | 'uncoupled' | 'shared'

/** The capabilities that are missing, each with a clause that says why, such as "an absorbing potential damps it". */
export type Lacks = Readonly<Partial<Record<Capability, string>>>

/**
 * H = T + V − iW, with exponentials that act in place. Durations may be negative. Each call builds new kernels, which
 * see the Hamiltonian's time and the state from which it was last refreshed.
 */
export interface Splitting {
  /** exp(−iTτ/ħ). With `afterPotential`, the potential's factor for that duration comes first, in the same pass. */
  kinetic(psi: ComplexView, duration: number, afterPotential?: number): Kernel[]
  /** exp(−iVτ/ħ). Between coupled levels it is a symmetric, unitary product that is exact to second order. */
  potential(psi: ComplexView, duration: number): Kernel[]
  /** exp(−Wτ/ħ), which grows for a negative duration. None for a Hermitian Hamiltonian. */
  damping(psi: ComplexView, duration: number): Kernel[]
}

/** H − E = S + R on one block, where S is constant and holds the highest energies. Kernels see the Hamiltonian's time. */
export interface StiffSplit {
  /** Overwrites ψ with (1 + iSτ/ħ)⁻¹ψ. */
  readonly solve: readonly Kernel[]
  /** Prepares {@link rest}. */
  readonly applyRest: readonly Kernel[]
  /** Rψ at each point, straight after those kernels. It does not read ψ, so a kernel that uses it may overwrite ψ. */
  readonly rest: Complex
  /** For each orbital, roughly how far R moves its energy, such as the −q²A²/2m of a Hamiltonian that leaves A² out. */
  readonly shift?: Expr
}

/** A part S of a Hamiltonian whose energies lie far above those of the state, and for which equations are solved directly. */
export interface StiffPart {
  /** The energy that a step must follow: ħ over it is an accurate step, at order 4. */
  readonly beat: number
  /** The largest q²A²/2m. The rest is then within 2√(drift × S), and a stable step follows from it. */
  readonly drift: number
  /** Whether 1 + iSτ/ħ is a product of two particles' factors, whose cross term the rest takes back. */
  readonly isProduct?: boolean
  /** Builds the kernels for a block, an energy E to measure from, and a duration τ. */
  split(psi: ComplexView, energy: number, duration: number): StiffSplit
}

/**
 * An operator on wave functions, which also supplies the current that belongs to it.
 *
 * It always acts on a block: an array on {@link storage} with one more axis in front, which counts orbitals from 0.
 * The inner product is the plain sum over {@link box} times {@link weight}, on mapped grids too.
 */
export interface Hamiltonian {
  /** The points on which one orbital may be nonzero. On a grid the axes are electronic level, x, y and z. */
  readonly box: Box
  /** The points that its arrays need. Those outside the box must start at zero, and belong to the Hamiltonian. */
  readonly storage: Box
  /** How such arrays are best laid out. */
  readonly layout: ArrayOptions
  /** The quadrature weight of every point. */
  readonly weight: number
  /** Bounds that hold at all times. A drive that would break them stops the run. */
  readonly spectrum: SpectralBounds
  /** What it cannot offer. */
  readonly lacks: Lacks
  /** True if its current does not depend on the time within a step, as in a coupler's field without drives. */
  readonly hasHeldCurrent?: boolean
  /** Present unless it lacks `splittable`. */
  readonly splitting?: Splitting
  /** Present where `semiImplicit()` can step beyond the limit that the spectrum sets. */
  readonly stiffPart?: StiffPart
  /** The part of the potential that depends on the state, as of the last refresh. Absent when linear. */
  readonly interaction?: Expr
  /** The kinetic energy of a plane wave with a wave vector along x, y and z. Absent where there are no plane waves. */
  kineticEnergy?(wavevector: readonly number[]): number
  /** Any function of T in place, such as a preconditioner. Absent where no transform makes T diagonal. */
  ofKinetic?(psi: ComplexView, factor: (energy: Expr) => Complex): Kernel[]
  /** Makes kernels see the operator of any time within the present step. It does not last beyond that step. */
  setTime(time: number): void
  /** Builds the function that makes kernels see the operator of the state in `psi`. It does nothing when linear. */
  refresher(psi: ComplexView): () => void
  /**
   * The kernels that hand Hψ to `use` at each point. `use` may write any array but ψ. With `linear` the caller promises
   * that `use` only sets `into` to `factor` times its argument plus something else. A part of H that touches few points may
   * then be added there afterwards.
   */
  apply(
    psi: ComplexView,
    use: (result: Complex) => Statement[],
    linear?: { readonly into: ComplexView; readonly factor: Complex },
  ): Kernel[]
  /** The kernels that add the current of ψ, flowing for `duration`, to the port. None when no port is open. */
  deposit(psi: ComplexView, duration: number): Kernel[]
}

/** A box for each of some orbitals. */
export const blockOf = ({ lo, hi }: Box, orbitals: number): Box => ({ lo: [0, ...lo], hi: [orbitals, ...hi] })

/** The number of orbitals in a block. */
export const orbitalsOf = (psi: ComplexView): number => psi.re.box.hi[0]
