/**
 * The port at the level of the electric dipole: matter takes one A for each direction and atom, and returns one change
 * of dipole. A is held over each step, which makes the exchange second order, and acts in one of two ways that are the
 * same up to a gauge:
 *
 * - In the velocity gauge the Hamiltonian holds it, as it would a drive's.
 * - In the length gauge the state is turned by exp(−iΔA·d/ħ) whenever A changes, so that a step sees no field. That needs
 *   no bound on E, leaves H real and static, and stays gauge invariant for few levels (Di Stefano et al. 2019).
 */
import { type MatterLinks, orbitalsOf, type PluginContext, refuse, type UniformDrive } from '@psilux/core'
import { boxOf, type ComplexView, type Expr, type Kernel, kernel, type Program, type View } from '@psilux/kernels'
import type { Dipole } from './dipole.ts'

/** How a uniform field acts: through A, or as −E·d. */
export type Gauge = 'velocity' | 'length'

/** A coupled field along one direction. In an ensemble its arrays vary along a block's first axis, and `data[atom]` reads them. */
export interface CoupledField {
  readonly direction: number
  /** A at the clock's time, for measurements. */
  readonly potential: View
  /** The A that a step holds. In the length gauge the Hamiltonian must leave it out. */
  readonly stepPotential: View
  /** Where a Hamiltonian's `deposit` adds ⟨−∂H/∂A⟩ times the duration. */
  readonly dipoleChange: View
}

/** The links of one direction, with what is kept of their past. */
interface Component {
  readonly links: MatterLinks
  /** In the length gauge: the A to which the state has been turned. */
  readonly frame: View | undefined
  /** A when it was last noted, and E over the time before that. */
  readonly noted: View
  readonly field: View
}

export class UniformPort {
  readonly links: readonly MatterLinks[]
  readonly coupled: readonly CoupledField[]
  private readonly components: readonly Component[]
  private readonly notedAt: Float64Array
  /** The time that a program is to bridge. */
  private readonly elapsed: View
  private turns: Readonly<Record<'toStep' | 'toClock' | 'ahead', Program>> | undefined
  private readonly noting: Program
  /** Whether something reads the field as {@link drives}. */
  private isFollowed = false

  constructor(
    private readonly psi: ComplexView,
    readonly dipole: Dipole,
    readonly gauge: Gauge,
    readonly isEnsemble: boolean,
    /** Whether the matter is periodic along any axis, where it has a current but no dipole. */
    readonly repeats: boolean,
    private readonly context: PluginContext,
  ) {
    const { engine, store } = context
    const box = isEnsemble ? boxOf(orbitalsOf(psi), 1, 1, 1) : boxOf(1, 1, 1)
    this.components = dipole.directions.map((direction) => ({
      links: {
        direction,
        box,
        potential: store.array(`A along ${direction}`, box),
        stepPotential: engine.array(box),
        dipoleChange: engine.array(box),
      },
      frame: gauge === 'length' ? store.array(`A of the state, along ${direction}`, box) : undefined,
      noted: store.array(`noted A along ${direction}`, box),
      field: store.array(`noted E along ${direction}`, box),
    }))
    this.links = this.components.map(({ links }) => links)
    this.coupled = this.links.map(({ direction, potential, stepPotential, dipoleChange }) => ({
      direction,
      potential: this.overBlock(potential),
      stepPotential: this.overBlock(stepPotential),
      dipoleChange: this.overBlock(dipoleChange),
    }))
    this.notedAt = store.numbers('time of the noted field', 1)
    this.elapsed = engine.scalar()
    this.noting = engine.program(
      this.components.map(({ links: { potential }, noted, field }) =>
        kernel(box, [field.set(noted.minus(potential).over(this.elapsed)), noted.set(potential)]),
      ),
    )
  }

  /** Builds the turns, once every plugin is set up. */
  prepare(): void {
    if (this.gauge === 'velocity') return
    // Opposite orders keep a step symmetric when the dipoles do not commute.
    const backwards = this.components.toReversed()
    this.turns = {
      toStep: this.turn(this.components, ({ links }) => links.stepPotential),
      toClock: this.turn(backwards, ({ links }) => links.potential),
      ahead: this.turn(backwards, ({ noted, field }) => noted.minus(field.times(this.elapsed))),
    }
  }

  /** An array with one value for each atom, as kernels over the block of orbitals see it. */
  overBlock(values: View): View {
    const axes = this.psi.re.box.lo.map((_, axis) => (axis === 0 && this.isEnsemble ? 0 : null))
    return values.slice(-1, 0).slice(-1, 0).slice(-1, 0).arrange(axes)
  }

  /** Brings a state in the length gauge to the links' `stepPotential`. */
  turnToStep(): void {
    this.turns?.toStep.run()
  }

  /** Brings it to their `potential`. */
  turnToClock(): void {
    this.turns?.toClock.run()
  }

  /** Brings it to the potential that {@link drives} give for a time, if anything reads them. */
  turnToDrives(time: number): void {
    if (!this.isFollowed) return
    this.elapsed.data[0] = time - this.notedAt[0]
    this.turns?.ahead.run()
  }

  /** The field on one atom. Within a step of where it was last noted, A is a straight line that is right to second order. */
  drives(atom: number): UniformDrive[] {
    this.isFollowed = true
    return this.components.map(({ links, noted, field }) => ({
      direction: links.direction,
      start: 0,
      end: Infinity,
      isCoupled: true,
      potential: (time) => noted.data[atom] - field.data[atom] * (time - this.notedAt[0]),
      field: () => field.data[atom],
    }))
  }

  /** Notes that the links' `potential` is that of a time. */
  note(time: number): void {
    if (!this.isFollowed || time <= this.notedAt[0]) return
    this.elapsed.data[0] = time - this.notedAt[0]
    this.noting.run()
    this.notedAt[0] = time
  }

  private turn(order: readonly Component[], target: (component: Component) => Expr): Program {
    const { engine } = this.context
    if (!this.dipole.turn)
      refuse(
        'In the length gauge a coupled field turns the state, and this dipole cannot.',
        "Give the dipole a `turn`, or the matter gauge: 'velocity'.",
        'unsupported',
      )
    const changes = order.map(({ links }) => engine.array(links.box))
    const find = order.map((component, n): Kernel => {
      const [frame, potential] = [component.frame as View, target(component)]
      return kernel(frame.box, [changes[n].set(potential.minus(frame)), frame.set(potential)])
    })
    return engine.program([
      ...find,
      ...this.dipole.turn(
        this.psi,
        order.map(({ links }, n) => ({ direction: links.direction, change: this.overBlock(changes[n]) })),
      ),
    ])
  }
}
