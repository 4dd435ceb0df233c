export { type ChebyshevFilterOptions, chebyshevFilter } from './eigenstates/chebyshev-filter.ts'
export { type ImaginaryTimeOptions, imaginaryTime } from './eigenstates/imaginary-time.ts'
export { type NonStandardStencilOptions, nonStandardStencil } from './eigenstates/non-standard-stencil.ts'
export { noise, stationaryState } from './eigenstates/stationary-state.ts'
export { Subspace } from './eigenstates/subspace.ts'
export type { DiagonalDipole, Dipole, PotentialChange } from './evolution/dipole.ts'
export { Drives } from './evolution/drives.ts'
export { Evolution, type Evolving } from './evolution/evolution.ts'
export { evolve } from './evolution/evolve.ts'
export type {
  DrivenField,
  EvolvingMatter,
  Influences,
  MatterDefinition,
  Operator,
} from './evolution/matter-definition.ts'
export { type MatterMeasurables, matterMeasurables, type PropagatorMeasurables } from './evolution/measurables.ts'
export { type Factor, factorAt, type Modulation, modulationShape, type TimeWindow } from './evolution/modulation.ts'
export { resolvingStep } from './evolution/pulse-watch.ts'
export type { CoupledField, Gauge } from './evolution/uniform-port.ts'
export { Range, sumOf, swingOf } from './orbitals/hamiltonians/bounds.ts'
export { edgesOf, type StaticVectorPotential, VectorPotential } from './orbitals/hamiltonians/vector-potential.ts'
export { type InitialState, initialSchema, superpose, type Wavefunction } from './orbitals/initial/initial-state.ts'
export { type Action, type Motion, topOf } from './orbitals/kinetic/kinetic.ts'
export { type StencilOptions, spectral, stencil } from './orbitals/kinetic/operators.ts'
export { Model, type Settings } from './orbitals/model.ts'
export type { Balance, FaceFlow } from './orbitals/observables/balance.ts'
export { flow } from './orbitals/observables/currents.ts'
export type { Dispersion, Wavevector } from './orbitals/observables/dispersion.ts'
export { integral, mean, mechanically } from './orbitals/observables/expectations.ts'
export {
  directionOf,
  type ElectronicLevel,
  type WaveMeasurables,
  waveMeasurables,
} from './orbitals/observables/measurables.ts'
export { valuesOf } from './orbitals/observables/profiles.ts'
export type { Region } from './orbitals/observables/region.ts'
export { type Applied, identity, projection, summed } from './orbitals/observables/sums.ts'
export { type OrbitalOptions, wallsOf } from './orbitals/options.ts'
export { Space, type WaveWall } from './orbitals/space.ts'
export { type SpinMeasurables, spinMeasurables } from './orbitals/spin/measurables.ts'
export { Spin, type SpinOptions, type SpinSettings, spinSchema } from './orbitals/spin/spin.ts'
export { pauli, SPINOR_LACKS, spinDensity, spinorBox } from './orbitals/spin/spinors.ts'
export {
  drivenPotentialSchema,
  type ModulatedPotential,
  type MovingPotential,
} from './orbitals/terms/driven-potential.ts'
export type { Extension, Purpose } from './orbitals/terms/extension.ts'
export { type PotentialValue, requireFinite } from './orbitals/terms/sampled.ts'
export {
  type BoxFace,
  type OpenFaces,
  openFacesSchema,
  sourceSchema,
  type VolumeSource,
} from './orbitals/terms/sources.ts'
export type { Term } from './orbitals/terms/term.ts'
export { WaveSystem } from './orbitals/wave-system.ts'
export { type ChebyshevOptions, chebyshev } from './propagators/chebyshev.ts'
export { type CrankNicolsonOptions, crankNicolson } from './propagators/crank-nicolson.ts'
export { enforcedTimeReversal } from './propagators/enforced-time-reversal.ts'
export { type LeapfrogOptions, leapfrog } from './propagators/leapfrog.ts'
export { type ParallelTransportOptions, parallelTransport } from './propagators/parallel-transport.ts'
export { type RungeKuttaOptions, rungeKutta } from './propagators/runge-kutta.ts'
export { type SemiGlobalOptions, semiGlobal } from './propagators/semi-global/semi-global.ts'
export { type SplitOperatorOptions, splitOperator } from './propagators/split-operator.ts'
export { type SymplecticOptions, symplectic } from './propagators/symplectic.ts'
