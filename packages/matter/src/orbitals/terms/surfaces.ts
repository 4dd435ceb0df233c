import { blockOf, type ComplexNumber, piecesOf } from '@psilux/core'
import { forEachCell, type View } from '@psilux/kernels'
import { diagonalise } from '@psilux/numerics'
import type { Space } from '../space.ts'

/** The adiabatic states of a matrix of potentials: its eigenvectors at each node, with signs that vary smoothly. */
export class Surfaces {
  /** By surface, diabatic level, x, y and z. */
  readonly vectors: View
  /** By surface, x, y and z. */
  readonly energies: View

  constructor(
    private readonly space: Space,
    matrix: View,
  ) {
    const { components, storage, nodes, layout, context } = space
    const vectors = context.engine.array(blockOf(storage, components), layout)
    const energies = context.engine.array(storage, layout)
    const levels = Array.from({ length: components }, (_, level) => level)
    this.vectors = vectors
    this.energies = energies
    // Along each axis, the vectors at the last node that was first along all later axes.
    const guides: number[][][] = []
    for (const piece of piecesOf(nodes)) {
      const entries = levels.map((j) =>
        levels.map((k) => (matrix.box.lo.length > 3 ? matrix.slice(0, k).slice(0, j) : matrix).read(piece)),
      )
      let n = 0
      forEachCell(piece, (index) => {
        const system = diagonalise(entries.map((row) => row.map((entry): ComplexNumber => [entry[n], 0])))
        const behind = index.findLastIndex((node, direction) => node > nodes.lo[direction])
        const signed = system.vectors.map((vector, surface) => {
          const overlap = vector.reduce(
            (sum, [value], level) => sum + value * (guides[behind]?.[surface][level] ?? 1),
            0,
          )
          return vector.map(([value]) => (overlap < 0 ? -value : value))
        })
        for (let axis = Math.max(0, behind); axis < index.length; axis++) guides[axis] = signed
        for (const [surface, vector] of signed.entries()) {
          for (const level of levels) vectors.put([surface, level, ...index], vector[level])
          energies.put([surface, ...index], system.values[surface])
        }
        n++
      })
    }
  }

  /** A surface's share on each diabatic level at a node that this process holds. */
  at(surface: number, index: readonly number[]): number[] {
    const { vectors } = this
    return Array.from({ length: this.space.components }, (_, level) => vectors.at([surface, level, ...index]))
  }
}
