/** Lets the field's own program step a coupler's matter, where all of that is fillings which can step as kernels. */
import type { Clock, FieldSystem, PluginContext, StepInKernel, StepWish } from '@psilux/core'
import type { Program } from '@psilux/kernels'
import type { Junction } from '../junction.ts'
import { EmbeddedFilling } from './embedded-filling.ts'

/** Matter that is exact by itself takes up to this many times the step that it prefers, to keep step with the field. */
const MOST_STRETCH = 50

export class Embedding {
  /** The most exchanges in one call. */
  readonly batch = 256
  private readonly isOffered: boolean
  private fillings: readonly EmbeddedFilling[] | undefined
  private programs!: Readonly<Record<'before' | 'after', Program>>

  constructor(
    private readonly field: FieldSystem,
    private readonly junctions: readonly Junction[],
    private readonly context: PluginContext,
  ) {
    const isFilling = ({ coupled, port }: Junction): boolean =>
      Boolean(coupled.geometry.cells && coupled.geometry.places.length > 1 && port.stepInKernel) &&
      coupled.selfField !== 'none'
    const ports = junctions.flatMap(({ interaction }) => interaction.ports)
    this.isOffered =
      junctions.every(isFilling) &&
      field.embed?.(ports, (electric) => {
        const steps = this.stepsInKernels()
        if (
          !steps ||
          junctions.some(({ coupled }) => Math.abs(coupled.matter.clock.step / field.clock.step - 1) > 1e-9)
        )
          return undefined
        this.fillings = junctions.map((junction, n) => new EmbeddedFilling(junction, steps[n], electric, context))
        return this.fillings.flatMap(({ step }) => step)
      }) === true
  }

  /** One pass is exact. */
  get lastExchange(): { passes: number; residual: number } {
    return { passes: 1, residual: 0 }
  }

  /** Known once the field is prepared. */
  get isActive(): boolean {
    return this.fillings !== undefined
  }

  /** Gives the matter the field's step, unless that would not resolve it. */
  restrain(wishes: Map<Clock, StepWish>, wishOf: (clock: Clock) => StepWish): void {
    if (!this.isOffered || !this.stepsInKernels()) return
    const { given, preferred } = wishes.get(this.field.clock) as StepWish
    for (const { clock } of this.junctions.map(({ coupled }) => coupled.matter)) {
      const wish = wishOf(clock)
      if (wish.isExact && (given ?? preferred) <= MOST_STRETCH * wish.preferred)
        wishes.set(clock, { ...wish, preferred: given ?? preferred })
    }
  }

  prepare(): void {
    const { engine } = this.context
    const { fillings = [] } = this
    for (const filling of fillings) filling.enterWork()
    this.programs = {
      before: engine.program(fillings.flatMap(({ before }) => before)),
      after: engine.program(fillings.flatMap(({ after }) => after)),
    }
  }

  advance(exchanges: number): void {
    this.programs.before.run()
    this.field.clock.advance(exchanges)
    this.programs.after.run()
    for (const { coupled } of this.junctions) coupled.matter.clock.advance(exchanges)
  }

  /** Undefined if anything acts on some matter between its steps. */
  private stepsInKernels(): StepInKernel[] | undefined {
    const steps = this.junctions.map(({ port, drives, coupled }) =>
      drives?.isEmpty === false || coupled.matter.clock.isFollowed ? undefined : port.stepInKernel?.(),
    )
    return steps.every((step) => step !== undefined) ? steps : undefined
  }
}
