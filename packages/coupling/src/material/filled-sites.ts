/**
 * Carries values between a field and a filling. One stencil, the same everywhere, brings a component of A to the nodes,
 * where the atoms gather it; their currents are scattered to the nodes, and spread by the stencil's transpose. The
 * stencil is that of a point dipole, sharpened so that a smooth wave loses nothing to second order in the spacing.
 */
import { blockOf, DIRECTIONS, type FieldSystem, type LocalMedium, type Units, type Weights } from '@psilux/core'
import {
  type Box,
  boxOf,
  type Engine,
  type Expr,
  gather,
  type Kernel,
  kernel,
  scatter,
  total,
  type View,
  withRange,
} from '@psilux/kernels'
import { AxisWeights, complex, convolved, hostAt } from '@psilux/numerics'
import { type Arrangement, nodesOf, type OccupiedCell, weightsOf } from '../arrangement.ts'
import { AtomSites } from '../transfer/atom-sites.ts'
import type { Product, TransferMatrix } from '../transfer/separable.ts'
import { lackingDepolarisation, type Tensor } from './surface.ts'

/** One component of the atoms' dipoles: its latest change, and where the own field along it goes. */
export interface DipoleComponent {
  readonly component: number
  readonly change: View
  readonly own: View
}

/** Weights along one of the axes atom, x, y and z, by their distance from a node. */
interface Stencil extends Weights {
  readonly axis: number
}

/** The weights that cancel the second moment of others, which are symmetric about 0. */
function sharpening({ first, weights }: Weights): Weights {
  const variance = weights.reduce((sum, weight, n) => sum + weight * (first + n) ** 2, 0)
  return variance === 0
    ? { first: 0, weights: [1] }
    : { first: -1, weights: [-variance / 2, 1 + variance, -variance / 2] }
}

/** The points that a stencil reaches from a box. */
const grown = (box: Box, { axis, first, weights }: Stencil): Box =>
  withRange(box, axis, box.lo[axis] + first, box.hi[axis] + first + weights.length - 1)

const padded = (box: Box, { axis, weights }: Stencil): Box =>
  withRange(box, axis, box.lo[axis] - weights.length, box.hi[axis] + weights.length)

const applied = (values: View, { axis, first, weights }: Stencil, sign: 1 | -1): Expr =>
  total(weights.map((weight, n) => values.shift(axis, sign * (first + n)).times(weight)))

/** Re 1/ε of a host at an angular frequency, with ε averaged over the axes. It is kept between 0 and 1, as without poles. */
function screeningOf({ epsilon, responses, permittivity }: LocalMedium, omega: number | undefined): number {
  if (omega === undefined || responses.length === 0) return 1 / epsilon
  const [real] = complex.over(
    [DIRECTIONS.length, 0],
    DIRECTIONS.map((d) => permittivity(omega, d)).reduce(complex.plus),
  )
  return Math.max(0, Math.min(real || 0, 1))
}

export class FilledSites extends AtomSites {
  private readonly cells: readonly OccupiedCell[]
  private readonly perCell: number
  /** One point for each atom. */
  private readonly atoms: Box
  /** The box round the nodes of all cells. */
  private readonly nodes: Box
  private readonly weights: View
  private readonly lacking: readonly (Tensor | undefined)[]
  /** By the box of an array, where each atom's node lies in it. */
  private readonly positions = new Map<string, View>()

  constructor(
    field: FieldSystem,
    arrangement: Arrangement,
    private readonly hasLocalField: boolean,
    private readonly units: Units,
    engine: Engine,
  ) {
    // All atoms share one patch of the field.
    super(field, undefined, { ...arrangement, places: [[0, 0, 0]] }, engine)
    this.cells = arrangement.cells ?? []
    this.perCell = arrangement.places.length / this.cells.length
    this.atoms = boxOf(arrangement.places.length, 1, 1, 1)
    this.nodes = blockOf(nodesOf(this.cells), 1)
    this.weights = engine.array(this.atoms).write(weightsOf(arrangement))
    const readers = DIRECTIONS.map((d) => this.weightsAlong(d, field.electricStagger(d)[d]))
    this.lacking = lackingDepolarisation(this.cells, readers, field)
  }

  override reader(_: Box, component: number, derivative?: number): TransferMatrix {
    const stagger = this.field.electricStagger(component)
    const stencils = this.field.grid.axes
      .map(({ direction }): Stencil => {
        const { first, weights } = this.weightsAlong(direction, stagger[direction], direction === derivative)
        return { axis: direction + 1, first: Math.floor(first), weights }
      })
      .filter(({ weights }) => weights.length > 1)
    return {
      fieldBox: stencils.reduce(grown, this.nodes),
      sample: (field) => this.sample(field, stencils),
      deposit: (matter) => this.deposit(matter, stencils),
    }
  }

  /** Whether the atoms are to feel other than the field that they read, if their dipoles have some components. */
  hasOwnField(components: readonly number[]): boolean {
    return this.hasLocalField || this.lacking.some((tensor) => components.some((d) => tensor?.[d][d]))
  }

  /** The weights that read a component at a node, along its own direction. */
  weightsOf(direction: number): Weights {
    const { first, weights } = this.weightsAlong(direction, this.field.electricStagger(direction)[direction])
    return { first: Math.floor(first), weights }
  }

  /**
   * Cell by cell, what is to be taken from the field that the atoms read along one direction, for each unit of their
   * polarisation along another. For Lorentz's local field that is −1/3ε₀ε, the part of the macroscopic field that lies within
   * the atoms themselves. At a surface it is also minus the depolarising field that they lack.
   *
   * A dispersive host screens both by the real part of its 1/ε at the matter's `line`. With all of 1/ε(ω), the host's loss
   * would be a gain for the atoms.
   */
  ownFactors(line: () => number | undefined): (along: number, component: number) => number[] {
    const hosts = this.cells.map(({ centroid }) => hostAt(this.field, centroid))
    const omega = hosts.some(({ responses }) => responses.length > 0) ? line() : undefined
    const scales = hosts.map((host) => screeningOf(host, omega) / this.units.epsilon0)
    return (along, component) => {
      const contact = this.hasLocalField && component === along ? 1 / 3 : 0
      return scales.map((scale, cell) => scale * ((this.lacking[cell]?.[along][component] ?? 0) - contact))
    }
  }

  /** Writes that field, given the changes of all dipoles by component and the filling's highest density. */
  ownField(dipoles: readonly DipoleComponent[], density: number, line: () => number | undefined): Kernel[] {
    const { cells, perCell, engine } = this
    const [box, eachCell] = [boxOf(cells.length, perCell), boxOf(cells.length)]
    const byCell = (view: View): View =>
      view.with({ strides: [perCell * view.layout.strides[0], view.layout.strides[0]], box })
    const factorsOf = this.ownFactors(line)
    const sums = dipoles.map(() => engine.array(eachCell).arrange([0, null]))
    const felt = dipoles.map(({ component: along, own }) => {
      const parts = dipoles.map(({ component }, n) => {
        const factors = factorsOf(along, component).map(
          (factor, cell) => (factor * density * cells[cell].relativeDensity) / perCell,
        )
        return sums[n].times(engine.array(eachCell).write(factors).arrange([0, null]))
      })
      return byCell(own).set(total(parts))
    })
    const adding = dipoles.map(({ change }, n) => sums[n].sum(byCell(change)))
    return [kernel(box, adding), kernel(box, felt)]
  }

  /** The weights that read a lattice at a node, along one axis. */
  private weightsAlong(direction: number, stagger: number, isSlope = false): Weights {
    const axis = this.field.grid.axis(direction)
    if (!axis) return { first: 0, weights: [1] }
    const along = new AxisWeights(this.field, axis, undefined)
    const value = along.value(axis.min, stagger)
    return isSlope ? along.slope(axis.min, stagger) : convolved(value, sharpening(value))
  }

  private positionsIn(array: View): View {
    const key = JSON.stringify(array.layout)
    const positions =
      this.positions.get(key) ??
      this.engine
        .array(this.atoms)
        .fill(([atom]) => array.positionOf([0, ...this.cells[Math.floor(atom / this.perCell)].node]))
    this.positions.set(key, positions)
    return positions
  }

  private sample(field: View, stencils: readonly Stencil[]): Product {
    const kernels: Kernel[] = []
    let onNodes = field
    for (const [n, stencil] of stencils.entries()) {
      const box = stencils.slice(n + 1).reduce(grown, this.nodes)
      const next = this.engine.array(box)
      kernels.push(kernel(box, [next.set(applied(onNodes, stencil, 1))]))
      onNodes = next
    }
    const values = this.engine.array(this.atoms)
    return {
      kernels: [...kernels, kernel(this.atoms, [values.set(gather(onNodes, this.positionsIn(onNodes)))])],
      values,
    }
  }

  private deposit(matter: View, stencils: readonly Stencil[]): Product {
    /** An array on a box, with zeros as far beyond it as the next stencil reads. */
    const arrayOn = (box: Box, next?: Stencil): View => this.engine.array(next ? padded(box, next) : box)
    let box = this.nodes
    let values = arrayOn(box, stencils[0])
    const kernels = [
      kernel(box, [values.set(0)]),
      kernel(this.atoms, [scatter(values, this.positionsIn(values), matter.times(this.weights))]),
    ]
    for (const [n, stencil] of stencils.entries()) {
      box = grown(box, stencil)
      const next = arrayOn(box, stencils[n + 1])
      kernels.push(kernel(box, [next.set(applied(values, stencil, -1))]))
      values = next
    }
    return { kernels, values }
  }
}
