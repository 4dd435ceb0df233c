/**
 * The points on which a wave function lives. Where a node's share w of the axis is not the mean spacing, as on a mapped
 * grid or a Neumann wall, arrays hold √w ψ. Every Hamiltonian is then Hermitian in the plain inner product.
 */
import {
  AXIS_NAMES,
  type Axis,
  blockOf,
  type ComplexGridData,
  type ComplexNumber,
  DIRECTIONS,
  type Grid,
  orbitalsOf,
  type PluginContext,
  type Position,
  refuse,
} from '@psilux/core'
import {
  type ArrayOptions,
  type Box,
  boxOf,
  Complex,
  type ComplexView,
  type Expr,
  expr,
  forEachCell,
  type Kernel,
  kernel,
  sizeOf,
  total,
  View,
  withRange,
} from '@psilux/kernels'
import { stationaryState } from '../eigenstates/stationary-state.ts'
import { profile } from './observables/grid-sum.ts'
import { COMPONENT, type OrbitalSpace, type WaveWall } from './orbital-space.ts'
import { spinDensity, spinorBox } from './spin/spinors.ts'

export { COMPONENT, type WaveWall }

/** What a space is made of. */
export interface SpaceSettings {
  readonly grid: Grid
  /** For each of x, y and z. */
  readonly walls: readonly WaveWall[]
  /** How many cells the kinetic operator reaches. */
  readonly reach: number
  /** The number of coupled electronic levels. */
  readonly components: number
  /** The number of particles in each orbital. */
  readonly occupations: readonly number[]
}

/** From this many nodes a density is summed over a few orbitals at a time, so that threads can share the nodes. */
const [LARGE_FROM, AT_ONCE] = [32_768, 4]

/** The nodes of an axis on which ψ may be nonzero. */
export const rangeOf = ({ cells }: Axis, walls: WaveWall): [number, number] => [
  walls === 'dirichlet' ? 1 : 0,
  walls === 'neumann' ? cells + 1 : cells,
]

export class Space implements OrbitalSpace {
  readonly grid: Grid
  readonly components: number
  readonly nodes: Box
  readonly padded: Box
  /** {@link nodes} and {@link padded} for each electronic level. */
  readonly box: Box
  readonly storage: Box
  readonly layout: ArrayOptions
  readonly occupation: Expr

  constructor(
    private readonly settings: SpaceSettings,
    readonly context: PluginContext,
  ) {
    const { grid, reach, components, occupations } = settings
    this.grid = grid
    this.components = components
    this.nodes = grid.box((axis) => rangeOf(axis, this.walls(axis)))
    this.padded = grid.box((axis) => {
      const halo = Math.max(0, this.walls(axis) === 'dirichlet' ? reach - 1 : reach)
      return [-halo, axis.cells + 1 + halo]
    })
    this.box = blockOf(this.nodes, components)
    this.storage = blockOf(this.padded, components)
    this.layout = { alignAt: grid.axis(2) && this.nodes.lo[2], domain: grid.domain }
    this.occupation = occupations.every((value) => value === occupations[0])
      ? expr(occupations[0])
      : context.engine
          .array(boxOf(occupations.length))
          .fill(([orbital]) => occupations[orbital])
          .arrange([0, null, null, null, null])
    const short = grid.axes.find(({ cells }) => cells < reach)
    if (short)
      refuse(
        `The stencil reaches ${reach} cells, and the grid has ${short.cells} along ${short.name}.`,
        'Take more cells, or a lower order.',
      )
  }

  walls({ direction }: Axis): WaveWall {
    return this.settings.walls[direction]
  }

  blockBox(psi: ComplexView): Box {
    return blockOf(this.box, orbitalsOf(psi))
  }

  block(orbitals: number): ComplexView {
    return this.context.engine.complexArray(blockOf(this.storage, orbitals), this.layout)
  }

  array(): View {
    return this.context.engine.array(this.padded, this.layout)
  }

  sample(what: string, value: (position: Position) => number): View {
    const values = this.array()
    forEachCell(this.nodes, (index) => {
      const position = this.grid.position(index)
      values.put(index, this.finite(value(position), what, position))
    })
    return values
  }

  axis(direction: number): Axis {
    const axis = this.grid.axis(direction)
    if (axis) return axis
    const remedy = `Choose among ${this.grid.axes.map(({ name }) => name).join(', ')}.`
    return refuse(`The grid has no axis ${AXIS_NAMES[direction]}.`, remedy)
  }

  share(axis: Axis, index: number): number {
    const onWall = this.walls(axis) !== 'periodic' && (index <= 0 || index >= axis.cells)
    if (axis.isUniform) return onWall ? 0.5 : 1
    const [from, to] = [index - 1, index + 1].map((node) => axis.coordinate(Math.min(Math.max(node, 0), axis.cells)))
    return (to - from) / (2 * axis.spacing) || 1
  }

  shareAt(index: readonly number[]): number {
    return this.grid.axes.reduce((product, axis) => product * this.share(axis, index[axis.direction]), 1)
  }

  line({ direction }: Axis, value: (index: number) => number = () => 0): View {
    return this.context.engine
      .array({ lo: [this.padded.lo[direction]], hi: [this.padded.hi[direction]] })
      .fill(([index]) => value(index))
      .arrange(DIRECTIONS.map((d) => (d === direction ? 0 : null)))
  }

  /** Fixed coefficients along an axis. A part that is the same on all live nodes becomes a constant. */
  coefficients(axis: Axis, value: (index: number) => ComplexNumber): Complex {
    const [lo, hi] = rangeOf(axis, this.walls(axis))
    const values = Array.from({ length: hi - lo }, (_, n) => value(lo + n))
    const [re, im] = [0, 1].map((part) =>
      values.every((entry) => entry[part] === values[0][part])
        ? values[0][part]
        : this.line(axis, (index) => values[index - lo]?.[part] ?? 0),
    )
    return new Complex(re, im)
  }

  coordinate(direction: number): View {
    const axis = this.axis(direction)
    return this.line(axis, (index) => axis.coordinate(index))
  }

  wrap(array: ComplexView, box: Box): Kernel[] {
    const { reach } = this.settings
    const lead = box.lo.length - 3
    return this.grid.axes
      .filter((axis) => this.walls(axis) === 'periodic')
      .flatMap(({ direction, cells }) => [
        kernel(withRange(box, lead + direction, -reach, 0), array.set(array.shift(direction - 3, cells))),
        kernel(withRange(box, lead + direction, cells, cells + reach), array.set(array.shift(direction - 3, -cells))),
      ])
  }

  /** The weights of the orbitals need not be their occupations: they are a number, or an array by orbital. */
  density(psi: ComplexView, [density, ...magnetisation]: readonly View[], weight: Expr = this.occupation): Kernel[] {
    const { nodes, components } = this
    const perVolume = (of: Expr): Expr =>
      this.grid.axes.reduce(
        (product, axis) => product.times(this.coefficients(axis, (node) => [1 / this.share(axis, node), 0]).re),
        of,
      )
    const spins = magnetisation.map((part, d) => part.sum(spinDensity(psi)[d].times(perVolume(weight))))
    const spinors = spins.length > 0 ? [kernel(spinorBox(this, orbitalsOf(psi)), spins)] : []
    if (sizeOf(nodes) < LARGE_FROM)
      return [kernel(this.blockBox(psi), [density.sum(psi.abs2().times(perVolume(weight)))]), ...spinors]
    const shares = Array.from({ length: orbitalsOf(psi) * components }, (_, n) => {
      const orbital = Math.floor(n / components)
      const own = weight instanceof View ? weight.slice(0, orbital).slice(0, 0) : weight
      return psi
        .map((part) => part.slice(0, orbital).slice(0, n % components))
        .abs2()
        .times(perVolume(own))
    })
    const sums = Array.from({ length: Math.ceil(shares.length / AT_ONCE) }, (_, n) =>
      kernel(nodes, [density.set(total([n > 0 ? density : 0, ...shares.slice(n * AT_ONCE, (n + 1) * AT_ONCE)]))]),
    )
    return [...sums, ...spinors]
  }

  normalise({ re, im }: ComplexView): void {
    stationaryState([re, im], { box: this.box, weight: this.grid.cellVolume }, this.context.engine)
  }

  valuesOf(state: ComplexView, component: number): () => ComplexGridData {
    this.requireComponent(component)
    const [re, im] = [state.re, state.im].map((part) =>
      profile(this, part.slice(0, component), this.nodes, { power: 0.5 }),
    )
    return () => ({ re: re(), im: im() })
  }

  /** Throws unless there is such an electronic level. */
  requireComponent(level: number): void {
    const { components } = this
    if (Number.isInteger(level) && level >= 0 && level < components) return
    refuse(
      `There is no electronic level ${level}: the potential has ${components}.`,
      'Count them from 0, and let the potential return a matrix with one row for each.',
      'invalid-option',
      { value: level },
    )
  }

  finite(value: unknown, what: string, position: Position): number {
    if (Number.isFinite(value)) return value as number
    return refuse(
      `The ${what} is ${value} at ${this.format(position)}.`,
      'Return a finite number on every node: soften a singularity, or shift the grid off it.',
      'invalid-option',
      { value },
    )
  }

  /** A position, for messages. */
  format(position: Position): string {
    const { units } = this.context
    return this.grid.axes.map(({ name }) => `${name} = ${units.format(position[name], 'length')}`).join(', ')
  }
}
