import type { GridData, OptionKit, Schema, UnitSystem } from '@psilux/core'

/** What all readers of values in space take. */
export interface SpaceOptions {
  /** The simulation's unit system, since functions of position take and give bare numbers. */
  readonly units: UnitSystem
  /** The unit of the coordinates, unless the file gives it. */
  readonly lengthUnit?: string
}

/** The schema of one axis or several, as a list of their names. */
export const axisList = ({ z, list }: OptionKit): Schema<GridData['axes'][number]['name'][]> =>
  list(z.enum(['x', 'y', 'z'])).refine(
    (names) => names.length > 0 && new Set(names).size === names.length,
    'Name each axis once',
  )

/** The number of points. */
export const sizeOfLattice = (axes: GridData['axes']): number =>
  axes.reduce((size, { coordinates }) => size * coordinates.length, 1)

/** The same values, with each axis that falls turned round. */
export function rising(data: GridData): GridData {
  return data.axes.reduce(({ axes, values }, { name, coordinates }, d) => {
    if (coordinates[0] < coordinates[1]) return { axes, values }
    const { length } = coordinates
    const stride = sizeOfLattice(axes.slice(d + 1))
    return {
      axes: axes.with(d, { name, coordinates: coordinates.toReversed() }),
      values: values.map((_, n) => values[n + (length - 1 - 2 * (Math.floor(n / stride) % length)) * stride]),
    }
  }, data)
}
