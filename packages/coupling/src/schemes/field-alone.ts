import { type BackAction, type ChargedSystem, type Clock, type MatterLinks, refuse } from '@psilux/core'
import type { Engine } from '@psilux/kernels'
import type { Junction } from '../junction.ts'
import { routine } from '../routine.ts'

/** The field's half of an exchange, as the predictor–corrector takes it. */
export class FieldAlone implements BackAction {
  readonly matter: ChargedSystem
  readonly links: readonly MatterLinks[]
  private exchange: (() => void) | undefined

  constructor(
    private readonly junctions: readonly Junction[],
    readonly clock: Clock,
    private readonly engine: Engine,
  ) {
    this.matter = junctions[0].coupled.system
    this.links = junctions[0].port.links
  }

  *shapes(direction: number): Iterable<Float64Array> {
    const { interaction, elements } = this.only()
    const shapes = elements.map(({ box }) => this.engine.array(box))
    const sample = routine(this.engine, interaction.sample('potentialSum', shapes, 1))
    for (const { potentialSum } of interaction.ports) potentialSum.data.fill(0)
    for (const { data } of interaction.ports.map(({ potentialSum }) => potentialSum)) {
      for (let point = 0; point < data.length; point++) {
        data[point] = 1
        sample()
        data[point] = 0
        yield shapes[elements.findIndex((element) => element.direction === direction)].read()
      }
    }
  }

  respond(): void {
    this.exchange ??= this.build(this.only())
    this.exchange()
  }

  private build(junction: Junction): () => void {
    const { step } = this.clock
    const { field, elements } = junction
    const steps = Math.round(step / field.clock.step)
    return routine(this.engine, [
      ...junction.deposit(step),
      ...junction.clearMean(),
      () => field.clock.advance(steps),
      ...junction.sampleMean(
        elements.map(({ held }) => held),
        steps,
      ),
      ...junction.drift(step / 2),
      ...junction.kick(),
      ...junction.drift(step / 2),
    ])
  }

  private only(): Junction {
    const [junction] = this.junctions
    const { geometry, selfField, matter } = junction.coupled
    const obstacles = [
      (this.junctions.length > 1 || geometry.places.length > 1) && 'there are several atoms in the field',
      selfField === 'hartree' && 'a Hartree field is there without any current',
      matter.grid.axes.length === 0 && 'a system of levels has no edges',
      junction.drives?.isEmpty === false && 'a drive acts through the coupler',
      junction.elements.some(({ kind }) => kind === 'B') && 'the matter also feels B',
    ]
    const obstacle = obstacles.find(Boolean)
    if (!obstacle) return junction
    return refuse(
      `The field's response cannot be measured on the matter's edges alone: ${obstacle}.`,
      'Use parameterSearch(), which works for any simulation.',
      'unsupported',
    )
  }
}
