import { blockOf, type Interval, type Position, PsiluxError } from '@psilux/core'
import { forEachCell, type Operand, type View } from '@psilux/kernels'
import { Range } from '../hamiltonians/bounds.ts'
import type { Space } from '../space.ts'
import type { Term } from './term.ts'

/** An energy, or a real symmetric matrix of them between coupled electronic levels. */
export type PotentialValue = number | readonly (readonly number[])[]

/** A number from a user's function, which must be finite. */
export function requireFinite(value: unknown, what: string, position: Position, space: Space): number {
  if (Number.isFinite(value)) return value as number
  throw new PsiluxError({
    code: 'invalid-option',
    problem: `The ${what} is ${value} at ${space.format(position)}.`,
    remedy: 'Return a finite number on every node: soften a singularity, or shift the grid off it.',
    value,
  })
}

/** A user's potential on the live nodes. */
export class Sampled {
  readonly values: View
  /** Bounds on the eigenvalues at all nodes, after Gershgorin. */
  range: Interval = { lower: 0, upper: 0 }
  readonly isMatrix: boolean

  constructor(
    private readonly space: Space,
    private readonly what: string,
    potential: (position: Position) => PotentialValue,
  ) {
    const { grid, nodes, storage, components, layout, context } = space
    this.isMatrix = Array.isArray(potential(grid.position(nodes.lo)))
    this.values = this.isMatrix ? context.engine.array(blockOf(storage, components), layout) : space.array()
    this.sample(potential)
  }

  /** The members of a term that is this potential times a factor. */
  times(factor: Operand): Pick<Term, 'potential' | 'matrix'> {
    const { values } = this
    return this.isMatrix ? { matrix: { values, factor } } : { potential: values.times(factor) }
  }

  sample(potential: (position: Position) => PotentialValue): void {
    const { space, values, what } = this
    const range = new Range()
    forEachCell(space.nodes, (index) => {
      const position = space.grid.position(index)
      const value = potential(position)
      if (this.isMatrix) this.store(value, index, position, range)
      else {
        values.put(index, requireFinite(value, what, position, space))
        range.include(value as number)
      }
    })
    this.range = { lower: range.lower, upper: range.upper }
  }

  private store(matrix: PotentialValue, index: readonly number[], position: Position, range: Range): void {
    const { space, values, what } = this
    const size = space.components
    const refuse = (problem: string): never => {
      throw new PsiluxError({
        code: 'invalid-option',
        problem: `The ${what} at ${space.format(position)} ${problem}.`,
        remedy: 'Return a real symmetric matrix of the same size as the static potential, on every node.',
      })
    }
    if (!Array.isArray(matrix) || matrix.length !== size || matrix.some((row) => row?.length !== size))
      refuse(`is not a ${size} × ${size} matrix`)
    const rows = matrix as readonly (readonly number[])[]
    for (const [j, row] of rows.entries()) {
      let radius = 0
      for (const [k, entry] of row.entries()) {
        values.put([k, j, ...index], requireFinite(entry, what, position, space))
        if (Math.abs(entry - rows[k][j]) > 1e-12 * Math.abs(entry)) refuse('is not symmetric')
        if (k !== j) radius += Math.abs(entry)
      }
      range.include(row[j], radius)
    }
  }
}
