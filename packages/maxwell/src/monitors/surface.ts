/**
 * The tangential fields on planes of nodes, by frequency. Each pair in (E×H)·n shares its points within the plane, and H is
 * interpolated across it. On the second-order Yee lattice this flux is conserved exactly.
 */
import {
  AXIS_NAMES,
  type Axis,
  brief,
  type ComplexNumber,
  DIRECTIONS,
  type FieldSystem,
  type Ranges,
  refuse,
} from '@psilux/core'
import { type Box, forEachCell, withRange } from '@psilux/kernels'
import { dot } from '@psilux/numerics'
import type { Vector } from '../geometry/vectors.ts'
import { requireClear } from '../lattice/footprint.ts'
import type { RunningTransform, Sums } from './running-transform.ts'

/** The weights that take a component to a node, by the shift of its index. */
export function acrossNode({ stencil }: FieldSystem, stagger: number): { by: number; weight: number }[] {
  const weights = stagger === 0 ? [1] : stencil.length === 1 ? [1 / 2, 1 / 2] : [-1 / 16, 9 / 16, 9 / 16, -1 / 16]
  return weights.map((weight, n) => ({ by: n - Math.floor(weights.length / 2), weight }))
}

/** One term E_e H_h of the Poynting vector along a normal, at a point. */
export interface Element {
  readonly normal: number
  readonly e: number
  readonly h: number
  readonly point: Vector
  /** Its area, signed so that area × E_e H_h is the power outwards. */
  readonly area: number
  readonly electric: ComplexNumber
  readonly magnetic: ComplexNumber
}

interface Sheet {
  readonly normal: number
  readonly e: number
  readonly h: number
  readonly sign: number
  readonly electric: Sums
  readonly magnetic: Sums
}

/** The nodes nearest to some ranges. Along an axis that is left out, all outside the absorbers. */
export function nodesOf(field: FieldSystem, ranges: Ranges): Box {
  const { grid, interior } = field
  const ends = (axis: Axis): readonly [number, number] =>
    ranges[axis.direction] ?? [
      axis.coordinate(interior.lo[axis.direction]),
      axis.coordinate(interior.hi[axis.direction] - 1),
    ]
  requireClear(
    field,
    DIRECTIONS.map((d) => {
      const axis = grid.axis(d)
      return axis ? ends(axis) : ranges[d]
    }),
    'The monitor',
  )
  return grid.box((axis) => {
    const [from, to] = ends(axis)
    const [lo, hi] = [from, to].map((end) => Math.round(axis.indexAt(end)))
    if (lo === hi && from < to)
      refuse(`The monitor's range along ${axis.name} is under one cell.`, 'Widen it, or give one coordinate.')
    return [lo, hi + 1]
  })
}

/** Twice the real part of a b*: with transforms of E and H, the energy per area and frequency. */
export const spectralPower = (a: ComplexNumber, b: ComplexNumber): number => 2 * dot(a, b)

export class Surface {
  private readonly sheets: readonly Sheet[]

  /** A plane, if the nodes are flat along one axis, with its normal along that axis. Otherwise a box's outward faces. */
  constructor(
    private readonly field: FieldSystem,
    readonly nodes: Box,
    transform: RunningTransform,
  ) {
    const { axes } = field.grid
    const flat = axes.filter(({ direction }) => nodes.hi[direction] - nodes.lo[direction] === 1)
    if (flat.length > 1)
      refuse('The monitor has no area.', 'Give one coordinate at most, and ranges for the other axes.')
    const faces =
      flat.length === 1
        ? [{ normal: flat[0].direction, side: 1 }]
        : axes.flatMap(({ direction }) => [0, 1].map((side) => ({ normal: direction, side })))
    this.sheets = faces.flatMap(({ normal, side }) =>
      [1, 2].map((turn) => {
        const [e, h] = [(normal + turn) % 3, (normal + 3 - turn) % 3]
        const stagger = field.electricStagger(e)
        const node = side === 0 ? nodes.lo[normal] : nodes.hi[normal] - 1
        const box = withRange(
          field.grid.box(({ direction: d }) => [nodes.lo[d], nodes.hi[d] - 2 * stagger[d]]),
          normal,
          node,
          node + 1,
        )
        const [electric, magnetic] = [`E${AXIS_NAMES[e]}`, `H${AXIS_NAMES[h]}`].map((name) =>
          transform.component(
            `${name} on ${'-+'[side]}${AXIS_NAMES[normal]}`,
            name,
            box,
            normal,
            acrossNode(field, field.placement(name).stagger[normal]),
          ),
        )
        return { normal, e, h, sign: (2 * side - 1) * (turn === 1 ? 1 : -1), electric, magnetic }
      }),
    )
  }

  /** Visits each element, at the frequency with this number. */
  visit(frequency: number, visitor: (element: Element) => void): void {
    const { field, nodes } = this
    const { grid } = field
    for (const { normal, e, h, sign, electric, magnetic } of this.sheets) {
      const stagger = field.electricStagger(e)
      const sides = grid.axes.filter(({ direction }) => direction !== normal)
      const [es, hs] = [electric.read(frequency), magnetic.read(frequency)]
      let n = 0
      forEachCell(electric.box, (index) => {
        let area = sign
        for (const { direction: d, spacing } of sides)
          area *= stagger[d] === 0 && (index[d] === nodes.lo[d] || index[d] === nodes.hi[d] - 1) ? spacing / 2 : spacing
        const { x, y, z } = grid.position(index, stagger)
        visitor({
          normal,
          e,
          h,
          point: [x, y, z],
          area,
          electric: es[n],
          magnetic: hs[n++],
        })
      })
    }
  }

  /** The energy per frequency that has passed. */
  flux(frequency: number): number {
    let sum = 0
    this.visit(frequency, ({ area, electric, magnetic }) => {
      sum += area * spectralPower(electric, magnetic)
    })
    return sum
  }

  toString(): string {
    const { nodes, field } = this
    return field.grid.axes
      .map(
        (axis) =>
          `${axis.name} = ${[...new Set([nodes.lo[axis.direction], nodes.hi[axis.direction] - 1])].map((node) => brief(axis.coordinate(node))).join(' to ')}`,
      )
      .join(', ')
  }
}
