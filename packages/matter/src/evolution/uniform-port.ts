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
  /** Before the steps are settled: builds the function that gives an atom's E at the clock's time, to second order. */
  followField(): (time: number, atom: number) => number
}

/** The links of one direction, with what is kept of their past. */
interface Component {
  readonly links: MatterLinks
  /** In the length gauge: the A to which the state has been turned. */
  readonly frame: View | undefined
  /** A when it was last noted, and E over the time before that. */
  readonly noted: View
  readonly field: View
  /** Once it is followed closely: the E of the note before, and the middle of the time of each of the two. */
  past?: { readonly field: Float64Array; readonly middles: Float64Array }
}

/** Times that differ by less than this share are the same. */
const ROUND_OFF = 1e-13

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
    this.coupled = this.links.map(({ direction, potential, stepPotential, dipoleChange }, n) => ({
      direction,
      followField: () => this.followField(this.components[n]),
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
    for (const { past, field } of this.components) {
      if (!past) continue
      past.field.set(field.data)
      past.middles[1] = past.middles[0]
      past.middles[0] = (time + this.notedAt[0]) / 2
    }
    this.noting.run()
    this.notedAt[0] = time
  }

  /** A difference of A gives E in the middle of its time, so the line through the last two is drawn on to the present. */
  private followField(component: Component): (time: number, atom: number) => number {
    const { links, noted, field } = component
    const { store } = this.context
    this.isFollowed = true
    component.past ??= {
      field: store.numbers(`earlier E along ${links.direction}`, field.data.length),
      middles: store.numbers(`times of the noted E along ${links.direction}`, 2),
    }
    const { field: earlier, middles } = component.past
    return (time, atom) => {
      const since = time - this.notedAt[0]
      const isAhead = since > ROUND_OFF * time
      const latest = isAhead ? (noted.data[atom] - links.potential.data[atom]) / since : field.data[atom]
      const middle = isAhead ? time - since / 2 : middles[0]
      const [before, then] = isAhead ? [field.data[atom], middles[0]] : [earlier[atom], middles[1]]
      return middle > then ? latest + ((latest - before) * (time - middle)) / (middle - then) : latest
    }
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
