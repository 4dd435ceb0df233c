import { blockOf, type Interval, type Position, refuse } from '@psilux/core'
import { forEachCell, kernel, type Operand, type View } from '@psilux/kernels'
import { Range } from '../hamiltonians/bounds.ts'
import type { Space } from '../space.ts'
import type { Term } from './term.ts'

/** An energy, or a real symmetric matrix of them between coupled electronic levels. */
export type PotentialValue = number | readonly (readonly number[])[]

/** A user's potential on the live nodes. */
export class Sampled {
  readonly values: View
  /** Bounds on the eigenvalues at all nodes, after Gershgorin. */
  range: Interval = { lower: 0, upper: 0 }
  readonly isMatrix: boolean
  /** The largest sum of a matrix's row without its diagonal, in magnitude. */
  coupling = 0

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

  /** The potential itself, or a new array of a matrix's diagonal. */
  diagonal(): View {
    const { space, values } = this
    if (!this.isMatrix) return values
    const diagonal = space.context.engine.array(space.storage, space.layout)
    const rows = Array.from({ length: space.components }, (_, row) =>
      kernel(space.nodes, [diagonal.slice(0, row).set(values.slice(0, row).slice(0, row))]),
    )
    space.context.engine.program(rows).run()
    return diagonal
  }

  sample(potential: (position: Position) => PotentialValue): void {
    const { space, values, what } = this
    const range = new Range()
    forEachCell(space.nodes, (index) => {
      const position = space.grid.position(index)
      const value = potential(position)
      if (this.isMatrix) this.store(value, index, position, range)
      else {
        values.put(index, space.finite(value, what, position))
        range.include(value as number)
      }
    })
    this.range = { lower: range.lower, upper: range.upper }
  }

  private store(matrix: PotentialValue, index: readonly number[], position: Position, range: Range): void {
    const { space, values, what } = this
    const size = space.components
    const where = (): string => `The ${what} at ${space.format(position)}`
    const remedy = 'Return a real symmetric matrix of the same size as the static potential, on every node.'
    if (!Array.isArray(matrix) || matrix.length !== size || matrix.some((row) => row?.length !== size))
      refuse(`${where()} is not a ${size} × ${size} matrix.`, remedy)
    const rows = matrix as readonly (readonly number[])[]
    for (const [j, row] of rows.entries()) {
      let radius = 0
      for (const [k, entry] of row.entries()) {
        values.put([k, j, ...index], space.finite(entry, what, position))
        if (Math.abs(entry - rows[k][j]) > 1e-12 * Math.abs(entry)) refuse(`${where()} is not symmetric.`, remedy)
        if (k !== j) radius += Math.abs(entry)
      }
      range.include(row[j], radius)
      this.coupling = Math.max(this.coupling, radius)
    }
  }
}
