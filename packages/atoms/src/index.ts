export { type Atom, type AtomMeasurables, type AtomOptions, type AtomState, atom } from './atom.ts'
export type { PartialWaveMeasurables } from './observables/measurables.ts'
export type { AtomicLevel, PartialWaveOptions } from './options.ts'
export type { IonisationMeasurables } from './spectra/ionisation.ts'
export type {
  DifferentialCrossSection,
  JointAngles,
  JointEnergies,
  JointMomenta,
} from './spectra/joint-distributions.ts'
export {
  type TwoElectronAtom,
  type TwoElectronAtomOptions,
  type TwoElectronState,
  twoElectronAtom,
} from './two-electron-atom.ts'
