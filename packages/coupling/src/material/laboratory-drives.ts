/**
 * Drives on atoms that are turned. Such a drive points along the field's axes, so each atom feels another share of it. It
 * is added to the coupled potential, which is held at its value in the middle of each exchange: that is of second order.
 */
import type { Clock, PluginContext, StepWish, UniformDrive } from '@psilux/core'
import { boxOf, type Kernel, kernel, type Operand, type View } from '@psilux/kernels'
import type { CurrentElements } from '../levels/level.ts'
import type { Multipole } from '../levels/multipole.ts'
import type { Task } from '../routine.ts'

/** The most that a drive's highest frequency turns in a default exchange. */
const DRIVE_PHASE = 0.2

export class LaboratoryDrives {
  private readonly drives: UniformDrive[] = []
  /** The time to which the junction has drifted. It is state only if there is a drive. */
  private time: View | undefined

  constructor(
    private readonly interaction: Multipole,
    private readonly elements: readonly CurrentElements[],
    private readonly label: string,
    private readonly context: PluginContext,
  ) {}

  get isEmpty(): boolean {
    return this.drives.length === 0
  }

  /** Shortens the default steps of some clocks to resolve them all. */
  restrain(clocks: readonly Clock[], wishes: Map<Clock, StepWish>, wishOf: (clock: Clock) => StepWish): void {
    const rates = this.drives.map(({ fastest, start, end }) => fastest ?? (2 * Math.PI) / (end - start))
    for (const clock of this.isEmpty ? [] : clocks) {
      const wish = wishes.get(clock) ?? wishOf(clock)
      wishes.set(clock, { ...wish, preferred: Math.min(wish.preferred, DRIVE_PHASE / Math.max(...rates)) })
    }
  }

  addDrive(drive: UniformDrive): void {
    this.time ??= this.context.store.array(`${this.label}time of the drives`, boxOf(1))
    this.drives.push(drive)
  }

  drift(duration: Operand): Kernel[] {
    return this.time ? [kernel(this.time.box, [this.time.add(duration)])] : []
  }

  /** Adds their potential, some time ahead, to what each set of elements feels. */
  addTo(targets: readonly View[], ahead: number): Task[] {
    const { time, drives, interaction, elements } = this
    if (!time) return []
    const { engine } = this.context
    const { coefficients } = interaction
    const potentials = coefficients.map(() => engine.array(boxOf(1, 1, 1, 1)))
    const evaluate = (): void => {
      for (let n = 0; n < coefficients.length; n++) {
        const { component, derivative } = coefficients[n]
        let sum = 0
        for (const drive of drives)
          if (derivative === undefined && drive.direction === component) sum += drive.potential(time.data[0] + ahead)
        potentials[n].data[0] = sum
      }
    }
    const felt = elements.map(({ box }) => engine.array(box))
    return [
      evaluate,
      ...interaction.expand(
        potentials.map((potential) => potential.pin(0, 0)),
        felt,
      ),
      ...elements.map(({ box }, n) => kernel(box, [targets[n].add(felt[n])])),
    ]
  }
}
