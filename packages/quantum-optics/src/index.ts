export { type EmitterTransition, type Environment, measureEnvironment } from './environment/environment.ts'
export type {
  ContinuousDrive,
  DetectedLight,
  DetectionOptions,
  LightModel,
  LightModelOptions,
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
