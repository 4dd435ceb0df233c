import type { Box, Expr, Kernel, Precision, Statement } from '@psilux/kernels'
import type { Axis } from '../grid/axis.ts'

/** One spatial derivative in a solver's update. */
export interface Derivative {
  /** It names the absorber's memory: unique within the solver, and the same in each stage of a step. */
  readonly name: string
  /** The axis along which it is taken. */
  readonly axis: Axis
  /** Where it lands along that axis: 0 on nodes, ½ between them. */
  readonly stagger: number
  /** The plain derivative. */
  readonly value: Expr
  /**
   * Whether it has always been zero, since nothing drives its field. Only an absorber that {@link DerivativeAbsorber.isLinear}
   * meets one. It may then leave it out, but must declare its memory: `stretch` is called again if the field wakes.
   */
  isDormant?(): boolean
  /** The statement that amends the update, had the derivative been larger by `extra`. */
  amend(extra: Expr): Statement
}

/** The complex stretch of a coordinate, κ + σ/(α − iω). */
export interface Stretch {
  /** σ, a rate. */
  readonly sigma: number
  /** κ */
  readonly kappa: number
  /** α, a rate. */
  readonly alpha: number
}

/** The cells that an absorber takes at the low and the high wall, for each of x, y and z. */
export type Layers = readonly (readonly [low: number, high: number])[]

/** What lies in and between the layers across one axis. */
export interface Surroundings {
  /** The lowest and the highest refractive index in the layers, without poles. */
  readonly indices: readonly [low: number, high: number]
  /** The highest effective index of a wave that the media could guide along the layers: 0 if none, Infinity on metals. */
  readonly guidingIndex: number
  /** Whether matter is coupled to the field. */
  readonly hasMatter: boolean
  /** Whether conductors run into the layers, and can lead waves of any length into them. */
  readonly hasTransmissionLine: boolean
  /** The angular frequencies that the field will hold, where they are known. */
  readonly band: readonly [low: number, high: number] | undefined
}

/** An absorber that works by changing derivatives in layers along the walls. */
export interface DerivativeAbsorber {
  /** Tells the two kinds of absorber apart. */
  readonly kind: 'derivative'
  /** Where it lies. */
  readonly layers: Layers
  /** If true, it adds nothing to a derivative that has always been zero, so a solver may leave undriven components out. */
  readonly isLinear?: boolean
  /**
   * Lets it adapt to the problem. A solver calls it once, while it is prepared, and before it builds its step. The largest
   * σ/κ + α of `profile` must not rise by it, as the step is chosen by then.
   */
  fit?(surroundings: (axis: Axis) => Surroundings): void
  /** After `fit`: the rate at which the components of E and H along an axis decay, at an index that need not be whole. */
  damping?(axis: Axis, index: number): number
  /** The stretch at an index along an axis, which need not be whole. For solvers that integrate the memory themselves. */
  profile(axis: Axis, index: number): Stretch
  /**
   * The kernels to run after one phase of a step has used the plain derivatives on `box`, for `share` of the step.
   * Derivatives along the same axis amend different arrays.
   */
  stretch(derivatives: readonly Derivative[], box: Box, precision: Precision, share: number): Kernel[]
}

/** An absorber that damps all fields alike, once per step. */
export interface MaskAbsorber {
  /** Tells the two kinds of absorber apart. */
  readonly kind: 'mask'
  /** Where it lies. */
  readonly layers: Layers
  /** The factor of one step at an index along an axis, which need not be whole. Factors of different axes multiply. */
  factor(axis: Axis, index: number): number
}

/** What takes outgoing waves out of a field. */
export type FieldAbsorber = DerivativeAbsorber | MaskAbsorber
