import type { Clock, CurrentSource, FieldPort, PluginContext } from '@psilux/core'
import { type Box, boxOf, type Expr, type Kernel, kernel, type View } from '@psilux/kernels'

/** The most steps that a solver takes in one call; the sources' amplitudes are tabulated that far ahead. */
export const BATCH = 256

interface Port extends FieldPort {
  readonly direction: number
  readonly box: Box
}

/** The prescribed currents and the ports of a leapfrog solver, whose E lives at whole steps. */
export class Currents {
  private readonly sources: { readonly source: CurrentSource; readonly amplitudes: View }[] = []
  private readonly ports: Port[] = []

  constructor(private readonly context: PluginContext) {}

  add(source: CurrentSource): void {
    this.sources.push({ source, amplitudes: this.context.engine.array(boxOf(BATCH)) })
  }

  open(direction: number, box: Box): FieldPort {
    const { engine, store } = this.context
    const potential = store.array(`potential at port ${this.ports.length}`, box)
    const port = { direction, box, potential, current: engine.array(box), potentialSum: engine.array(box) }
    this.ports.push(port)
    return port
  }

  /** Tabulates the amplitudes for the next steps. */
  load({ count, step }: Clock, steps: number): void {
    for (const { source, amplitudes } of this.sources) {
      for (let n = 0; n < steps; n++) amplitudes.data[n] = source.amplitude((count + n) * step, (count + n + 1) * step)
    }
  }

  /** To run before E changes: takes the ports' potentials to mid-step. */
  before(e: readonly View[], step: number): Kernel[] {
    return this.ports.map(({ direction, box, potential, potentialSum }) => {
      const middle = potential.minus(e[direction].times(step / 2))
      return kernel(box, [potential.set(middle), potentialSum.add(middle)])
    })
  }

  /** To run after the curl has been added to E: subtracts `gain` × J, and takes the potentials to the step's end. */
  after(e: readonly View[], gain: readonly Expr[], step: number): Kernel[] {
    const drive = (direction: number, box: Box, current: Expr): Kernel =>
      kernel(box, [e[direction].set(e[direction].minus(gain[direction].times(current)))])
    return [
      ...this.sources.map(({ source, amplitudes }) =>
        drive(source.direction, source.box, source.profile.times(amplitudes.sweep(0))),
      ),
      ...this.ports.map(({ direction, box, current }) => drive(direction, box, current)),
      ...this.ports.map(({ direction, box, potential }) =>
        kernel(box, [potential.set(potential.minus(e[direction].times(step / 2)))]),
      ),
    ]
  }
}
