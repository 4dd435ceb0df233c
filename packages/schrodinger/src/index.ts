export type { InitialState } from './initial-state.ts'
export type { WaveMeasurables } from './observables/measurables.ts'
export { crankNicolson } from './propagators/crank-nicolson.ts'
export { type Schrodinger, type SchrodingerOptions, schrodinger } from './schrodinger.ts'
