export type { Extent } from '@psilux/core'
export {
  box,
  type CylinderOptions,
  cylinder,
  type EllipsoidOptions,
  ellipsoid,
  type PrismOptions,
  prism,
  type SphereOptions,
  sphere,
} from './geometry/solids.ts'
export type { AxisWalls, FieldWalls } from './lattice/walls.ts'
export { type LinearResponse, type LinearResponseOptions, linearResponse } from './linear-response/linear-response.ts'
export { type FitOptions, type FittedMedium, fitMedium } from './media/fit.ts'
export type { DrudePole, LorentzPole, Medium } from './media/medium.ts'
export { type FarField, type FarFieldOptions, farField } from './monitors/far-field.ts'
export { type Flux, type FluxOptions, flux } from './monitors/flux.ts'
export { type FourierField, type FourierFieldOptions, fourierField } from './monitors/fourier-field.ts'
export type { Frequencies } from './monitors/frequencies.ts'
export {
  type LocalDensityOfStates,
  type LocalDensityOfStatesOptions,
  localDensityOfStates,
} from './monitors/local-density-of-states.ts'
export type { FieldComponent, FieldMeasurables } from './monitors/readings.ts'
export { type CrossSections, type Scattering, type ScatteringOptions, scattering } from './monitors/scattering.ts'
export { type DecayOptions, untilDecayed } from './monitors/until-decayed.ts'
export type { FieldSolverOptions } from './solvers/field-solver.ts'
export { type IncidentFrameOptions, incidentFrame } from './solvers/riemann-silberstein/incident-frame.ts'
export {
  type RiemannSilberstein,
  type RiemannSilbersteinOptions,
  riemannSilberstein,
  type SplitComponent,
} from './solvers/riemann-silberstein/riemann-silberstein.ts'
export type { Gauge } from './solvers/yee/gauge-fields.ts'
export {
  type Potentials,
  type PotentialsOptions,
  potentials,
  type Yee,
  type YeeOptions,
  yee,
} from './solvers/yee/yee.ts'
export { type CurrentOptions, current } from './sources/current.ts'
export { type DipoleOptions, dipole } from './sources/dipole.ts'
export { type GaussianBeamOptions, gaussianBeam } from './sources/gaussian-beam.ts'
export { type PlaneWave, type PlaneWaveOptions, planeWave } from './sources/plane-wave.ts'
export type { ModeSearchOptions } from './waveguide/cross-section.ts'
export { type DispersionCurves, type DispersionOptions, dispersionCurves } from './waveguide/dispersion-curves.ts'
export type { WaveguideMode } from './waveguide/mode.ts'
export { type Waveguide, type WaveguideOptions, waveguide } from './waveguide/waveguide.ts'
export { type WaveguideModesOptions, waveguideModes } from './waveguide/waveguide-modes.ts'
