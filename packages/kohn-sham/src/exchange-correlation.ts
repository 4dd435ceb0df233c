/**
 * The exchange–correlation potential v = ∂e/∂n − ∇·∂e/∂∇n, with gradients of eighth order. It is the exact derivative
 * of the energy on the grid (White and Bird 1994), which is therefore conserved. Spinors count as n± = (n ± |m|)/2
 * along their local magnetisation m (Kübler et al. 1988), and feel v + b·σ.
 */
import type { Axis } from '@psilux/core'
import {
  type Expr,
  expr,
  ifLess,
  type Kernel,
  kernel,
  type Statement,
  sqrt,
  total,
  type View,
  withRange,
} from '@psilux/kernels'
import type { Space } from '@psilux/matter'
import { atomicUnits } from './atomic-units.ts'
import { Dual, dual } from './dual.ts'
import type { Functional, Gas } from './functionals.ts'

/** The first derivative's weights 1, 2, … cells away. */
const WEIGHTS = [4 / 5, -1 / 5, 4 / 105, -1 / 280]
/** Added to every density, in atomic units. */
const VACUUM = 1e-24

/** What the functional gives at a point, in the simulation's units. */
export interface Response {
  readonly potential: Expr
  /** b, with as many components as the magnetisation. */
  readonly field: readonly Expr[]
}

export class ExchangeCorrelation {
  /** The energy per volume, once the kernels of {@link potential} have run. */
  readonly energy: Expr
  private readonly before: Kernel[] = []
  private readonly response: Response

  constructor(
    private readonly space: Space,
    functional: Functional,
    density: View,
    magnetisation: readonly View[],
  ) {
    const { grid, context } = space
    const { bohr, hartree } = atomicUnits(context.units)
    const hasSpin = magnetisation.length > 0
    const moment = magnetisation.map((part) => part.times(bohr ** 3))
    const size = sqrt(total(moment.map((part) => part.times(part))).plus(VACUUM ** 2))
    const all = density.times(bohr ** 3)
    const channels = (hasSpin ? [all.plus(size), all.minus(size)].map((twice) => twice.times(0.5)) : [all]).map(
      (value) => ifLess(value, 0, 0, value).plus(VACUUM),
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
      ? this.stored(channels).map((array) => grid.axes.map((axis) => slope(array, axis)))
      : []
    // The variables: each channel's density, then each one's squared gradient, then that of their sum.
    const summed = grid.axes.map((_, a) => total(gradients.map((gradient) => gradient[a])))
    const squared = (vector: readonly Expr[] | undefined, index: number): Dual =>
      vector ? Dual.variable(total(vector.map((part) => part.times(part))), index) : dual(0)
    const gases = channels.map(
      (value, n): Gas => ({ density: Dual.variable(value, n), gradient: squared(gradients[n], count + n) }),
    )
    const energy = hasSpin
      ? functional.energy({ density: gases[0].density.plus(gases[1].density), gradient: squared(summed, 4) }, gases)
      : functional.energy(gases[0])
    let potentials = channels.map((_, n) => energy.slope(n))
    if (functional.usesGradient) {
      const fluxes = gradients.map((gradient, n) =>
        gradient.map((part, a) =>
          part
            .times(energy.slope(count + n))
            .plus(summed[a].times(energy.slope(4)))
            .times(2),
        ),
      )
      const arrays = this.stored([...potentials, ...fluxes.flat()])
      potentials = potentials.map((_, n) =>
        arrays[n].minus(total(grid.axes.map((axis, a) => slope(arrays[count + 3 * n + a], axis)))),
      )
    }
    const [up, down] = potentials
    this.energy = energy.value.times(hartree / bohr ** 3)
    this.response = {
      potential: total(potentials).times(hartree / count),
      field: moment.map((part) => part.times(up.minus(down).times(expr(hartree / 2).over(size)))),
    }
  }

  /** The kernels that hand the potential of the present density to `use`. */
  potential(use: (response: Response) => Statement[]): Kernel[] {
    return [...this.before, kernel(this.space.nodes, use(this.response))]
  }

  /** Arrays that will hold some values, with a halo that is empty beyond walls and repeats along periodic axes. */
  private stored(values: readonly Expr[]): View[] {
    const { space } = this
    const { grid, nodes } = space
    const reach = WEIGHTS.length
    const arrays = values.map(() => space.context.engine.array(grid.padded(reach), space.layout))
    const copy = (direction: number, from: number, by: number): Kernel =>
      kernel(
        withRange(nodes, direction, from, from + reach),
        arrays.map((array) => array.set(array.shift(direction, by))),
      )
    this.before.push(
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
}
