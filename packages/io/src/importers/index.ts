/** The readers of users' files. Each loads its parser when it is first called. */
import type { ComplexGridData, OpticalConstants, Position } from '@psilux/core'
import type { Ket, QuantumOperator } from '@psilux/matter'
import type { NumpyValue, ReadKetOptions, ReadOperatorOptions } from '../node/numpy-files.ts'
import type { ReadStateOptions } from '../node/state.ts'
import type { PlacedAtom } from './atoms.ts'
import type { Cube, ReadCubeOptions } from './cube.ts'
import type { ReadGeometryOptions } from './geometry.ts'
import type { ReadPotentialOptions } from './potential.ts'
import type { PulseSamples, ReadPulseOptions } from './pulse.ts'
import type { ReadPulseSpectrumOptions } from './pulse-spectrum.ts'
import type { Source } from './source.ts'

export type { ColumnOptions } from './columns.ts'
export type { SpaceOptions } from './lattice.ts'
export type { NoiseOptions } from './noise.ts'
export type {
  Cube,
  NumpyValue,
  PlacedAtom,
  PulseSamples,
  ReadCubeOptions,
  ReadGeometryOptions,
  ReadKetOptions,
  ReadOperatorOptions,
  ReadPotentialOptions,
  ReadPulseOptions,
  ReadPulseSpectrumOptions,
  ReadStateOptions,
}

const text = async (path: string, mostMebibytes: number): Promise<Source> =>
  (await import('../node/source-file.ts')).readSource(path, mostMebibytes)

/** Reads a material from a YAML record of the refractiveindex.info database, of up to 8 MiB. `fitMedium` makes a medium of it. */
export async function readMaterial(path: string): Promise<OpticalConstants> {
  return (await import('./refractive-index.ts')).parseRefractiveIndex(await text(path, 8))
}

/** Reads a field in time from CSV or column text of up to 32 MiB: `sampledPulse(await readPulse('pulse.csv'))`. */
export async function readPulse(path: string, options?: ReadPulseOptions): Promise<PulseSamples> {
  return (await import('./pulse.ts')).parsePulse(await text(path, 32), options)
}

/** Makes a field in time, for `sampledPulse`, of a spectrum and its phase in CSV or column text of up to 32 MiB. */
export async function readPulseSpectrum(path: string, options: ReadPulseSpectrumOptions): Promise<PulseSamples> {
  return (await import('./pulse-spectrum.ts')).parsePulseSpectrum(await text(path, 32), options)
}

/** Reads a `potential` from CSV or column text of up to 32 MiB, or from a Gaussian `.cube` of up to 256 MiB. */
export async function readPotential(
  path: string,
  options: ReadPotentialOptions,
): Promise<(position: Position) => number> {
  const { isCube, parsePotential } = await import('./potential.ts')
  return parsePotential(await text(path, isCube(path) ? 256 : 32), options)
}

/** Reads the `ions` of `kohnSham` from an XYZ file of up to 32 MiB. */
export async function readGeometry(path: string, options?: ReadGeometryOptions): Promise<PlacedAtom[]> {
  return (await import('./geometry.ts')).parseGeometry(await text(path, 32), options)
}

/** Reads a Gaussian cube of up to 256 MiB. `interpolate` makes a function of position of it. */
export async function readCube(path: string, options: ReadCubeOptions): Promise<Cube> {
  return (await import('./cube.ts')).parseCube(await text(path, 256), options)
}

/** Reads a wave function from a run's `data.h5`, or from a plain HDF5 file. `interpolate` makes an initial state of it. */
export async function readState(path: string, options: ReadStateOptions): Promise<ComplexGridData> {
  return (await import('../node/state.ts')).loadState(path, options)
}

/** Reads a square matrix from NumPy's `.npy` or `.npz`, or from SciPy's sparse `.npz`, of up to 1 GiB. */
export async function readOperator(path: string, options?: ReadOperatorOptions): Promise<QuantumOperator> {
  return (await import('../node/numpy-files.ts')).loadOperator(path, options)
}

/** Reads a state vector from NumPy's `.npy` or `.npz`, of up to 1 GiB. It is not normalised for you. */
export async function readKet(path: string, options?: ReadKetOptions): Promise<Ket> {
  return (await import('../node/numpy-files.ts')).loadKet(path, options)
}

/**
 * Writes an operator, a ket or a list of numbers to a `.npy` file, or several by name to a `.npz`. An operator alone in a
 * `.npz` is written as SciPy's sparse matrix. A file of that name is replaced.
 */
export async function writeNumpy(
  path: string,
  contents: NumpyValue | Readonly<Record<string, NumpyValue>>,
): Promise<void> {
  return (await import('../node/numpy-files.ts')).saveNumpy(path, contents)
}
