/**
 * What a study is written with. Plugin authors also import `psilux/plugin`.
 * @module psilux
 */

export * from '@psilux/atoms'
export * from '@psilux/boundaries'
export {
  defineStudy,
  fileStorage,
  type Limits,
  type Parameter,
  type ParameterSet,
  type ParameterValues,
  type PlotDesignOptions,
  parameter,
  plotDesign,
  type RunStudyOptions,
  runStudy,
  type Study,
  type StudyContext,
} from '@psilux/cli'
export * from '@psilux/control'
export {
  type AngleOptions,
  type AngularDistribution,
  type AxisName,
  after,
  at,
  type ComplexGridData,
  type ComplexNumber,
  type ComplexPosition,
  type ComposeOptions,
  compose,
  type Dimension,
  type Energy,
  type EnergyAngleMap,
  type EnergyBand,
  type EnergyDistribution,
  type ErrorCode,
  type ErrorDetails,
  every,
  everyStep,
  firstCrossing,
  fitRingDown,
  type GridData,
  type GridOptions,
  grid,
  interpolate,
  type Length,
  type LineSpectrum,
  type MappedGridOptions,
  type Measurable,
  mappedGrid,
  type OpticalConstants,
  type Part,
  PhotoelectronSpectrum,
  type Place,
  type Plugin,
  type Position,
  type Progress,
  PsiluxError,
  type Quantity,
  type RingDown,
  type RunOptions,
  type RunResult,
  type Sample,
  type Series,
  type Simulation,
  type Spectrum,
  spectralLines,
  spectrum,
  type Tick,
  type Time,
  type UnitSystem,
  Units,
} from '@psilux/core'
export * from '@psilux/coupling'
export type {
  Cell,
  ColourScale,
  Column,
  Frames,
  Line,
  LinePlotOptions,
  MapPlotAxis,
  MapPlotOptions,
  Output,
  PlotAxis,
  PolarLine,
  PolarPlotOptions,
  Results,
  ResultValue,
  Stop,
  Summary,
  ValueMapOptions,
} from '@psilux/io'
export { type ColumnOptions, type PulseSamples, type ReadPulseOptions, readMaterial, readPulse } from '@psilux/io'
export type { BackendName } from '@psilux/kernels'
export * from '@psilux/maxwell'
export * from '@psilux/scattering'
export * from '@psilux/schrodinger'
export * from '@psilux/schwarz'
export * from '@psilux/spectroscopy'
