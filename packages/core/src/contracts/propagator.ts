import type { Box, Complex, ComplexView, Expr } from '@psilux/kernels'
import type { PluginContext } from '../plugins/context.ts'
import { type Token, token } from '../plugins/token.ts'
import type { Capability, Hamiltonian } from './hamiltonian.ts'
import type { ComplexNumber } from './wave-absorber.ts'

/** The term s in ∂ψ/∂t = −iHψ/ħ + s. */
export interface WaveSource {
  /** Its value at each point, as of the time last set. */
  readonly value: Complex
  /** Makes kernels see the source of any time. */
  setTime(time: number): void
}

/** What a propagator works on. */
export interface Propagation {
  readonly hamiltonian: Hamiltonian
  /** The block of orbitals, already holding its initial value. It is declared state. */
  readonly psi: ComplexView
  /** The points of the block that kernels work on. */
  readonly box: Box
  /** The time step. */
  readonly step: number
  /** The initial state's mean energy. A scheme whose error grows with the energy measures from here. */
  readonly referenceEnergy: number
  /** The number of particles in each orbital. */
  readonly occupations: readonly number[]
  /** The factor on ψ after each step. It is applied for the scheme, unless that has a state of its own. */
  readonly mask?: Expr
  /** Present only for a propagator that takes sources. */
  readonly source?: WaveSource
  /** Counts products of the Hamiltonian with the block. One with a real block counts a half. */
  tally(products: number): void
  /** A new block of zeros, for what each step writes before it reads. */
  scratch(): ComplexView
  /** A new block of zeros in the store, for what lasts from step to step. */
  declare(name: string): ComplexView
}

/** A propagator at work. */
export interface Stepper {
  /** Takes one step from a time, and deposits that step's current. At the dipole level the port finds one that it leaves out. */
  step(time: number): void
  /** Takes many steps in one call, with the same result. Used while nothing happens between steps. */
  repeat?(steps: number): void
  /**
   * For a scheme that keeps the state in arrays of its own, staggered in time or with a factor pending. Steps then never
   * read `psi`, so measuring cannot change them, and they apply the mask themselves.
   */
  readonly own?: {
    /** Writes the state at the present time into `psi`. It is called before anything reads `psi`. */
    synchronise(time: number): void
    /** Takes the state of a time back from `psi`, which has been overwritten. Without it, plugins that do so are refused. */
    adopt?(time: number): void
  }
  /** The numerical dispersion: the ω with which a stationary state of an energy goes as exp(−iωt), where it has one. */
  frequency?(energy: number): ComplexNumber
  /** A block of its scratch, which measurements between steps may write instead of one of their own. */
  readonly idle?: ComplexView
  /** For a scheme whose steps are far too long for the highest levels: what it takes to interpolate them. */
  readonly stiff?: {
    /** Overwrites `psi` with (1 + iτS/ħ)⁻¹ψ, for the stiff part S and a τ of the order of the step. */
    damp(): void
    /** Three more blocks of its scratch, which only a step writes. */
    readonly spare: readonly ComplexView[]
  }
  /** Numbers that the scheme reports about itself, by name. */
  readonly diagnostics?: Readonly<Record<string, () => number>>
}

/** A scheme that advances a wave function in time. */
export interface Propagator {
  /** Whether a default step may span several of the clock's. A step must then depend on `psi` and the time alone. */
  readonly takesStrides?: boolean
  /** Its name and order, for descriptions. */
  readonly summary: string
  /** Its order in time, from which an accurate default step follows; Infinity if that needs no care. Default: 2. */
  readonly order?: number
  /** What the Hamiltonian must be, each with the remedy for one that is not. Checked before `steps` and `build`. */
  readonly needs: Readonly<Partial<Record<Capability, string>>>
  /** Whether it can add a source. */
  readonly takesSources?: boolean
  /** Whether it keeps the density matrix only, and not each orbital with its phase. */
  readonly losesPhases?: boolean
  /** True if a step of either sign, with its deposit, is a symmetric canonical map of ψ and the field's momentum. */
  readonly isCanonical?: boolean
  /** The highest order that a composition of its steps is sure to reach: Infinity if they are symmetric in time. Default: 1. */
  readonly composesTo?: number
  /** For one that needs `static`: true if a coupled field may change the Hamiltonian between steps, though not within one. */
  readonly takesHeldField?: boolean
  /** The step that it would pick, and the one beyond which it is unstable. It may refuse the Hamiltonian too. */
  steps(hamiltonian: Hamiltonian): {
    readonly preferred: number
    readonly limit?: number
    /** For one that {@link takesStrides}: the clock's default step, unless the matter says what that resolves. */
    readonly ofClock?: number
  }
  /** Builds its programs. */
  build(propagation: Propagation, context: PluginContext): Stepper
}

/** The contract of a propagator. */
export const propagatorContract: Token<Propagator> = token('propagator', 'crankNicolson()')
