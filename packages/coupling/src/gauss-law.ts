import { NODES } from '@psilux/core'
import { type Engine, kernel, type View } from '@psilux/kernels'
import type { Junction } from './junction.ts'
import { Transfer } from './transfer.ts'

/** Gauss's law for a frozen background: ∇·D = ρ − ρ(0), outside the absorbers. */
export class GaussLaw {
  private readonly background: View

  /** To be made while the matter is in its initial state. */
  constructor(
    private readonly junction: Junction,
    private readonly engine: Engine,
  ) {
    const { matter, matterPort } = junction
    this.background = engine.array(matter.grid.inner())
    engine.program([kernel(this.background.box, [this.background.set(matterPort.nodeCharge)])]).run()
  }

  /** A function that measures ‖∇·D − ρ + ρ(0)‖ / ‖ρ(0)‖, with Euclidean norms. */
  meter(): () => number {
    const { engine, background } = this
    const { field, matter, matterPort, geometry, toDensity } = this.junction
    const nodes = new Transfer(
      { grid: field.grid, stagger: NODES },
      { grid: matter.grid, stagger: NODES },
      background.box,
      geometry,
      engine,
    )
    const { lo, hi } = field.interior
    const within = field.grid.box(({ direction }) => [lo[direction] + 1, hi[direction] - 1])
    const [moved, density] = [engine.array(background.box), engine.array(field.grid.points())]
    const [scale, residual] = [engine.scalar(), engine.scalar()]
    const divergence = engine.array(within)
    const miss = divergence.minus(density)
    const program = engine.program([
      ...field.chargeDensity(divergence),
      ...nodes.deposit(background, density, toDensity),
      kernel(nodes.fieldBox, [scale.sum(density.times(density))]),
      kernel(background.box, [moved.set(matterPort.nodeCharge.minus(background))]),
      ...nodes.deposit(moved, density, toDensity),
      kernel(within, [residual.sum(miss.times(miss))]),
    ])
    return () => {
      program.run()
      return Math.sqrt(residual.data[0] / scale.data[0])
    }
  }
}
