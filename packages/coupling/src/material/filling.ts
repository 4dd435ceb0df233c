import {
  definePart,
  type Part,
  type Position,
  type Quantity,
  refuse,
  type Solid,
  solidContract,
  type Units,
} from '@psilux/core'
import { type Geometry, geometryContract } from '../geometry.ts'
import { type DisorderOptions, disorderOptions, drawDisorder, randomParts } from './disorder.ts'
import { filledCells } from './filled-cells.ts'

/** The options of {@link filling}. */
export interface FillingOptions extends DisorderOptions {
  /** A solid such as `sphere(…)`, a function that says whether a point is filled, or several. Default: everywhere. */
  readonly inside?:
    | Part<Solid>
    | ((position: Position) => boolean)
    | readonly (Part<Solid> | ((position: Position) => boolean))[]
  /** The atoms per volume, such as `'1e25 m^-3'`, in a field of any dimension. It may be graded, and 0 in places. */
  readonly density: Quantity | ((position: Position) => Quantity)
  /** The atoms that stand for all those in a cell. Default: 1; 3 if orientations are random, and 12 if shifts are. */
  readonly perCell?: number
}

type Graded = (position: Position) => Quantity

const EVERYWHERE: Solid = {
  lo: [-Infinity, -Infinity, -Infinity],
  hi: [Infinity, Infinity, Infinity],
  isBox: true,
  distance: () => -Infinity,
}
/** More atoms than this would fill the memory before any other refusal could come. */
const MOST_ATOMS = 2e7

function densityAt(graded: Graded, [x, y, z]: readonly number[], units: Units): number {
  const density = units.value(graded({ x, y, z }), 'm^-3')
  if (density >= 0) return density
  const where = [x, y, z].map((coordinate) => units.format(coordinate, 'length')).join(', ')
  return refuse(`The density is ${units.format(density, 'm^-3')} at (${where}).`, 'Return 0 or more.')
}

/** Fills solids with matter at a density. Each node of the field gets atoms, which stand for all those in its cell. */
export const filling: (options: FillingOptions) => Part<Geometry> = definePart({
  name: 'filling',
  fills: geometryContract,
  options: (kit) => ({
    inside: kit
      .list(
        kit.either(
          (given) => typeof given === 'function',
          kit.callback<(position: Position) => boolean>(),
          kit.part(solidContract),
        ),
      )
      .default([EVERYWHERE]),
    density: kit.either(
      (given) => typeof given === 'function',
      kit.callback<Graded>(),
      kit.quantity('m^-3', 'positive'),
    ),
    perCell: kit.z.int().min(1).optional(),
    ...disorderOptions(kit),
  }),
  create({ inside, density, perCell: given, ...disorder }, units): Geometry {
    const random = randomParts(disorder)
    const perCell = given ?? (random.shifts ? 12 : random.orientation ? 3 : 1)
    if (perCell > 1 && !disorder.shifts && !disorder.orientation)
      refuse('Without disorder all atoms in a cell move alike, so "perCell" has no effect.', 'Leave it out.')
    return {
      summary: 'filling',
      populate(field, occupant) {
        const cells = filledCells(inside, field)
          .map((cell) => ({
            ...cell,
            density: typeof density === 'number' ? density : densityAt(density, cell.centroid, units),
          }))
          .filter((cell) => cell.density > 0)
        const atoms = cells.length * perCell
        if (atoms === 0) refuse('The filling covers no cell of the grid.', 'Check its position, size and density.')
        if (atoms > MOST_ATOMS)
          refuse(
            `The filling needs ${atoms} atoms, and at most ${MOST_ATOMS} fit.`,
            'Lower "perCell", coarsen the grid, or use linearResponse() in weak light.',
          )
        const places = cells.flatMap(({ node }) => new Array(perCell).fill(Object.values(field.grid.position(node))))
        const peak = cells.reduce((most, cell) => Math.max(most, cell.density), 0)
        return {
          summary: `filling of ${cells.length} cells by ${atoms} atoms, density ${typeof density === 'number' ? '' : 'up to '}${units.format(peak, 'm^-3')}`,
          places,
          resolved: false,
          cells: cells.map(({ density, ...cell }) => ({ ...cell, relativeDensity: density / peak })),
          multiplicity: (grid) => peak * grid.cellVolume,
          ...drawDisorder(disorder, places, perCell, occupant),
        }
      },
    }
  },
})
