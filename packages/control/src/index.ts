export type { Constraints, ControlConstraints, ControlDimension, ControlPair } from './design/constraints.ts'
export type { Control, FormulaParameter, Pixels } from './design/controls.ts'
export type { DesignPulseOptions, EnsembleMember } from './design/design-options.ts'
export {
  type CostGradient,
  designPulse,
  type PulseDesign,
} from './design/design-pulse.ts'
export type { ControlFields, DesignedControl, DesignedPulse, DesignedSignals } from './design/designed-pulse.ts'
export { type DesignMethod, type GrapeOptions, grape } from './design/grape.ts'
export { krotov } from './design/krotov.ts'
export type { PixelMask } from './design/shaping/pixels.ts'
export { type DriveOptions, drive } from './drive.ts'
export { type LocalControl, type LocalControlOptions, localControl } from './local-control.ts'
export { type ExpectationOptions, expectation } from './objectives/expectation.ts'
export { type GateOptions, gate, type StateTransferOptions, stateTransfer } from './objectives/fidelity.ts'
export { type PerfectEntanglerOptions, perfectEntangler } from './objectives/perfect-entangler.ts'
export type { Amplitudes, TargetState } from './objectives/states.ts'
export { type WeightedSumOptions, weightedSum } from './objectives/weighted-sum.ts'
export type {
  Iteration,
  Optimisation,
  OptimisationResult,
  OptimiseOptions,
  OptimiserStorage,
} from './optimisers/optimisation.ts'
export {
  type ParameterSearchOptions,
  type ParameterSearchResult,
  parameterSearch,
  type SearchRange,
} from './parameter-search.ts'
export type { CarrierOptions } from './pulses/carrier.ts'
export { type PulseSumOptions, type PulseTrainOptions, pulseSum, pulseTrain } from './pulses/combined-pulses.ts'
export { type CustomPulseOptions, customPulse } from './pulses/custom-pulse.ts'
export { type GaussianPulseOptions, gaussianPulse } from './pulses/gaussian-pulse.ts'
export {
  type ContinuousWaveOptions,
  continuousWave,
  type SineSquaredPulseOptions,
  sineSquaredPulse,
  type TrapezoidPulseOptions,
  trapezoidPulse,
} from './pulses/ramped-pulses.ts'
export { type SampledPulseOptions, sampledPulse } from './pulses/sampled-pulse.ts'
