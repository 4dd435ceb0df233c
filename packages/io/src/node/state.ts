/** Wave functions from HDF5: frames that psilux recorded, or a plain array such as h5py writes. */
import { type AxisName, type ComplexGridData, type GridData, type Length, parseOptions, Units } from '@psilux/core'
import { unitSystem } from '../importers/columns.ts'
import { axisList, type SpaceOptions } from '../importers/lattice.ts'
import { chosenIndex, refuseFile } from '../importers/source.ts'
import { attributeOf, readingHdf5 } from './hdf5.ts'
import { plainState } from './plain-state.ts'
import { ResultFile } from './result-file.ts'

/** The options of {@link readState}. */
export interface ReadStateOptions extends SpaceOptions {
  /** The name of recorded frames, or the path of an array. Default: the only one that can be a wave function. */
  readonly name?: string
  /** Which recorded frame, counted from 0, or from −1 at the end. Default: the last. */
  readonly frame?: number
  /** The axes of a plain array, in the order of its indices. Needed where the file does not settle that. */
  readonly along?: AxisName | readonly AxisName[]
  /** The first and the last of evenly spaced points along each axis, for an array without coordinates. */
  readonly extent?: Readonly<Partial<Record<AxisName, readonly [Length, Length]>>>
}

function recordedState(
  path: string,
  result: ResultFile,
  { units, name, frame, ...rest }: ReadStateOptions,
): ComplexGridData {
  const extra = Object.entries(rest).find(([, value]) => value !== undefined)
  if (extra) refuseFile(path, undefined, 'it has its own coordinates and units.', `Leave "${extra[0]}" out.`)
  const complex = result.frames.filter(({ components, times }) => components.has('re') && times.length > 0)
  const found = complex.filter((frames) => (name ?? frames.name) === frames.name)
  if (complex.length === 0)
    refuseFile(path, undefined, 'it has no frames of a wave function.', 'Record wavefunction() with output.frames.')
  if (found.length !== 1)
    refuseFile(
      path,
      undefined,
      `its wave functions are ${complex.map((frames) => `"${frames.name}"`).join(', ')}.`,
      'Choose one with "name".',
    )
  const [frames] = found
  const scale =
    frames.system === units ? 1 : new Units(frames.system).siFactor('length') / new Units(units).siFactor('length')
  const [re, im] = ['re', 'im'].map((part): GridData => {
    const { axes, values } = frames.read(chosenIndex(path, 'frame', frame ?? -1, frames.times.length), part)
    for (let n = 0; n < values.length; n++) values[n] *= scale ** (-axes.length / 2)
    return { axes: axes.map((axis) => ({ ...axis, coordinates: axis.coordinates.map((at) => at * scale) })), values }
  })
  return { re, im }
}

/** Reads a wave function. */
export async function loadState(path: string, given: ReadStateOptions): Promise<ComplexGridData> {
  const options = parseOptions(
    (kit) => {
      const ends = kit.z.tuple([kit.quantity('length'), kit.quantity('length')]).optional()
      return {
        units: unitSystem(kit),
        lengthUnit: kit.z.string().optional(),
        name: kit.z.string().min(1).optional(),
        frame: kit.z.int().optional(),
        along: axisList(kit).optional(),
        extent: kit.object({ x: ends, y: ends, z: ends }).optional(),
      }
    },
    given,
    new Units(given?.units ?? 'SI'),
  )
  const { re, im } = await readingHdf5(path, (file) => {
    if (attributeOf(file, 'psiluxVersion') !== undefined)
      return recordedState(path, new ResultFile(file, path), options)
    if (options.frame !== undefined)
      refuseFile(path, undefined, 'psilux did not write it, so it has no frames.', 'Leave "frame" out.')
    return plainState(path, file, options)
  })
  return { re: { ...re, units: options.units }, im: { ...im, units: options.units } }
}
