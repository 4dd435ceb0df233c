import { brief, refuse } from '../errors.ts'
import { definePart } from '../options/define-part.ts'
import type { Part } from '../options/part.ts'
import { type Token, token } from '../plugins/token.ts'
import type { Length } from '../units/quantity.ts'
import type { Units } from '../units/units.ts'
import { AXIS_NAMES, Axis, DIRECTIONS } from './axis.ts'
import { Grid } from './grid.ts'

/** The contract of a grid. */
export const gridContract: Token<Grid> = token('grid', "grid({ x: ['-1 nm', '1 nm'], spacing: '0.1 nm' })")

/** Give two of the three: ranges, cells and spacing. Without ranges the grid is centred on the origin. */
export interface GridOptions {
  /** The coordinates of the two walls. The grid has just the axes that are given a range. */
  readonly x?: readonly [Length, Length]
  /** The same along y. */
  readonly y?: readonly [Length, Length]
  /** The same along z. */
  readonly z?: readonly [Length, Length]
  /** The number of cells, for all axes or for each. Without ranges, a list's length picks the axes x, xy or xyz. */
  readonly cells?: number | readonly number[]
  /** The size of a cell, for all axes or for each. */
  readonly spacing?: Length | readonly Length[]
}

function spanning(
  direction: number,
  [min, max]: readonly number[],
  given: { cells?: number; spacing?: number },
  units: Units,
): Axis {
  const name = AXIS_NAMES[direction]
  if (!(max > min)) refuse(`The range along ${name} is empty.`, 'Give the lower wall first.')
  const exact = given.cells ?? (max - min) / (given.spacing as number)
  const cells = Math.max(2, Math.round(exact))
  if (Math.abs(exact - cells) > 1e-6) {
    refuse(
      `The range along ${name} is ${brief(exact, 9)} cells long, where a whole number from 2 is needed.`,
      `Use a spacing of ${units.format((max - min) / cells, 'length')} by giving cells: ${cells}, or change the range.`,
    )
  }
  return new Axis(direction, cells, (max - min) / cells, min)
}

/** A uniform grid along one, two or three axes. */
export const grid: (options: GridOptions) => Part<Grid> = definePart({
  name: 'grid',
  fills: gridContract,
  options: ({ z, quantity, list }) => {
    const range = z
      .tuple([quantity('length'), quantity('length')])
      .readonly()
      .optional()
    return {
      x: range,
      y: range,
      z: range,
      cells: list(z.int().min(2)).optional(),
      spacing: list(quantity('length', 'positive')).optional(),
    }
  },
  create({ x, y, z, cells, spacing }, units) {
    const ranges = [x, y, z]
    const ranged = DIRECTIONS.filter((direction) => ranges[direction])
    if ([ranged.length > 0, cells, spacing].filter(Boolean).length !== 2) {
      refuse(
        'A grid takes exactly two of: ranges, cells and spacing.',
        "For example, grid({ x: ['-1 nm', '1 nm'], cells: 20 }).",
      )
    }
    const lists = [cells, spacing].filter((values) => values !== undefined)
    const directions = ranged.length > 0 ? ranged : DIRECTIONS.slice(0, Math.max(...lists.map(({ length }) => length)))
    const misfit = lists.find(({ length }) => length === 0 || (length !== 1 && length !== directions.length))
    if (misfit)
      refuse(
        `A list of ${misfit.length} values does not fit the grid's axes.`,
        'Give one value, or one for each of up to three axes.',
      )
    const axes = directions.map((direction, n) => {
      const [count, size] = [cells, spacing].map((values) => values?.[n] ?? values?.[0])
      const range = ranges[direction]
      if (range) return spanning(direction, range, { cells: count, spacing: size }, units)
      return new Axis(direction, count as number, size as number, (-(count as number) * (size as number)) / 2)
    })
    return new Grid(axes, units)
  },
})
