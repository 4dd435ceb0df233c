/**
 * An exact solution on any periodic lattice, by the method of manufactured solutions. With c = 1, the potential
 *
 *     A = e g(t) cos(k·r)   answers the current   J = (e g″ + (K²e − K(K·e)) g) cos(k·r),
 *
 * where K is what the solver's declared stencil makes of k. So all of the error is that of the steps in time.
 */
import { DIRECTIONS, type FieldSystem, type Position } from '@psilux/core'
import { forEachCell } from '@psilux/kernels'
import { everywhere, type Term } from './taps.ts'

const POLARISATION = [0.5, -0.8, 1]

const sine = (time: number, power: number): number => Math.sin(time / 2) ** power

/** g, and E's course −g′. */
export const potentialCourse = (time: number): number => sine(time, 6)
export const fieldCourse = (time: number): number => -3 * sine(time, 5) * Math.cos(time / 2)

/** The distances, in cells, to which the weights of the solver's first derivative belong. */
function distancesOf(field: FieldSystem): number[] {
  const isStaggered = field.electricStagger(1)[0] !== field.magneticStagger(2)[0]
  return field.stencil.map((_, m) => m + (isStaggered ? 0.5 : 1))
}

/** The order in space of the declared stencil: the degree up to which it differentiates polynomials exactly. */
export function stencilOrder(field: FieldSystem): number {
  const distances = distancesOf(field)
  for (let order = 0; ; order += 2) {
    const terms = field.stencil.map((weight, m) => 2 * weight * distances[m] ** (order + 1))
    const miss = terms.reduce((sum, term) => sum + term, order === 0 ? -1 : 0)
    if (!(Math.abs(miss) < 1e-12 * Math.hypot(...terms))) return order
  }
}

/** One period along each axis. */
const wavevectorOf = ({ grid }: FieldSystem): number[] =>
  DIRECTIONS.map((direction) => grid.axis(direction)).map((axis) => (axis ? (2 * Math.PI) / (axis.max - axis.min) : 0))

function wave({ x, y, z }: Position, field: FieldSystem): number {
  const [kx, ky, kz] = wavevectorOf(field)
  return Math.cos(kx * x + ky * y + kz * z + 1)
}

function curlOfCurl(direction: number, field: FieldSystem): number {
  const distances = distancesOf(field)
  const lattice = wavevectorOf(field).map((k, d) => {
    const spacing = field.grid.axis(d)?.spacing ?? 1
    return field.stencil.reduce(
      (sum, weight, m) => sum + (2 * weight * Math.sin(k * distances[m] * spacing)) / spacing,
      0,
    )
  })
  return lattice.reduce(
    (sum, k, d) => sum + k * (k * POLARISATION[direction] - lattice[direction] * POLARISATION[d]),
    0,
  )
}

export const STANDING_WAVE: readonly Term[] = [
  {
    shape: (direction, position, field) => POLARISATION[direction] * wave(position, field),
    signal: (time) => 7.5 * sine(time, 4) - 9 * sine(time, 6),
  },
  {
    shape: (direction, position, field) => curlOfCurl(direction, field) * wave(position, field),
    signal: potentialCourse,
  },
]

/** A function's values on the lattices of E, in the order in which taps list them. */
export function onLattice(field: FieldSystem, shape: Term['shape']): number[] {
  const values: number[] = []
  for (const direction of DIRECTIONS) {
    const stagger = field.electricStagger(direction)
    forEachCell(everywhere(field), (index) => values.push(shape(direction, field.grid.position(index, stagger), field)))
  }
  return values
}

/** e cos(k·r), times a factor. */
export const standingWave = (field: FieldSystem, factor: number): number[] =>
  onLattice(field, STANDING_WAVE[0].shape).map((value) => factor * value)
