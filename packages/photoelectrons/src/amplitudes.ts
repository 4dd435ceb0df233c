import {
  AXIS_NAMES,
  type AxisName,
  type ComplexNumber,
  type Position,
  refuse,
  type UnitSystem,
  type Units,
} from '@psilux/core'
import { sphere } from './directions.ts'
import type { Samples } from './samples.ts'

/** Amplitudes b(p), with Σ weight × ∫|b|² dp over all axes the number of electrons, on a Cartesian grid of momenta. */
export interface GridAmplitudes {
  /** The unit system of all numbers. */
  readonly units: Units
  /** Default: the electron's. */
  readonly mass?: number
  /** One to three axes in the order x, y, z, each with ascending, evenly spaced momenta. */
  readonly axes: readonly { readonly name: AxisName; readonly coordinates: ArrayLike<number> }[]
  /** The orbitals or channels, which add incoherently. The last axis is fastest, and a weight is 1 by default. */
  readonly channels: readonly {
    readonly re: ArrayLike<number>
    readonly im: ArrayLike<number>
    readonly weight?: number
  }[]
}

/** Amplitudes b(p), normalised as on a grid, on shells of energy. The spectrum picks the directions. */
export interface ShellAmplitudes extends Pick<GridAmplitudes, 'units' | 'mass'> {
  /** The axes of space, in the order x, y, z. Default: all three. */
  readonly axes?: readonly AxisName[]
  /** Ascending and positive, at any spacing. There are no electrons below the first or above the last. */
  readonly energies: ArrayLike<number>
  /** The highest angular momentum in the amplitudes, which sets the number of directions. Default: 8. */
  readonly degree?: number
  /** Whether |b|² is the same all round z, so that one meridian is enough. */
  readonly isAxial?: boolean
  /** Is given each unit vector once, and returns b of every channel as a function of the index of an energy. */
  amplitudes(direction: Position): (shell: number) => readonly ComplexNumber[]
}

/** A spectrum as plain data. */
export interface SpectrumData {
  readonly system: UnitSystem
  readonly mass: number
  readonly axes: readonly number[]
  readonly samples: readonly Samples[]
}

function dataOf(given: GridAmplitudes | ShellAmplitudes, axes: readonly number[], samples: Samples): SpectrumData {
  if (!samples.density.every((value) => value >= 0 && value < Infinity))
    refuse('An amplitude is missing or not finite, or a weight is negative.', 'Give a finite number at every point.')
  return { system: given.units.system, mass: given.mass ?? given.units.electronMass, axes, samples: [samples] }
}

function directionsOf(names: readonly AxisName[]): number[] {
  const axes = names.map((name) => AXIS_NAMES.indexOf(name))
  if (axes.length > 0 && axes.every((axis, n) => axis > (axes[n - 1] ?? -1))) return axes
  return refuse(`A spectrum cannot have the axes [${names}].`, 'Give one to three of x, y and z, in that order.')
}

export function fromGrid(given: GridAmplitudes): SpectrumData {
  const axes = directionsOf(given.axes.map(({ name }) => name))
  const momenta = given.axes.map(({ coordinates }) => Float64Array.from(coordinates))
  for (const line of momenta) {
    const step = line[1] - line[0]
    if (!(step > 0 && line.every((value, n) => Math.abs(value - line[0] - n * step) < 1e-6 * step)))
      refuse('The momenta along an axis are not ascending and evenly spaced.', 'Give two or more that are.')
  }
  const density = new Float64Array(momenta.reduce((size, { length }) => size * length, 1))
  for (const { re, im, weight = 1 } of given.channels) {
    if (re.length !== density.length || im.length !== density.length)
      refuse(`There are ${density.length} momenta, but ${re.length} amplitudes.`, 'Give one for each.')
    for (let n = 0; n < density.length; n++) density[n] += weight * (re[n] * re[n] + im[n] * im[n])
  }
  return dataOf(given, axes, { momenta, density })
}

const polarCount = (degree: number): number => Math.max(24, 4 * Math.ceil(degree))

export const shellDirections = (axes: readonly AxisName[], degree: number): Position[] =>
  sphere(directionsOf(axes), polarCount(degree), 2 * polarCount(degree)).map(({ direction: [x, y, z] }) => ({
    x,
    y,
    z,
  }))

export function fromShells(given: ShellAmplitudes): SpectrumData {
  const { units, mass = units.electronMass, degree = 8, isAxial = false } = given
  const axes = directionsOf(given.axes ?? AXIS_NAMES)
  const shells = Float64Array.from(given.energies, (energy) => Math.sqrt(2 * mass * energy))
  if (shells.length < 2 || !shells.every((length, n) => length > (shells[n - 1] ?? 0)))
    refuse('The energies are not positive and ascending.', 'Give two or more that are.')
  const angles = polarCount(degree)
  const azimuths = isAxial ? 1 : 2 * angles
  const rays = sphere(axes, angles, azimuths)
  const density = new Float64Array(shells.length * rays.length)
  for (const [ray, { direction }] of rays.entries()) {
    const onShell = given.amplitudes({ x: direction[0], y: direction[1], z: direction[2] })
    for (let shell = 0; shell < shells.length; shell++)
      for (const [re, im] of onShell(shell)) density[shell * rays.length + ray] += re * re + im * im
  }
  return dataOf(given, axes, { shells, angles, azimuths, density })
}
