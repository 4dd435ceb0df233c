/**
 * A potential far above the kinetic energy, such as a wall of 1e30, widens the spectrum beyond the reach of any
 * polynomial. So a vector with the Ritz value θ is filtered with θ + W(H − θ) in place of H, where the diagonal W ≤ 1
 * scales the high rows down. That has the same eigenvector at θ, so the levels are those of H itself.
 */
import { type Eigenproblem, piecesOf } from '@psilux/core'
import { type Box, type Engine, type Expr, expr, ifLess, sizeOf, type View } from '@psilux/kernels'

type Diagonal = NonNullable<Eigenproblem['diagonal']>

/** Heights, in widths of the rest of the spectrum. A potential that spans this much has walls. */
const WALL = 1e4
/** Rows are scaled from here on. */
const KNEE = 2
/** Above this a node is shut: ψ on it is less than 10⁻⁸ of that on its neighbours. */
const SHUT = 1e8

/** The potential above which a node is shut. */
export const shutAbove = ({ lower, rest }: Diagonal): number => lower + SHUT * (rest.upper - rest.lower)

/** How many points of a Hamiltonian's box are not shut, and the highest potential on those. */
export function openPoints(diagonal: Diagonal, box: Box): { count: number; highest: number } {
  const { values, lower } = diagonal
  const [limit, rank] = [shutAbove(diagonal), values.box.lo.length]
  const own = { lo: box.lo.slice(-rank), hi: box.hi.slice(-rank) }
  let [count, highest] = [0, lower]
  for (const piece of piecesOf(own))
    for (const value of values.read(piece)) {
      if (value > limit) continue
      count++
      highest = Math.max(highest, value)
    }
  return { count: (count * sizeOf(box)) / sizeOf(own), highest }
}

export class Walls {
  /** W at each node. */
  readonly weight: Expr
  /** The number of levels that lie between the walls. */
  readonly room: number
  private readonly knee: number
  private readonly reference: View

  /** Those of a problem, if it has any. */
  static of({ diagonal, hamiltonian }: Eigenproblem, engine: Engine): Walls | undefined {
    const hasWalls = diagonal && diagonal.upper - diagonal.lower >= WALL * (diagonal.rest.upper - diagonal.rest.lower)
    return hasWalls ? new Walls(diagonal, hamiltonian.box, engine) : undefined
  }

  private constructor(
    private readonly diagonal: Diagonal,
    box: Box,
    engine: Engine,
  ) {
    const { values, rest } = diagonal
    this.room = openPoints(diagonal, box).count
    this.knee = KNEE * (rest.upper - rest.lower)
    this.reference = engine.scalar()
    const height = values.minus(this.reference)
    this.weight = ifLess(height, this.knee, 1, expr(this.knee).over(height))
  }

  /** Suits W to vectors with Ritz values up to an energy, by default the lowest. Returns the top of the filtered spectrum. */
  fitTo(top: number = this.diagonal.lower): number {
    this.reference.data[0] = top
    return top + this.knee + Math.max(0, this.diagonal.rest.upper)
  }
}
