import {
  AXIS_NAMES,
  type AxisName,
  brief,
  type Energy,
  type GridData,
  optionsOf,
  type Position,
  parseOptions,
  Units,
} from '@psilux/core'
import { interpolate } from '@psilux/numerics'
import { ascending, type ColumnOptions, Columns, columnOptions, type Role, unitSystem } from './columns.ts'
import { parseCube } from './cube.ts'
import { axisList, type SpaceOptions, sizeOfLattice } from './lattice.ts'
import { refuseFile, type Source } from './source.ts'
import type { Table } from './table.ts'
import { asEnergy, sizeOf, spelled } from './written-units.ts'

/** The options of {@link readPotential}. */
export interface ReadPotentialOptions extends SpaceOptions, ColumnOptions<AxisName | 'potential'> {
  /** The unit of the potential energy, unless the file gives it. */
  readonly energyUnit?: string
  /** The axes of the columns of coordinates. Default: those that their headings name. */
  readonly along?: AxisName | readonly AxisName[]
  /** 2 for straight lines between the samples, or 4 for cubics, which suit only a smooth potential. Default: 2. */
  readonly order?: 2 | 4
  /** The potential beyond the samples. Default: a grid that reaches there is refused. */
  readonly outside?: Energy
}

/** The two sides of a step lie this share of the whole length from it, so that a node on the step gets their mean. */
const STEP = 1e-8

function lineOf(table: Table, name: AxisName, columns: number[][], hasSteps: boolean): GridData {
  const [places, values] = ascending(table, name, columns, hasSteps)
  const gap = STEP * (places[places.length - 1] - places[0])
  const coordinates = Float64Array.from(
    places,
    (at, n) => at + gap * (Number(at === places[n - 1]) - Number(at === places[n + 1])),
  )
  return { axes: [{ name, coordinates }], values: Float64Array.from(values) }
}

/** Rows in any order, which must hold each combination of the coordinates once. */
function latticeOf(table: Table, names: readonly AxisName[], columns: number[][]): GridData {
  const axes = names.map((name, d) => ({ name, coordinates: Float64Array.from(new Set(columns[d])).sort() }))
  const given = columns[names.length]
  const shape = axes.map(({ name, coordinates }) => `${coordinates.length} values of ${name}`).join(' and ')
  const incomplete = (): never =>
    table.refuse(
      undefined,
      `its ${given.length} rows do not fill a grid with ${shape}.`,
      'Give a row for each combination, and two or more values along each axis.',
    )
  if (sizeOfLattice(axes) > given.length || axes.some(({ coordinates }) => coordinates.length < 2)) incomplete()
  const indices = axes.map(({ coordinates }) => new Map(Array.from(coordinates, (at, n) => [at, n])))
  const values = new Float64Array(sizeOfLattice(axes)).fill(Number.NaN)
  given.forEach((value, row) => {
    const at = indices.reduce((offset, index, d) => offset * index.size + (index.get(columns[d][row]) as number), 0)
    if (!Number.isNaN(values[at]) && values[at] !== value)
      table.refuse(table.lines[row], 'an earlier row has another value at this point.', 'Delete one of them.')
    values[at] = value
  })
  return values.some(Number.isNaN) ? incomplete() : { axes, values }
}

function fromColumns(
  source: Source,
  options: Omit<ReadPotentialOptions, 'outside'> & { along?: AxisName[] },
): GridData {
  const file = new Columns(source, options)
  const role = (name: AxisName): Role => ({
    name,
    called: new RegExp(`^${name}$`, 'i'),
    dimensions: ['length'],
    option: ['lengthUnit', options.lengthUnit],
  })
  const names: AxisName[] = options.along ?? AXIS_NAMES.filter((name) => file.names(role(name)))
  if (names.length === 0)
    file.table.refuse(file.headings?.[0].line, 'no heading names an axis.', "Name it, as in along: 'x'.")
  const energy: Role = {
    name: 'potential',
    called: /^([vu](\([xyz, ]+\))?|potential|(potential[ _])?energy)$/i,
    dimensions: ['energy'],
    means: asEnergy,
    option: ['energyUnit', options.energyUnit],
  }
  const columns = file.read([...names.map(role), energy], options.units).map(({ values }) => values)
  return names.length === 1
    ? lineOf(file.table, names[0], columns, options.order === 2)
    : latticeOf(file.table, names, columns)
}

/** Whether a file is a Gaussian cube, by its name. */
export const isCube = (path: string): boolean => /\.cube?$/i.test(path)

function fromCube(
  source: Source,
  { units, lengthUnit, energyUnit, along, columns, decimal }: Omit<ReadPotentialOptions, 'outside'>,
): GridData {
  if (along || columns || decimal)
    refuseFile(source.name, undefined, 'a cube has no columns.', 'Leave out "along", "columns" and "decimal".')
  const valueUnit = asEnergy(spelled(energyUnit ?? '')).replace('a.u.', 'hartree')
  if (!sizeOf(valueUnit, 'energy'))
    refuseFile(
      source.name,
      undefined,
      'the unit of its energies is not known.',
      "Give it, as in energyUnit: 'hartree'.",
    )
  return parseCube(source, { units, lengthUnit, valueUnit })
}

const schemas = optionsOf((kit) => ({
  ...columnOptions(kit, [...AXIS_NAMES, 'potential']),
  units: unitSystem(kit),
  lengthUnit: kit.z.string().optional(),
  energyUnit: kit.z.string().optional(),
  along: axisList(kit).optional(),
  order: kit.z.literal([2, 4]).default(2),
  outside: kit.quantity('energy').optional(),
}))

/** Reads a potential energy on a line or a grid, as a function of position. */
export function parsePotential(source: Source, given: ReadPotentialOptions): (position: Position) => number {
  const units = new Units(given?.units ?? 'SI')
  const { outside, ...options } = parseOptions(schemas, given, units)
  const data = (isCube(source.name) ? fromCube : fromColumns)(source, options)
  const inside = interpolate(data, { order: options.order })
  const ranges = data.axes.map(({ name, coordinates }) => ({
    name,
    from: coordinates[0],
    to: coordinates[coordinates.length - 1],
  }))
  const { name: path } = source
  const potential = (position: Position): number => {
    const nearest = { ...position }
    for (const { name, from, to } of ranges) {
      nearest[name] = Math.min(Math.max(position[name], from), to)
      // The ends of a file are rounded to its digits.
      if (Math.abs(nearest[name] - position[name]) <= 1e-5 * (to - from)) continue
      if (outside !== undefined) return outside
      const problem = `it covers ${name} from ${brief(from)} to ${units.format(to, 'length')}, and not ${units.format(position[name], 'length')}.`
      refuseFile(path, undefined, problem, 'Make the grid smaller, or give the potential "outside".')
    }
    return inside(nearest)
  }
  return Object.assign(potential, { units: units.system, axes: ranges.map(({ name }) => name) })
}
