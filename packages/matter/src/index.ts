export { type ChebyshevFilterOptions, chebyshevFilter } from './eigenstates/chebyshev-filter.ts'
export { type ImaginaryTimeOptions, imaginaryTime } from './eigenstates/imaginary-time.ts'
export { type NonStandardStencilOptions, nonStandardStencil } from './eigenstates/non-standard-stencil.ts'
export { stationaryState } from './eigenstates/stationary-state.ts'
export type { DiagonalDipole, Dipole, PotentialChange } from './evolution/dipole.ts'
export { Drives } from './evolution/drives.ts'
export { Evolution } from './evolution/evolution.ts'
export { evolve } from './evolution/evolve.ts'
export type { Evolving } from './evolution/evolving.ts'
export type {
  Counting,
  DrivenField,
  EvolvingMatter,
  Influences,
  MatterDefinition,
  Operator,
} from './evolution/matter-definition.ts'
export { type MatterMeasurables, matterMeasurables, type PropagatorMeasurables } from './evolution/measurables.ts'
export { type Factor, factorAt, type Modulation, modulationShape, type TimeWindow } from './evolution/modulation.ts'
export { type TurningPort, turningPort } from './evolution/own-steps.ts'
export type { Signals } from './evolution/pulse-watch.ts'
export { pulseWatches, resolvingStep } from './evolution/pulse-watch.ts'
export type { Residual } from './evolution/strides.ts'
export type { CoupledField, Gauge } from './evolution/uniform-port.ts'
export {
  DensityEvolution,
  type DensityEvolutionOptions,
  densityTurn,
  OpenDynamics,
  type OpenInfluences,
} from './open/density-evolution.ts'
export { DrivenStride } from './open/driven-stride.ts'
export { type JumpPower, jumpPowers } from './open/jump-powers.ts'
export { eigenvalueBounds } from './open/liouvillian-exponential.ts'
export {
  type CutOff,
  type DrivenTerm,
  type Jump,
  type MasterEquation,
  masterEquationShape,
  type OpenSystem,
  openSystem,
} from './open/master-equation.ts'
export { PackedMatrices } from './open/packed-matrices.ts'
export type { LevelDephasing, LevelTransfer, Relaxation, RelaxationShape } from './open/relaxation.ts'
export { StaticStride } from './open/static-stride.ts'
export { type AnalysisOptions, steadyState } from './open/steady-state.ts'
export { TrajectoryEvolution, type TrajectoryEvolutionOptions } from './open/trajectory-evolution.ts'
export { stateSchema } from './operators/initial-state.ts'
export { Ket } from './operators/ket.ts'
export { linesOf } from './operators/lines.ts'
export { type MeasuredOperator, observableOf, requireSpace } from './operators/observable.ts'
export { operators, type SpinOperators, type StandardOperators } from './operators/operators.ts'
export { QuantumOperator, type QuantumState } from './operators/quantum-operator.ts'
export { type OperatorLike, operatorSchema } from './operators/schemas.ts'
export type { SparseRows } from './operators/sparse.ts'
export { fidelity, partialTrace } from './operators/state-functions.ts'
export { type StandardStates, states, type Truncation } from './operators/states.ts'
export { tensor } from './operators/tensor.ts'
export { type WignerFunction, type WignerOptions, wigner } from './operators/wigner.ts'
export { sumOf } from './orbitals/hamiltonians/bounds.ts'
export type { StaticVectorPotential } from './orbitals/hamiltonians/vector-potential.ts'
export { type InitialState, superpose, type Wavefunction } from './orbitals/initial/initial-state.ts'
export { type StencilOptions, spectral, stencil } from './orbitals/kinetic/operators.ts'
export type { Balance, FaceFlow } from './orbitals/observables/balance.ts'
export type { Dispersion, Wavevector } from './orbitals/observables/dispersion.ts'
export type { ElectronicLevel, WaveMeasurables } from './orbitals/observables/measurables.ts'
export type { Region } from './orbitals/observables/region.ts'
export { type Applied, identity, projection, summed } from './orbitals/observables/sums.ts'
export { type Nonlinearity, type OrbitalOptions, type OrbitalSettings, orbitalOptions } from './orbitals/options.ts'
export { type OrbitalModel, orbitalModel, orbitalSpace } from './orbitals/orbital-model.ts'
export type { OrbitalSpace, WaveWall } from './orbitals/orbital-space.ts'
export { type OrbitalSystem, orbitalMeasurables, orbitalSystem } from './orbitals/orbital-system.ts'
export type { SpinMeasurables } from './orbitals/spin/measurables.ts'
export type { SpinOptions } from './orbitals/spin/spin.ts'
export type { SubspaceIteration } from './orbitals/subspace-iteration.ts'
export type { ModulatedPotential, MovingPotential } from './orbitals/terms/driven-potential.ts'
export type { PotentialValue } from './orbitals/terms/sampled.ts'
export type { BoxFace, OpenFaces, VolumeSource } from './orbitals/terms/sources.ts'
export type { EdgePotential, HamiltonianTerm, TermContext, TermOperator } from './orbitals/terms/term.ts'
export { type ChebyshevOptions, chebyshev } from './propagators/chebyshev.ts'
export { type CrankNicolsonOptions, crankNicolson } from './propagators/crank-nicolson.ts'
export { enforcedTimeReversal } from './propagators/enforced-time-reversal.ts'
export { type ExponentialMidpointOptions, exponentialMidpoint } from './propagators/exponential-midpoint.ts'
export { type LeapfrogOptions, leapfrog } from './propagators/leapfrog.ts'
export { type ParallelTransportOptions, parallelTransport } from './propagators/parallel-transport.ts'
export {
  type PartitionedRungeKuttaOptions,
  partitionedRungeKutta,
  type SymplecticOptions,
  symplectic,
} from './propagators/partitioned-runge-kutta.ts'
export { type RungeKuttaOptions, rungeKutta } from './propagators/runge-kutta.ts'
export { type SemiGlobalOptions, semiGlobal } from './propagators/semi-global/semi-global.ts'
export { semiImplicit } from './propagators/semi-implicit/semi-implicit.ts'
export { type SplitOperatorOptions, splitOperator } from './propagators/split-operator.ts'
