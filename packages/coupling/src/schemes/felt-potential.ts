/**
 * The vector potential that one quantum system feels during an exchange. Matter that takes a single step feels its mean Ā.
 * Matter that takes several feels a straight line through Ā, which rises as A does from the start to the end: a staircase
 * would be a comb of kicks, which can ionise. The rise is that of the same exchange, since one taken from the past would
 * break the symmetry in time, and a closed box would gain energy.
 */
import type { PluginContext } from '@psilux/core'
import { type Expr, expr, ifLess, type Kernel, kernel, type View } from '@psilux/kernels'
import type { Junction } from '../junction.ts'
import type { CurrentElements } from '../levels/level.ts'
import { routine, type Task } from '../routine.ts'

/** A quantity as a pass assumes it, and as it turns out. */
interface Unknown {
  readonly assumed: View
  readonly measured: View
}

/** The potential on one set of current elements. */
export interface Felt extends CurrentElements {
  readonly name: string
  /** A at the start of the exchange. */
  readonly start: View
  /** Ā less that. It is about −EΔt/2. */
  readonly lead: Unknown
  /** A at the end less that, for matter that takes several steps. */
  readonly rise: Unknown | undefined
  /** The phase that a unit of A gives the matter. */
  readonly toPhase: number
}

export class FeltPotential {
  readonly parts: readonly Felt[]
  /** The matter's steps in an exchange. */
  readonly steps: number

  /** `isFlat` is 1 if the matter's steps are all to feel Ā. */
  constructor(
    readonly junction: Junction,
    private readonly duration: number,
    private readonly isFlat: View,
    private readonly context: PluginContext,
  ) {
    const { elements, label, port, coupled } = junction
    const { engine, units } = context
    const { charge, grid, clock } = coupled.matter
    const dipole = port.largestDipole ?? Math.abs(charge) * Math.min(...grid.axes.map(({ spacing }) => spacing))
    this.steps = Math.round(duration / clock.step)
    this.parts = elements.map((element) => {
      const { kind, direction, box } = element
      const unknown = (): Unknown => ({ assumed: engine.array(box), measured: engine.array(box) })
      return {
        ...element,
        name: `${label}coupling field ${kind}${direction}`,
        start: engine.array(box),
        lead: unknown(),
        rise: this.steps > 1 ? unknown() : undefined,
        toPhase: (dipole * (kind === 'B' ? dipole / Math.abs(charge || 1) : 1)) / units.hbar,
      }
    })
  }

  /** Starts a pass. */
  begin(): Task[] {
    return [...this.parts.map(({ box, start, now }) => kernel(box, [start.set(now)])), ...this.junction.clearMean()]
  }

  /** Once the field's sums are complete. */
  measureLead(fieldSteps: number): Task[] {
    const leads = this.parts.map(({ lead }) => lead.measured)
    return [...this.junction.sampleMean(leads, fieldSteps), ...this.lessStart(leads)]
  }

  /** Once the field and the junction are at the end of the exchange. */
  measureRise(): Task[] {
    const rises = this.parts.flatMap(({ rise }) => rise?.measured ?? [])
    return rises.length > 0 ? [...this.junction.sample(rises), ...this.lessStart(rises)] : []
  }

  /** Steps the matter and deposits its current, with the lead and the rise last measured, or with another lead. */
  stepMatter(leadOf: (felt: Felt) => Expr = ({ lead }) => lead.measured): Task[] {
    const { steps, junction } = this
    const { port } = junction
    const { clock } = junction.coupled.matter
    const heldSlope = (rise: View | undefined): Expr | number =>
      rise ? ifLess(0, this.isFlat, 0, rise.over(steps)) : 0
    const assume = this.parts.flatMap((felt) => {
      const { box, start, held, response, lead, rise } = felt
      const mean = start.plus(lead.assumed)
      return [
        kernel(box, [lead.assumed.set(leadOf(felt)), ...(rise ? [rise.assumed.set(rise.measured)] : [])]),
        kernel(box, [held.set(mean.plus(expr(heldSlope(rise?.assumed)).times((1 - steps) / 2))), response.set(0)]),
      ]
    })
    const glide = routine(this.context.engine, [
      ...this.parts.map(({ box, now, held, lead, rise }) => {
        const straight = lead.assumed.times(2)
        const whole = rise ? ifLess(0, this.isFlat, straight, rise.assumed) : straight
        return kernel(box, [now.add(whole.over(steps)), held.add(heldSlope(rise?.assumed))])
      }),
      () => port.settle?.(true),
    ])
    const advance = (): void => {
      clock.advance(1)
      for (let taken = 1; taken < steps; taken++) {
        glide()
        clock.advance(1)
      }
      if (port.settle) glide()
    }
    return [...assume, advance, ...junction.deposit(this.duration)]
  }

  /** Adds up the squares of the phases by which the pass was wrong, and of those that the matter got. */
  compare(change: View, strength: View): Kernel[] {
    const { heldCoulombField } = this.junction
    return this.parts.map(({ box, lead, rise, toPhase }, n) => {
      const square = (value: Expr | undefined, factor: number): Expr =>
        value ? value.times(value).times((factor * toPhase) ** 2) : expr(0)
      // A line's mean square about its middle is a twelfth of its rise's square.
      const misses = square(lead.measured.minus(lead.assumed), 1).plus(
        square(rise?.measured.minus(rise.assumed), 1 / Math.sqrt(12)),
      )
      // Matter that holds its own Coulomb field feels that too, and it is most of what a small cluster feels.
      const sizes = square(lead.measured, 1).plus(square(heldCoulombField[n], this.duration / 2))
      return kernel(box, [change.add(misses), strength.add(sizes)])
    })
  }

  private lessStart(values: readonly View[]): Kernel[] {
    return this.parts.map(({ box, start }, n) => kernel(box, [values[n].set(values[n].minus(start))]))
  }
}
