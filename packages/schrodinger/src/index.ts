export { ionisationRate, type PolarisabilityOptions, polarisability } from './response.ts'
export { type RunningModes, type RunningModesOptions, runningModes } from './running-modes.ts'
export { type Nonlinearity, type Schrodinger, type SchrodingerOptions, schrodinger } from './schrodinger.ts'
