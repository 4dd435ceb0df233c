export { type DualPropagation, type DualPropagationOptions, dualPropagation } from './dual/dual-propagation.ts'
export { type FullMaskOptions, fullMask } from './extractors/full-mask.ts'
export { type MaskMethodOptions, maskMethod } from './extractors/mask-method.ts'
export { passiveMask } from './extractors/passive-mask.ts'
export { planeWaveModel } from './extractors/plane-wave-model.ts'
export { type SamplingPointOptions, samplingPoint } from './extractors/sampling-point.ts'
export { type SurfaceFluxOptions, surfaceFlux } from './extractors/surface-flux.ts'
export { type HarmonicSpectrum, harmonicSpectrum } from './harmonics/harmonic-spectrum.ts'
export type { HarmonicOptions, HarmonicSignal } from './harmonics/signal.ts'
export { type TimeFrequencyMap, type TimeFrequencyOptions, timeFrequencyMap } from './harmonics/time-frequency-map.ts'
export { circularDichroism } from './photoelectrons/circular-dichroism.ts'
export type { Extractor, ExtractorOptions, MaskOptions } from './photoelectrons/extractor.ts'
export {
  type Orientation,
  type OrientationAverageOptions,
  orientationAverage,
} from './photoelectrons/orientation-average.ts'
