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
import { type Box, boxOf, forEachCell, sizeOf, withRange } from '@psilux/kernels'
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

/** The points of one face at which a term E_e H_h of the Poynting vector lies. */
export interface Sheet {
  readonly normal: number
  readonly e: number
  readonly h: number
  /** The coordinates of its points, along x, y and z. */
  readonly coordinates: readonly (readonly number[])[]
  /** The area of each point, signed so that area × E_e H_h is the power outwards. */
  readonly areas: Float64Array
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
  readonly sheets: readonly Sheet[]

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
        const coordinates = DIRECTIONS.map((d) =>
          Array.from(
            { length: box.hi[d] - box.lo[d] },
            (_, n) => field.grid.axis(d)?.coordinate(box.lo[d] + n + stagger[d]) ?? 0,
          ),
        )
        const sides = axes.filter(({ direction }) => direction !== normal)
        const areas = new Float64Array(sizeOf(box)).fill((2 * side - 1) * (turn === 1 ? 1 : -1))
        let n = 0
        forEachCell(box, (index) => {
          for (const { direction: d, spacing } of sides) {
            const isOnRim = stagger[d] === 0 && (index[d] === nodes.lo[d] || index[d] === nodes.hi[d] - 1)
            areas[n] *= isOnRim ? spacing / 2 : spacing
          }
          n++
        })
        return { normal, e, h, coordinates, areas, electric, magnetic }
      }),
    )
  }

  /** Visits each element, at the frequency with this number. */
  visit(frequency: number, visitor: (element: Element) => void): void {
    for (const { normal, e, h, coordinates, areas, electric, magnetic } of this.sheets) {
      const [es, hs] = [electric.read(frequency), magnetic.read(frequency)]
      let n = 0
      forEachCell(boxOf(...coordinates.map(({ length }) => length)), (index) => {
        const point = index.map((at, d) => coordinates[d][at])
        visitor({ normal, e, h, point, area: areas[n], electric: [es.re[n], es.im[n]], magnetic: [hs.re[n], hs.im[n]] })
        n++
      })
    }
  }

  /** The energy per frequency that has passed. */
  flux(frequency: number): number {
    let sum = 0
    for (const { areas, electric, magnetic } of this.sheets) {
      const [e, h] = [electric.read(frequency), magnetic.read(frequency)]
      for (let n = 0; n < areas.length; n++) sum += areas[n] * 2 * (e.re[n] * h.re[n] + e.im[n] * h.im[n])
    }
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
