/**
 * The attributes of the openPMD standard, version 1.1.0 (Huebl and others 2015). Arrays are stored with x fastest, as
 * ParaView needs them, so every list by axis runs backwards.
 */
import { type Dimension, exponentsOf, type GridData, type Tick, type Units } from '@psilux/core'
import { type Attributes, unitAttributes } from './sink.ts'

type Axes = GridData['axes']

const BASE_PATH = '/data/%T/'

/** The standard needs factors even where there is no physical scale. */
const factor = (units: Units, dimension: Dimension): number => (units.system === 'c=1' ? 1 : units.siFactor(dimension))

const spacingOf = (coordinates: Float64Array): number =>
  (coordinates[coordinates.length - 1] - coordinates[0]) / (coordinates.length - 1) || 1

/** Whether coordinates are evenly spaced. */
export function isEven(coordinates: Float64Array): boolean {
  const spacing = spacingOf(coordinates)
  return coordinates.every((at, n) => Math.abs(at - coordinates[0] - n * spacing) <= 1e-7 * Math.abs(spacing))
}

/** Those of the file. */
export const rootAttributes = (psiluxVersion: string): Attributes => ({
  openPMD: { ascii: '1.1.0' },
  openPMDextension: { uint32: 0 },
  basePath: { ascii: BASE_PATH },
  meshesPath: { ascii: 'meshes/' },
  iterationEncoding: { ascii: 'groupBased' },
  iterationFormat: { ascii: BASE_PATH },
  software: { ascii: 'psilux' },
  softwareVersion: { ascii: psiluxVersion },
})

/** Those of an iteration. */
export const iterationAttributes = ({ step, time }: Tick, units: Units): Attributes => ({
  time,
  dt: step > 0 ? time / step : 0,
  timeUnitSI: factor(units, 'time'),
})

/** The powers of length, mass, time, current, temperature, amount of substance and luminous intensity. */
function unitDimension(dimension: Dimension): Float64Array {
  const [length, time, energy, charge] = exponentsOf(dimension)
  return Float64Array.of(length + 2 * energy, energy, time - 2 * energy + charge, charge, 0, 0, 0)
}

/** Where the first cell begins along an axis: on a node, unless a component has no point in that cell. */
function offsetOf(lines: readonly Axes[number][], spacing: number): number {
  const firsts = lines.map(({ coordinates }) => coordinates[0])
  const node = Math.min(...lines.map(({ stagger = 0 }, n) => firsts[n] - stagger * spacing))
  return Math.max(...firsts) - node < 0.999 * spacing ? node : Math.min(...firsts)
}

/** Those of a mesh and of each of its components; undefined if these do not lie on one grid. */
export function meshAttributes(
  lattices: readonly Axes[],
  dimension: Dimension,
  units: Units,
): { readonly mesh: Attributes; readonly components: readonly Attributes[] } | undefined {
  const [axes] = lattices
  const names = (lattice: Axes): string => lattice.map(({ name }) => name).join()
  if (lattices.some((lattice) => names(lattice) !== names(axes))) return undefined
  const spacings = axes.map(({ coordinates }) => spacingOf(coordinates))
  const isCartesian = lattices.flat().every(({ coordinates }) => isEven(coordinates))
  const offsets = spacings.map((spacing, d) =>
    offsetOf(
      lattices.map((lattice) => lattice[d]),
      spacing,
    ),
  )
  const positions = lattices.map((lattice) =>
    lattice.map(({ coordinates }, d) =>
      isCartesian ? Number(((coordinates[0] - offsets[d]) / spacings[d]).toFixed(9)) + 0 : 0,
    ),
  )
  const isAlike = (lattice: Axes): boolean =>
    lattice.every(({ coordinates }, d) => Math.abs(spacingOf(coordinates) / spacings[d] - 1) < 1e-7)
  if (isCartesian && !(lattices.every(isAlike) && positions.flat().every((position) => position < 1))) return undefined
  const backwards = (numbers: readonly number[]): Float64Array => Float64Array.from(numbers).reverse()
  const mesh: Attributes = {
    geometry: { ascii: isCartesian ? 'cartesian' : 'other' },
    ...(!isCartesian && { geometryParameters: { ascii: 'uneven cells;coordinates in /frames' } }),
    dataOrder: { ascii: 'C' },
    axisLabels: { ascii: axes.map(({ name }) => name).reverse() },
    gridSpacing: backwards(spacings),
    gridGlobalOffset: backwards(offsets),
    gridUnitSI: factor(units, 'length'),
    unitDimension: unitDimension(dimension),
    // A measurement has already brought the lagging half of a leapfrog to the time of its sample.
    timeOffset: 0,
    ...(units.system === 'c=1' && {
      comment: { ascii: 'c=1 has no physical scale: every SI factor is a placeholder.' },
    }),
  }
  const { unit } = unitAttributes(units, dimension)
  const components = positions.map((position) => ({
    position: backwards(position),
    unitSI: factor(units, dimension),
    unit,
  }))
  return { mesh, components }
}
