export { NO_ADDRESS_SPACE } from '@psilux/kernels'
export { type ComposeOptions, compose, composeOnTape } from './compose.ts'
export { Consensus } from './consensus.ts'
export type {
  Derivative,
  DerivativeAbsorber,
  FieldAbsorber,
  Layers,
  MaskAbsorber,
  Stretch,
  Surroundings,
} from './contracts/absorber.ts'
export { type BackAction, backAction } from './contracts/back-action.ts'
export {
  type Atoms,
  type ChargedSystem,
  chargedSystem,
  driveOf,
  type UniformDrive,
} from './contracts/charged-system.ts'
export { type Eigenproblem, type Eigensolver, eigensolverContract } from './contracts/eigensolver.ts'
export {
  type FieldContents,
  type FieldMonitor,
  type FieldPart,
  type FieldPort,
  type FieldSplitting,
  type FieldSystem,
  fieldSystem,
  type PlainMedium,
  requireInterior,
  type UniformStep,
  type Wall,
} from './contracts/field-system.ts'
export type { FreeMotion } from './contracts/free-motion.ts'
export {
  blockOf,
  type Capability,
  type Hamiltonian,
  type Interval,
  type Lacks,
  orbitalsOf,
  type SpectralBounds,
  type Splitting,
  type StiffPart,
  type StiffSplit,
} from './contracts/hamiltonian.ts'
export type { Inlet } from './contracts/inlet.ts'
export { type KineticOperator, kineticContract } from './contracts/kinetic-operator.ts'
export type {
  Account,
  EntryKind,
  Flow,
  Holdings,
  Ledger,
  LedgerEntry,
  Sampling,
  Suspicion,
} from './contracts/ledger.ts'
export type { MatterLinks, MatterMoments, MatterPort, StepInKernel } from './contracts/matter-port.ts'
export type { MatterMonitor } from './contracts/matter-system.ts'
export {
  type Level,
  type MatterSystem,
  matterSystem,
  type Omissions,
} from './contracts/matter-system.ts'
export {
  type LocalMedium,
  type MediumEquations,
  type MediumPoint,
  type MediumResponse,
  type MediumVariable,
  mediumResponseContract,
} from './contracts/medium-response.ts'
export { type Aim, type Objective, objectiveContract, type StateSpace, type Verdict } from './contracts/objective.ts'
export type { OpticalConstants } from './contracts/optical-constants.ts'
export {
  type Propagation,
  type Propagator,
  propagatorContract,
  type Stepper,
  type WaveSource,
} from './contracts/propagator.ts'
export {
  type Pulse,
  type PulseTerm,
  plainWaveform,
  polarisedTerms,
  pulseContract,
  type Span,
  type Waveform,
} from './contracts/pulse.ts'
export { checkResolution } from './contracts/resolution.ts'
export { moved, type Solid, solidContract } from './contracts/solid.ts'
export { type Current, type CurrentKind, type CurrentSource, currentSource } from './contracts/source.ts'
export type { ComplexNumber, ComplexPosition, WaveAbsorber } from './contracts/wave-absorber.ts'
export { brief, type ErrorCode, type ErrorDetails, PsiluxError, refuse, suggest } from './errors.ts'
export { AXIS_NAMES, Axis, type AxisName, DIRECTIONS, SNAP, type Weights } from './grid/axis.ts'
export type { ComplexGridData } from './grid/field.ts'
export { type Field, type GridData, gridData, type Placement, slabOf, slabsIn } from './grid/field.ts'
export { edgesAlong, facesNormalTo, Grid, type Neighbourhood, NODES, type Position, type Stagger } from './grid/grid.ts'
export { type MappedGridOptions, mappedGrid, mappedGridContract } from './grid/mapped-grid.ts'
export { type GridOptions, grid, gridContract } from './grid/uniform-grid.ts'
export { type BalanceEntry, type EnergyBalance, energyBalance, type SystemBalance } from './ledger/balance.ts'
export type { LedgerPolicy } from './ledger/books.ts'
export { definePart, type PartDefinition } from './options/define-part.ts'
export type { Direction, Extent, Place, Ranges } from './options/geometry.ts'
export {
  type Input,
  type OptionKit,
  type Output,
  optionsOf,
  parseOptions,
  resolvePart,
  type Schema,
  type Shape,
} from './options/options.ts'
export type { Part } from './options/part.ts'
export type { PluginContext } from './plugins/context.ts'
export {
  type DefineMeasurable,
  definePlugin,
  type PluginDefinition,
  type Provided,
  type Providers,
  type Services,
} from './plugins/define-plugin.ts'
export { eachAtom } from './plugins/each-atom.ts'
export type { MeasurableDefinition, MeasureContext, Meter, Packing, Preview } from './plugins/measurable.ts'
export { isMeasurable, type Measurable, type Plugin, provides, RECIPE, type Requirements } from './plugins/plugin.ts'
export { type Token, token } from './plugins/token.ts'
export { latestBalance } from './runtime.ts'
export { type Clock, type ClockOptions, roundStep, type StepWish } from './scheduler/clock.ts'
export { after, at, every, everyStep, type Schedule, scheduleContract } from './scheduler/schedules.ts'
export { catchObserverErrors } from './scheduler/stream.ts'
export { type Instant, Timetable } from './scheduler/timetable.ts'
export { emptySeries, parseSeriesOptions } from './series.ts'
export type { Progress, RunOptions, RunResult, Sample, Series, Simulation, Tick } from './simulation.ts'
export { checksum, type Fingerprint } from './state/composition.ts'
export type { Log } from './state/log.ts'
export { piecesOf } from './state/pieces.ts'
export { isPlainData } from './state/plain-data.ts'
export type { FieldOptions, Snapshot, StateOptions, Store } from './state/store.ts'
export type { StateVersions, Stored, Tape } from './state/tape.ts'
export { type Dimension, exponentsOf } from './units/dimensions.ts'
export type { Energy, Length, Quantity, Time } from './units/quantity.ts'
export { type UnitSystem, Units } from './units/units.ts'
