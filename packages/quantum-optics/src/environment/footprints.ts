/** How a point dipole meets a lattice. The same weights deposit its current and read its field, so the tensor is reciprocal. */
import { type Axis, DIRECTIONS, type FieldSystem, type Weights } from '@psilux/core'
import type { Engine, View } from '@psilux/kernels'
import { AxisWeights, type Footprint } from '@psilux/numerics'
import type { UnitDipole } from './emitters.ts'

/** The footprint of each component that a dipole has. */
export function footprintsOf(field: FieldSystem, { at, along }: UnitDipole): Footprint[] {
  return DIRECTIONS.filter((d) => along[d] !== 0).map((component) => ({
    component,
    along: DIRECTIONS.map((d) => {
      const axis = field.grid.axis(d)
      if (!axis) return { first: 0, weights: [1] }
      return new AxisWeights(field, axis, undefined).point(at[d], field.electricStagger(component)[d])
    }),
  }))
}

/** The weights with what lies beyond a wall brought back by its image, as runs of neighbouring indices. */
function folded(
  { first, weights }: Weights,
  { cells, direction }: Axis,
  component: number,
  field: FieldSystem,
): Weights[] {
  const walls = field.walls[direction]
  const sums = new Map<number, number>()
  for (const [n, given] of weights.entries()) {
    let [position, weight] = [first + n, given]
    if (walls[0] === 'periodic') position = ((position % cells) + cells) % cells
    while (position < 0 || position > cells) {
      const side = Number(position > 0)
      if ((walls[side] === 'electric') !== (component === direction)) weight = -weight
      position = 2 * side * cells - position
    }
    sums.set(Math.floor(position), (sums.get(Math.floor(position)) ?? 0) + weight)
  }
  const runs: { first: number; weights: number[] }[] = []
  for (const [index, weight] of [...sums].sort(([a], [b]) => a - b)) {
    const run = runs.at(-1)
    if (run && run.first + run.weights.length === index) run.weights.push(weight)
    else runs.push({ first: index, weights: [weight] })
  }
  return runs
}

/** The weights of one component of E on a box within the walls. */
export interface Patch {
  readonly component: number
  readonly weights: View
}

/** The patches whose sum of weight × E is the field along a dipole. */
export function patchesOf(field: FieldSystem, dipole: UnitDipole, engine: Engine): Patch[] {
  return footprintsOf(field, dipole).flatMap(({ component, along }) => {
    const [xs, ys, zs] = along.map((weights, d) => {
      const axis = field.grid.axis(d)
      return axis ? folded(weights, axis, component, field) : [weights]
    })
    return xs
      .flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])))
      .map((runs) => {
        const box = { lo: runs.map(({ first }) => first), hi: runs.map(({ first, weights }) => first + weights.length) }
        const weightAt = (index: readonly number[]): number =>
          runs.reduce((weight, { first, weights }, d) => weight * weights[index[d] - first], dipole.along[component])
        return { component, weights: engine.array(box, { domain: field.grid.domain }).fill(weightAt) }
      })
  })
}
