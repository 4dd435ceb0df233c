import { type Grid, type PluginContext, type Position, PsiluxError, type SpectralBounds } from '@psilux/core'
import type { View } from '@psilux/kernels'

/** A potential energy on a grid's inner nodes, and its range. */
export interface PotentialEnergy extends SpectralBounds {
  readonly values: View
}

/** A position, for messages. */
export function formatPosition(grid: Grid, position: Position, { units }: PluginContext): string {
  return grid.axes.map(({ name }) => `${name} = ${units.format(position[name], 'length')}`).join(', ')
}

/** Samples a user's potential, which must be finite on every node. */
export function samplePotential(
  grid: Grid,
  potential: (position: Position) => number,
  context: PluginContext,
): PotentialEnergy {
  let [lower, upper] = [Infinity, -Infinity]
  const values = context.engine.array(grid.padded(1), { alignAt: 1 }).fill((index) => {
    const position = grid.position(index)
    const value = potential(position)
    if (!Number.isFinite(value)) {
      throw new PsiluxError({
        code: 'invalid-option',
        problem: `The potential is ${value} at ${formatPosition(grid, position, context)}.`,
        remedy: 'Return a finite number on every node: soften a singularity, or shift the grid off it.',
        value,
      })
    }
    lower = Math.min(lower, value)
    upper = Math.max(upper, value)
    return value
  }, grid.inner())
  return { values, lower, upper }
}
