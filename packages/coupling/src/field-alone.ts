import type { BackAction, Clock, MatterLinks, MatterSystem } from '@psilux/core'
import { type Engine, kernel, type Program, sizeOf } from '@psilux/kernels'
import type { Junction } from './junction.ts'

/** The field's half of an exchange, as the predictor–corrector takes it. */
export class FieldAlone implements BackAction {
  readonly matter: MatterSystem
  readonly links: readonly MatterLinks[]
  private programs: Readonly<Record<'deposit' | 'measure', Program>> | undefined

  constructor(
    private readonly junction: Junction,
    readonly clock: Clock,
    /** Whether the matter's current drives the field. */
    private readonly radiates: boolean,
    private readonly engine: Engine,
  ) {
    this.matter = junction.matter
    this.links = junction.matterPort.links
  }

  *shapes(direction: number): Iterable<Float64Array> {
    for (const { links, transfer } of this.junction.channels.filter(({ links }) => links.direction === direction)) {
      const [unit, shape] = [transfer.fieldBox, links.box].map((box) => this.engine.array(box))
      const sample = this.engine.program(transfer.sample(unit, shape))
      for (let point = 0; point < sizeOf(unit.box); point++) {
        unit.data.fill(0)[point] = 1
        sample.run()
        yield shape.read()
      }
    }
  }

  respond(): void {
    const { field, channels, toDensity } = this.junction
    const steps = Math.round(this.clock.step / field.clock.step)
    this.programs ??= {
      deposit: this.engine.program(
        channels.flatMap(({ links, port, transfer }) => [
          ...transfer.deposit(links.dipoleChange, port.current, this.radiates ? toDensity / this.clock.step : 0),
          kernel(transfer.fieldBox, [port.potentialSum.set(0)]),
        ]),
      ),
      measure: this.engine.program(
        channels.flatMap(({ links, port, transfer }) =>
          transfer.sample(port.potentialSum, links.stepPotential, 1 / steps),
        ),
      ),
    }
    this.programs.deposit.run()
    field.clock.advance(steps)
    this.programs.measure.run()
  }
}
