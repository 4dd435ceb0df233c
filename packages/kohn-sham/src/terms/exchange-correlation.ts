/**
 * The exchange–correlation potential v = ∂e/∂n − ∇·∂e/∂∇n, with gradients of eighth order. It is the exact derivative
 * of the energy on the grid (White and Bird 1994), which is therefore conserved. Spinors count as n± = (n ± |m|)/2
 * along their local magnetisation m (Kübler et al. 1988), and feel v + b·σ.
 */
import type { Axis } from '@psilux/core'
import { type Expr, expr, ifLess, type Kernel, kernel, sqrt, total, type View, withRange } from '@psilux/kernels'
import type { OrbitalSpace } from '@psilux/matter'
import { atomicUnits } from '../atomic-units.ts'
import { Dual, dual } from '../dual.ts'
import type { Gas } from '../functionals.ts'
import type { LocalTermOf } from './term.ts'

/** The first derivative's weights 1, 2, … cells away. */
const WEIGHTS = [4 / 5, -1 / 5, 4 / 105, -1 / 280]
/** Added to every density, in atomic units. */
const VACUUM = 1e-24
/** The variable that is the squared gradient of both spins together, after their densities and their own gradients. */
const TOTAL_GRADIENT = 4

/** Arrays that will hold some values, with a halo that is empty beyond walls and repeats along periodic axes. */
function stored(space: OrbitalSpace, values: readonly Expr[], update: Kernel[]): View[] {
  const { grid, nodes } = space
  const reach = WEIGHTS.length
  const arrays = values.map(() => space.context.engine.array(grid.padded(reach), space.layout))
  const copy = (direction: number, from: number, by: number): Kernel =>
    kernel(
      withRange(nodes, direction, from, from + reach),
      arrays.map((array) => array.set(array.shift(direction, by))),
    )
  update.push(
    kernel(
      nodes,
      arrays.map((array, n) => array.set(values[n])),
    ),
    ...grid.axes
      .filter((axis) => space.walls(axis) === 'periodic')
      .flatMap(({ direction, cells }) => [copy(direction, -reach, cells), copy(direction, cells, -cells)]),
  )
  return arrays
}

export const exchangeCorrelation: LocalTermOf = ({ space, functional }, { densities: [density, ...magnetisation] }) => {
  const update: Kernel[] = []
  const { grid, context } = space
  const { bohr, hartree } = atomicUnits(context.units)
  const hasSpin = magnetisation.length > 0
  const moment = magnetisation.map((part) => part.times(bohr ** 3))
  const size = sqrt(total(moment.map((part) => part.times(part))).plus(VACUUM ** 2))
  const all = density.times(bohr ** 3)
  const channels = (hasSpin ? [all.plus(size), all.minus(size)].map((twice) => twice.times(0.5)) : [all]).map((value) =>
    ifLess(value, 0, 0, value).plus(VACUUM),
  )
  const slope = (array: View, { direction, spacing }: Axis): Expr =>
    total(
      WEIGHTS.map((weight, n) =>
        array
          .shift(direction, n + 1)
          .minus(array.shift(direction, -n - 1))
          .times((weight * bohr) / spacing),
      ),
    )
  const count = channels.length
  const gradients = functional.usesGradient
    ? stored(space, channels, update).map((array) => grid.axes.map((axis) => slope(array, axis)))
    : []
  // The variables: each channel's density, then each one's squared gradient, then that of their sum.
  const summed = grid.axes.map((_, a) => total(gradients.map((gradient) => gradient[a])))
  const squared = (vector: readonly Expr[] | undefined, index: number): Dual =>
    vector ? Dual.variable(total(vector.map((part) => part.times(part))), index) : dual(0)
  const gases = channels.map(
    (value, n): Gas => ({ density: Dual.variable(value, n), gradient: squared(gradients[n], count + n) }),
  )
  const energy = hasSpin
    ? functional.energy(
        { density: gases[0].density.plus(gases[1].density), gradient: squared(summed, TOTAL_GRADIENT) },
        gases,
      )
    : functional.energy(gases[0])
  let potentials = channels.map((_, n) => energy.slope(n))
  if (functional.usesGradient) {
    const fluxes = gradients.map((gradient, n) =>
      gradient.map((part, a) =>
        part
          .times(energy.slope(count + n))
          .plus(summed[a].times(energy.slope(TOTAL_GRADIENT)))
          .times(2),
      ),
    )
    const arrays = stored(space, [...potentials, ...fluxes.flat()], update)
    const [local, flux] = [arrays.splice(0, count), fluxes.map(({ length }) => arrays.splice(0, length))]
    potentials = local.map((value, n) => value.minus(total(grid.axes.map((axis, a) => slope(flux[n][a], axis)))))
  }
  const [up, down] = potentials
  return {
    part: 'exchangeCorrelation',
    update,
    potential: total(potentials).times(hartree / count),
    spinField: moment.map((part) => part.times(up.minus(down).times(expr(hartree / 2).over(size)))),
    energyDensity: energy.value.times(hartree / bohr ** 3),
  }
}
