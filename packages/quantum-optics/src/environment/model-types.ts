import type { ComplexNumber, Part, Pulse, Quantity, Time, UnitSystem } from '@psilux/core'
import type { Ket, MasterEquation, QuantumOperator } from '@psilux/matter'
import type { Colour } from './options.ts'

/** Light round one frequency. Give `amplitude` or `rabi`, and a colour or a `detuning`. */
export interface NarrowbandDrive extends Colour {
  /** A pulse without a carrier, by which it is multiplied. Default: it never ends. */
  readonly envelope?: Part<Pulse>
  /** The A of a source that is fed with A cos ωt. */
  readonly amplitude?: Quantity
  /** The Rabi frequency at the transition that is driven hardest, where the envelope is 1 for long. */
  readonly rabi?: Quantity
  /** Its angular frequency less that of transition 0 in the endless host. Default: 0. */
  readonly detuning?: Quantity
}

/** The options of {@link Environment.model}. */
export interface LightModelOptions {
  /** `auto` takes Markov's approximation if its error is within the tolerance, and otherwise modes. Default: `auto`. */
  readonly light?: 'auto' | 'markov' | 'modes'
  /** The number of modes for each group of lines. Default: the fewest that meet the tolerance, up to 8. */
  readonly modes?: number
  /** The error that the amplitudes of one excitation may have. Default: 0.01. */
  readonly tolerance?: number
  /**
   * The width in angular frequency round each line within which the tensor itself must meet the tolerance. Default: none,
   * or 2.5 times the Rabi frequency under a drive that lasts long enough for the emitters to decay.
   */
  readonly bandwidth?: Quantity
  /** The most excitations of emitters and modes together. Default: all that the emitters hold, and 2 more if they are driven or pumped. */
  readonly excitations?: number
  /**
   * By name, for a drive that was measured for all pulses: a pulse, or light round one frequency. For one with its own pulse: a factor
   * on it. Default: each of the latter as it is.
   */
  readonly drives?: Readonly<Record<string, Part<Pulse> | NarrowbandDrive | number>>
  /** The rate at which the coherence between the lowest level and each other one decays, for all emitters or for each. */
  readonly dephasing?: Quantity | readonly Quantity[]
  /** The rate of incoherent pumping upwards, for all transitions or for each. */
  readonly pumping?: Quantity | readonly Quantity[]
  /** The rate of decay without light, for all transitions or for each. */
  readonly decay?: Quantity | readonly Quantity[]
}

/** A quantised mode. Its losses may also mix it with other modes and with the emitters. */
export interface QuantisedMode {
  /** In the laboratory's frame. */
  readonly angularFrequency: number
  /** κ, the rate at which its photons are lost. */
  readonly decayRate: number
  /** For each transition, the g of ħ(gσ†a + g*a†σ). */
  readonly couplings: readonly ComplexNumber[]
  /** a */
  readonly annihilation: QuantumOperator
}

/** The options of {@link LightModel.detector}. */
export interface DetectionOptions {
  /** Where the lines are so far apart that they turn in different frames: one of the transitions whose light is seen. */
  readonly transition?: number
  /** Whether the light that the drives bring to the detector is added, as for a transmission. Default: false. */
  readonly withDrives?: boolean
  /** The emitters' time, at which a pulse's light is added. Default: 0. */
  readonly time?: Time
}

/** The light at a detector, as operators on the model's states. */
export interface DetectedLight {
  /** E⁺ in the rotating frame. In a direction it is times r in 3D, and √r in 2D. */
  readonly field: QuantumOperator
  /** The power per area; in a direction, per solid angle in 3D, and per angle and thickness in 2D. */
  readonly intensity: QuantumOperator
  /** The angular frequency of the frame, from which the frequencies of a spectrum count. */
  readonly frame: number
  /** The light that the state gives at a time arrives this much later. In a direction, add the time from the origin. */
  readonly delay: number
  /** The relative error of the field that one excitation emits. */
  readonly error: number
}

/** Emitters and their light as a master equation. All numbers are in the environment's units, and operators in the rotating frame. */
export interface LightModel {
  /** The unit system. */
  readonly units: UnitSystem
  /** For `densityMatrix()`, `steadyState()` and their kin. A drive's terms are named as in `pump.0.I` and `pump.0.Q`, by transition. */
  readonly equation: MasterEquation
  /** How the light is treated. */
  readonly light: 'markov' | 'modes'
  /** None in Markov's approximation. */
  readonly modes: readonly QuantisedMode[]
  /** A bound on the error of the amplitudes of one excitation, against the exact answer with the measured tensor. */
  readonly error: number
  /** The root mean square of the tensor's relative error round the lines. */
  readonly spectralError: number
  /** The `error` that Markov's approximation has. */
  readonly markovError: number
  /** For each transition, the angular frequency of its frame. */
  readonly frames: readonly number[]
  /** The states that are kept, each as the level of every emitter and then the photons in every mode. */
  readonly states: readonly (readonly number[])[]
  /** The photons that the emitters have yet to emit; for two levels, the sum of the upper populations. */
  readonly excitation: QuantumOperator
  /** The photons in all modes. */
  readonly photons: QuantumOperator
  /** The state with each emitter in a level, or all in the same one, and some photons in each mode. Default: level 0 and none. */
  state(levels?: number | readonly number[], photons?: readonly number[]): Ket
  /** The projector on a level of an emitter. Default: level 1 of emitter 0. */
  population(emitter?: number, level?: number): QuantumOperator
  /** |to⟩⟨from| of an emitter, from which further terms are built. */
  transition(emitter: number, to: number, from: number): QuantumOperator
  /** The light at a detector. */
  detector(name: string, options?: DetectionOptions): DetectedLight
  /** The Ω(t) of (ħ/2)(Ωσ† + Ω*σ) that a drive makes at a transition. Default: transition 0. */
  rabiFrequency(drive: string, transition?: number): (time: number) => ComplexNumber
  /**
   * The Hamiltonian I × inPhase + Q × quadrature of a source that is fed with I cos ωt + Q sin ωt, in the frame of a
   * transition. It holds while I and Q change more slowly than the structure rings.
   */
  controls(
    drive: string,
    transition?: number,
  ): { readonly inPhase: QuantumOperator; readonly quadrature: QuantumOperator }
  /** The model's own spectral density between the transitions, to compare with {@link Environment.spectralDensity}. */
  spectralDensity(angularFrequency: Quantity): number[][]
}
