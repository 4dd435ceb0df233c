export { type DriveOptions, drive } from './drive.ts'
export { type LocalControl, type LocalControlOptions, localControl } from './local-control.ts'
export { type SampledPulseOptions, sampledPulse } from './pulses/sampled-pulse.ts'
