/** A power that is a sum over some points of a field, and the two ways in which the ledger integrates it. */
import type { Clock, Flow, Grid, PluginContext, Timetable } from '@psilux/core'
import { abs, type Box, boxOf, type Expr, type Kernel, kernel, sizeOf, type View } from '@psilux/kernels'

/** The share of all that has flowed in and out by which a sum may be off. */
const ERROR = 0.02

/** The power per volume on some points. */
export interface Piece {
  readonly box: Box
  readonly power: Expr
}

const sumOf = (values: ArrayLike<number>): number => Array.from(values).reduce((a, b) => a + b, 0)

export const pointsOf = (pieces: readonly Piece[]): number => sumOf(pieces.map(({ box }) => sizeOf(box)))

/** Builds the function that measures a power between steps. Its functions of time are those of a timetable of one step. */
export function powerMeter(
  pieces: readonly Piece[],
  timetable: Timetable,
  grid: Grid,
  { engine }: PluginContext,
): () => number {
  const powers = engine.array(boxOf(Math.max(1, pieces.length)))
  const program = engine.program(pieces.map(({ box, power }, n) => kernel(box, [powers.slice(0, n).sum(power)])))
  return () => {
    timetable.load(1)
    program.run()
    let sum = 0
    for (let n = 0; n < pieces.length; n++) sum += powers.data[n]
    return grid.cellVolume * sum
  }
}

/** Sums that the kernels of a step add to, point by point, so that they need no reduction. */
export class RunningSums {
  /** For each piece, the energy and a second number. */
  private readonly sums: readonly (readonly [energy: View, other: View])[]

  constructor(
    name: string,
    pieces: readonly Piece[],
    private readonly grid: Grid,
    { ledger }: PluginContext,
  ) {
    const array = (label: string, box: Box): View => ledger.store.array(label, box, { domain: grid.domain })
    this.sums = pieces.map(({ box }, n) => [
      array(`${name}, piece ${n}`, box),
      array(`${name}, piece ${n}, beside`, box),
    ])
  }

  /** The kernels that add a power times a duration. The second number is all that has flowed in and out. */
  add(pieces: readonly Piece[], duration: number): Kernel[] {
    return pieces.map(({ box, power }, n) => {
      const [net, gross] = this.sums[n]
      const work = power.times(duration)
      return kernel(box, [net.add(work), gross.add(abs(work))])
    })
  }

  /** What {@link add} has added. */
  added(): Flow {
    return { value: this.total(0), uncertainty: ERROR * this.total(1) }
  }

  /** The kernels that end a step of the trapezoid rule. The second number is the last step's share. */
  integrate(pieces: readonly Piece[], { step }: Clock): Kernel[] {
    return pieces.map(({ box, power }, n) => {
      const [net, last] = this.sums[n]
      const share = power.times(step)
      return kernel(box, [net.add(share), last.set(share)])
    })
  }

  /** What {@link integrate} has found. */
  integrated(): Flow {
    return { value: this.total(0) - this.total(1) / 2 }
  }

  private total(which: 0 | 1): number {
    return this.grid.cellVolume * sumOf(this.sums.map((pair) => sumOf(pair[which].read())))
  }
}
