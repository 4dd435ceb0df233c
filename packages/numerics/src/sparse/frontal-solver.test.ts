import { expect, it } from 'vitest'
import { seededRandom } from '../functions/random.ts'
import { frontalSolver } from './frontal-solver.ts'
import { type Dissection, dissect } from './nested-dissection.ts'

/** Random couplings on a square grid, with nothing on the diagonal, so that rows must wait for their pivots. */
function gridMatrix(side: number) {
  const random = seededRandom(side)
  const [rows, columns]: number[][] = [[], []]
  for (let node = 0; node < side ** 2; node++)
    for (const other of [node - side, node - 1, node + 1, node + side])
      if (other >= 0 && other < side ** 2) {
        rows.push(node)
        columns.push(other)
      }
  return { size: side ** 2, rows, columns, values: rows.map(() => random() - 0.5) }
}

it.each([2, 6, 30])('solves a grid of side %d whose diagonal is zero', (side) => {
  const matrix = gridMatrix(side)
  const right = Float64Array.from({ length: matrix.size }, (_, n) => Math.sin(n))
  const unknown = new Float64Array(matrix.size)
  frontalSolver(matrix, dissect(matrix, Infinity) as Dissection)(right.slice(), unknown)
  for (const [n, value] of matrix.values.entries()) right[matrix.rows[n]] -= value * unknown[matrix.columns[n]]
  expect(Math.hypot(...right) / Math.hypot(...unknown)).toBeLessThan(1e-12)
})

it('a plane grid costs about the cube of its side, and gives up beyond a budget', () => {
  const [small, large] = [40, 80].map((side) => (dissect(gridMatrix(side), Infinity) as Dissection).multiplications)
  expect(large / small).toBeLessThan(11)
  expect(dissect(gridMatrix(40), small / 2)).toBeUndefined()
})
