export { ionisationRate, type PolarisabilityOptions, polarisability } from './response.ts'
export { type RunningModes, type RunningModesOptions, runningModes } from './running-modes.ts'
export { type Schrodinger, type SchrodingerOptions, schrodinger } from './schrodinger.ts'
