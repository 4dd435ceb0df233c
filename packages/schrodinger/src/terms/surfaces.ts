import { blockOf, type ComplexNumber, PsiluxError } from '@psilux/core'
import { forEachCell, type View } from '@psilux/kernels'
import { diagonalise } from '../eigenstates/hermitian-matrix.ts'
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
    forEachCell(nodes, (index) => {
      const entry = (j: number, k: number): ComplexNumber => [
        matrix.data[matrix.positionOf([k, j, ...index].slice(-matrix.box.lo.length))],
        0,
      ]
      const system = diagonalise(levels.map((j) => levels.map((k) => entry(j, k))))
      const behind = index.findLastIndex((node, direction) => node > nodes.lo[direction])
      for (const [surface, vector] of system.vectors.entries()) {
        const guide = behind < 0 ? levels.map(() => 1) : this.at(surface, index.with(behind, index[behind] - 1))
        const sign = vector.reduce((sum, [value], level) => sum + value * guide[level], 0) < 0 ? -1 : 1
        for (const level of levels)
          vectors.data[vectors.positionOf([surface, level, ...index])] = sign * vector[level][0]
        energies.data[energies.positionOf([surface, ...index])] = system.values[surface]
      }
    })
  }

  /** A surface's share on each diabatic level at a node. */
  at(surface: number, index: readonly number[]): number[] {
    const { vectors } = this
    return Array.from(
      { length: this.space.components },
      (_, level) => vectors.data[vectors.positionOf([surface, level, ...index])],
    )
  }
}

/** Throws unless there is such an electronic level. */
export function requireComponent({ components }: Space, level: number): void {
  if (Number.isInteger(level) && level >= 0 && level < components) return
  throw new PsiluxError({
    code: 'invalid-option',
    problem: `There is no electronic level ${level}: the potential has ${components}.`,
    remedy: 'Count them from 0, and let the potential return a matrix with one row for each.',
    value: level,
  })
}
