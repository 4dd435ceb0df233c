/**
 * Any propagator's steps in the field of a uniform port. Each step returns ∫⟨−∂H/∂A⟩dt, so that field and matter exchange
 * equal work, in the first of three ways that applies:
 *
 * - The propagator deposits the Hamiltonian's current itself, to its own order.
 * - Where no charge is lost within a step, it is the change of ⟨d⟩. That is exact for a step of any length, and makes any
 *   unitary or symplectic step a canonical map of matter and field.
 * - Otherwise it is the trapezoid rule of the current, which is second order and symmetric in time.
 *
 * What a mask or an absorber takes away is no current in any of them, and so leaves no dipole behind.
 */
import {
  type Hamiltonian,
  type PluginContext,
  type Propagation,
  type Propagator,
  refuse,
  type Stepper,
} from '@psilux/core'
import { boxOf, type Expr, expr, kernel, type Program } from '@psilux/kernels'
import { amended } from './amended.ts'
import type { LevelShifts } from './level-shifts.ts'
import type { UniformPort } from './uniform-port.ts'

/** Where the change of dipole comes from. */
export type CurrentRule = 'from the propagator' | 'from the change of the dipole' | 'by the trapezoid rule'

/** Follows ⟨d⟩ of each atom. */
interface DipoleMeter {
  /** Adds what the dipole has changed by since it was last read. */
  readonly deposit: Program
  /** Reads it, and adds nothing. */
  readonly reset: Program
}

export class CoupledSteps {
  /** Known once a stepper is built. */
  rule: CurrentRule = 'from the propagator'
  /** Set during setup, if the atoms differ in energy. */
  shifts: LevelShifts | undefined
  private meter: DipoleMeter | undefined

  constructor(
    readonly port: UniformPort,
    private readonly context: PluginContext,
  ) {}

  /** A Hamiltonian that says what being coupled takes from it. */
  couple(hamiltonian: Hamiltonian): Hamiltonian {
    const { gauge, isEnsemble } = this.port
    return amended(hamiltonian, {
      lacks: {
        ...(gauge === 'velocity' && { static: 'a coupled field changes its vector potential' }),
        ...hamiltonian.lacks,
        uncoupled: 'its current feeds a field',
        ...(isEnsemble && { shared: 'each atom of an ensemble feels its own field' }),
      },
    })
  }

  stepper(propagator: Propagator, propagation: Propagation, context: PluginContext): Stepper {
    const { port } = this
    const { hamiltonian, psi, step, source } = propagation
    // A state that is turned between steps must be whole there, and can be masked there too.
    const isTurned = port.gauge === 'length' || this.shifts !== undefined
    const mask = isTurned ? undefined : propagation.mask
    let hasDeposited = false
    const watched = amended(hamiltonian, {
      deposit(state, duration) {
        const kernels = hamiltonian.deposit(state, duration)
        hasDeposited ||= kernels.length > 0
        return kernels
      },
    })
    const stepper = propagator.build({ ...propagation, hamiltonian: watched, mask }, context)
    const { own } = stepper
    if (isTurned && own && !own.adopt)
      refuse(
        `The propagator (${propagator.summary}) keeps the state to itself, where a field cannot turn it.`,
        'Give its stepper `own.adopt`, or use crankNicolson().',
        'unsupported',
      )
    const half = hasDeposited ? [] : hamiltonian.deposit(psi, step / 2)
    const keepsCharge = !hamiltonian.lacks.hermitian && !source && !(own && mask) && !port.repeats
    const trapezoid = half.length > 0 && !keepsCharge ? context.engine.program(half) : undefined
    if (!hasDeposited) this.rule = trapezoid ? 'by the trapezoid rule' : 'from the change of the dipole'
    if (!hasDeposited && !trapezoid) this.meter ??= this.dipoleMeter(propagation)
    const shift = this.shifts?.flow(hamiltonian, psi, step / 2, this.meter ? undefined : this.particles(propagation))
    const isRead = isTurned || !hasDeposited
    return {
      own: isTurned ? undefined : own,
      frequency: stepper.frequency?.bind(stepper),
      diagnostics: stepper.diagnostics,
      idle: stepper.idle,
      step: (time) => {
        port.turnToStep()
        shift?.(time)
        if (isTurned) own?.adopt?.(time)
        else if (trapezoid) own?.synchronise(time)
        if (trapezoid || (port.gauge === 'velocity' && !hasDeposited)) hamiltonian.setTime(time)
        trapezoid?.run()
        stepper.step(time)
        if (isRead) own?.synchronise(time + step)
        if (trapezoid) hamiltonian.setTime(time + step)
        trapezoid?.run()
        shift?.(time + step)
        this.meter?.deposit.run()
      },
    }
  }

  /** Follows a write to the links' `potential`. Unless the state `isRead` between steps, a turn that moves no charge may wait. */
  settle(deposits: boolean, isRead: boolean): void {
    const { port } = this
    const movesCharge = port.dipole.commutes === false
    if (deposits && !isRead && !movesCharge) return
    port.turnToClock()
    if (deposits && movesCharge) this.meter?.deposit.run()
  }

  /** To be called when something other than a current has changed ψ, such as a mask. */
  disregardChange(): void {
    this.meter?.reset.run()
  }

  /** The number in each orbital of the block. */
  private particles({ psi, occupations }: Propagation): Expr {
    const byOrbital = psi.re.box.lo.map((_, axis) => (axis === 0 ? 0 : null))
    return occupations.every((occupation) => occupation === occupations[0])
      ? expr(occupations[0])
      : this.context.engine.array(boxOf(occupations.length)).write(occupations).arrange(byOrbital)
  }

  private dipoleMeter(propagation: Propagation): DipoleMeter {
    const { port } = this
    const { engine, store } = this.context
    const { hamiltonian, psi } = propagation
    const particles = this.particles(propagation)
    const parts = port.links.map(({ direction, box, dipoleChange }) => {
      const [now, last] = [engine.array(box), store.array(`dipole along ${direction}`, box)]
      const measure = port.dipole.apply(direction, psi, (moved) => [
        port.overBlock(now).sum(psi.conjugate().times(moved).re.times(particles).times(hamiltonian.weight)),
      ])
      return {
        deposit: [...measure, kernel(box, [dipoleChange.add(now.minus(last)), last.set(now)])],
        reset: [...measure, kernel(box, [last.set(now)])],
      }
    })
    const reset = engine.program(parts.flatMap((part) => part.reset))
    reset.run()
    return { deposit: engine.program(parts.flatMap((part) => part.deposit)), reset }
  }
}
