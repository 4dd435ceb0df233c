export {
  type Coherence,
  type CoherenceOptions,
  type Correlation,
  type CorrelationOptions,
  coherence,
  correlation,
  type TwoTimeOptions,
  type TwoTimes,
} from './analysis/correlations.ts'
export {
  type EmissionSpectrum,
  type EmissionSpectrumOptions,
  type EmittedPulse,
  type EmittedPulseOptions,
  emissionSpectrum,
  emittedPulse,
} from './analysis/emission.ts'
export { type EmitterTransition, type Environment, measureEnvironment } from './environment/environment.ts'
export type {
  DetectedLight,
  DetectionOptions,
  LightModel,
  LightModelOptions,
  NarrowbandDrive,
  QuantisedMode,
} from './environment/model-types.ts'
export type {
  Colour,
  Detector,
  EnvironmentOptions,
  Illumination,
  MultilevelEmitter,
  TransitionDipole,
  TwoLevelEmitter,
} from './environment/options.ts'
export {
  type JumpEvent,
  type NamedOperator,
  type Trajectories,
  type TrajectoriesOptions,
  type TrajectoryMeasurables,
  trajectories,
} from './trajectories/trajectories.ts'
