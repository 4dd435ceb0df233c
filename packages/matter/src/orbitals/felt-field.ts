/**
 * E = −∂A/∂t at the end of an exchange, from the parabola through A at the ends of the last three: second order in the
 * exchange, and first order after the first one. It is always kept, so observing changes no state, and no step reads it.
 */
import type { MatterLinks, PluginContext } from '@psilux/core'
import { type Expr, kernel, type Program, total, type View } from '@psilux/kernels'

const AGES = [0, 1, 2]

export class FeltField {
  /** By direction, and then from the latest back. */
  private readonly potentials: ReadonlyMap<number, readonly View[]>
  /** The matter's step counts at which they were noted, and how many have been. */
  private readonly counts: Float64Array
  private readonly noted: Float64Array
  private readonly weights: View
  private readonly noting: Program

  constructor(links: readonly MatterLinks[], { engine, store }: PluginContext) {
    this.potentials = new Map(
      links.map(({ direction, box }) => [
        direction,
        AGES.map((age) => store.array(`A along ${direction}, ${age} exchanges ago`, box)),
      ]),
    )
    this.counts = store.numbers('steps at the last exchanges', AGES.length)
    this.noted = store.numbers('noted exchanges', 1)
    this.weights = engine.array({ lo: [0], hi: [AGES.length] })
    this.noting = engine.program(
      links.map(({ direction, box, potential }) => {
        const past = this.potentials.get(direction) as readonly View[]
        return kernel(
          box,
          past.map((values, age) => values.set(past[age - 1] ?? potential)),
        )
      }),
    )
  }

  /** Notes that the links' `potential` is that after so many steps. */
  note(count: number): void {
    const { counts, noted } = this
    if (noted[0] > 0 && count <= counts[0]) return
    this.noting.run()
    counts.copyWithin(1, 0)
    counts[0] = count
    noted[0] = Math.min(noted[0] + 1, AGES.length)
  }

  /** Drops all that has been noted. */
  forget(): void {
    this.noted[0] = 0
  }

  /** Makes {@link along} the field at the latest note. */
  update(step: number): void {
    const { counts, noted, weights } = this
    const [near, far] = [(counts[0] - counts[1]) * step, (counts[0] - counts[2]) * step]
    weights.data.fill(0)
    if (noted[0] < 2) return
    weights.data[1] = noted[0] === 2 ? 1 / near : far / (near * (far - near))
    weights.data[2] = noted[0] === 2 ? 0 : -near / (far * (far - near))
  }

  /** E along a direction. `walk` changes the view of each array on the links. */
  along(direction: number, walk: (links: View) => View): Expr {
    const past = (this.potentials.get(direction) as readonly View[]).map(walk)
    return total(AGES.slice(1).map((age) => past[age].minus(past[0]).times(this.weights.slice(0, age))))
  }
}
