/**
 * A closed box of nodes in the scattered field, with ψ and its outward derivative on each face. Both the derivative and
 * the integral over a face are central formulas that reach R nodes, and are of order 2R or more. The integral is the
 * trapezoid rule with Euler and Maclaurin's terms at each edge, from nodes on both sides of it.
 */
import type { Grid, Units } from '@psilux/core'
import { refuse } from '@psilux/core'
import { type Box, Complex, withRange } from '@psilux/kernels'
import type { Zones } from '../incidence/zones.ts'
import type { Probe } from './phasors.ts'

/** One face. Along the normal, and along an axis that the grid lacks, it has a single node of weight 1. */
export interface Face {
  readonly normal: number
  /** −1 or 1, as the outward normal points. */
  readonly side: number
  readonly box: Box
  /** Along x, y and z. */
  readonly coordinates: readonly (readonly number[])[]
  readonly weights: readonly (readonly number[])[]
  /** The weights of the outward derivative on the nodes 1, 2, … cells further out. */
  readonly slope: readonly number[]
}

/** By reach: a first derivative's weights, and what an edge adds to the weights of the nodes inside it. */
const FORMULAS = new Map([
  [2, { slope: [2 / 3, -1 / 12], edge: [41 / 720, -11 / 1440] }],
  [3, { slope: [3 / 4, -3 / 20, 1 / 60], edge: [7843 / 120960, -211 / 15120, 191 / 120960] }],
  [
    4,
    {
      slope: [4 / 5, -1 / 5, 4 / 105, -1 / 280],
      edge: [252769 / 3628800, -68119 / 3628800, 1469 / 403200, -2497 / 7257600],
    },
  ],
])

/** The faces of the box between two nodes of each axis, whose formulas reach so many nodes. */
export function facesOf(grid: Grid, nodes: Box, reach: number): Face[] {
  const { slope, edge } = FORMULAS.get(reach) as { slope: number[]; edge: number[] }
  const step = (depth: number): number => 0.5 + Math.sign(depth) * (0.5 + (edge[Math.abs(depth) - 1] ?? 0))
  const widened = grid.box(({ direction: d }) => [nodes.lo[d] - reach, nodes.hi[d] + reach])
  return grid.axes.flatMap(({ direction: normal, spacing }) =>
    [-1, 1].map((side): Face => {
      const node = side < 0 ? nodes.lo[normal] : nodes.hi[normal] - 1
      const box = withRange(widened, normal, node, node + 1)
      const indices = box.lo.map((lo, d) => Array.from({ length: box.hi[d] - lo }, (_, n) => lo + n))
      const weight = (index: number, d: number): number => {
        const axis = d === normal ? undefined : grid.axis(d)
        return axis ? axis.spacing * (step(index - nodes.lo[d]) + step(nodes.hi[d] - 1 - index) - 1) : 1
      }
      return {
        normal,
        side,
        box,
        coordinates: indices.map((line, d) => line.map((index) => grid.axis(d)?.coordinate(index) ?? 0)),
        weights: indices.map((line, d) => line.map((index) => weight(index, d))),
        slope: slope.map((value) => value / spacing),
      }
    }),
  )
}

/** Where the two faces across an axis lie, the lower first. */
export const endsAlong = (faces: readonly Face[], direction: number): number[] =>
  faces.filter(({ normal }) => normal === direction).map(({ coordinates }) => coordinates[direction][0])

/** The surface midway through the scattered field. */
export function surfaceIn(grid: Grid, zones: readonly Zones[], units: Units): Face[] {
  const gaps = zones.map(({ free, total, transition }) => [
    total[0] - transition - free[0],
    free[1] - total[1] - transition,
  ])
  const reach = Math.min(4, Math.floor(Math.min(...gaps.flat()) / 2))
  if (reach < 2) {
    const { axis } = zones[gaps.findIndex((gap) => Math.min(...gap) < 4)]
    refuse(
      `The scattered field leaves no room for the monitor along ${axis.name}.`,
      `Leave "within" out, or keep ${units.format(4 * axis.spacing, 'length')} or more between the transition and the absorbers.`,
    )
  }
  const nodes = grid.box((axis) => {
    const { total, transition } = zones[grid.axes.indexOf(axis)]
    return [total[0] - transition - reach, total[1] + transition + reach + 1]
  })
  return facesOf(grid, nodes, reach)
}

/** ψ and its outward derivative times a length, which makes the two alike in size. */
export const probesOn = ({ box, normal, side, slope }: Face, length: number): Probe[] => [
  { box, of: (psi) => psi },
  {
    box,
    of: (psi) =>
      slope.reduce(
        (sum, weight, n) =>
          sum.plus(
            psi
              .shift(normal, n + 1)
              .minus(psi.shift(normal, -n - 1))
              .times(side * weight * length),
          ),
        new Complex(0),
      ),
  },
]
