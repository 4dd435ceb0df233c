/**
 * The variables of a medium's responses on a lattice, and the steps from which solvers build their schemes.
 *
 * An implicit step is the trapezoidal rule, linearised about its start, for the variables y and the polarisation:
 *
 *     Δy = Δt f + (Δt/2)(∂f/∂y Δy + ∂f/∂E ΔE),   so that   ΔP = known + gain × ΔE.
 *
 * The solver finds ΔE from that and Ampère's law. It is of second order, and keeps a passive linear medium passive at any
 * step. A staggered variable advances while all else stands still, and its own damping is integrated exactly.
 */
import { DIRECTIONS, type MediumVariable } from '@psilux/core'
import { type Box, type Expr, expr, ifLess, type Operand, type Statement, total, type View } from '@psilux/kernels'
import type { Cell, Dynamics } from './dynamics.ts'
import { inverse, plus, times } from './elimination.ts'
import { heatOf } from './heat.ts'

/** (1 − e⁻ˣ)/x */
export const meanDecay = (x: number): number => (x === 0 ? 1 : -Math.expm1(-x) / x)

/** Some responses of one medium, and where it is. The arrays are by direction. */
export interface Region {
  /** The medium's place in the solver's list. */
  readonly medium: number
  /** The responses, each with its place among the medium's. */
  readonly responses: readonly { readonly dynamics: Dynamics; readonly index: number }[]
  /** They are driven by share × E − depolarisation × P. */
  readonly share: readonly View[]
  readonly depolarisation: readonly View[] | undefined
}

/** Declares a variable of a response, and gives its arrays by direction and part. */
export type Declare = (response: string, name: string, variable: MediumVariable) => readonly (readonly View[])[]

/** A step whose outcome depends on the change of E. */
export interface ImplicitStep {
  /** The polarisation changes by known + gain × ΔE. */
  readonly known: Expr
  readonly gain: Expr
  /** Advances the variables. */
  finish(fieldChange: Operand): Statement[]
}

/** One component of a region's polarisation, for one part of the field. */
export class PolarisationComponent {
  constructor(
    readonly direction: number,
    readonly part: number,
    private readonly share: View,
    private readonly responses: readonly { readonly dynamics: Dynamics; readonly state: readonly View[] }[],
    /** In a layered medium, the polarisation of all responses together, and the field that each unit of it takes away. */
    private readonly layer: { readonly polarisation: View; readonly depolarisation: View } | undefined,
  ) {}

  get variables(): View[] {
    return [...this.responses.flatMap(({ state }) => state), ...(this.layer ? [this.layer.polarisation] : [])]
  }

  /** The changes of the polarisation and of each of the variables, at the rates that `read` gives them. */
  explicit(field: Expr, duration: number, read: (variable: View) => Expr): { polarisation: Expr; variables: Expr[] } {
    const changes = this.cells(field, read).map((cell, n) =>
      this.responses[n].dynamics.changes(cell, duration).map(({ value }) => expr(value)),
    )
    const polarisation = total(changes.flatMap((all) => all.slice(-1)))
    return {
      polarisation,
      variables: [...changes.flatMap((all) => all.slice(0, -1)), ...(this.layer ? [polarisation] : [])],
    }
  }

  /** The staggered variables, each with its change in a time. */
  kick(field: Expr, duration: number): Map<View, Expr> {
    const kicks = this.cells(field).flatMap((cell, r) => {
      const { dynamics, state } = this.responses[r]
      return dynamics.changes(cell, duration).flatMap(({ value, byState }, n): [View, Expr][] => {
        if (!dynamics.isStaggered[n]) return []
        const growth = byState[n]
        const change =
          typeof growth === 'number'
            ? expr(dynamics.changes(cell, duration * meanDecay(-growth))[n].value)
            : expr(value).over(growth.times(-0.5).plus(1))
        return [[state[n], change]]
      })
    })
    return new Map(kicks)
  }

  /** A step from a field. The staggered variables either stand still in it, or move with the rest. */
  implicit(
    field: Expr,
    duration: number,
    staggered: 'still' | 'moving',
    read?: (variable: View) => Expr,
  ): ImplicitStep {
    const steps = this.cells(field, read).map((cell, r) => {
      const { dynamics, state } = this.responses[r]
      const moving = [...state.keys()].filter((n) => staggered === 'moving' || !dynamics.isStaggered[n])
      const all = dynamics
        .trapezoid(cell, duration, moving)
        .map((one, row) => ({ ...one, variable: state[moving[row]] }))
      return { variables: all.slice(0, -1), polarisation: all[all.length - 1] }
    })
    const known = total(steps.map(({ polarisation }) => polarisation.known))
    const gain = steps.map(({ polarisation }) => polarisation.gain).reduce(plus)
    // The polarisation that this step makes already weakens the field that drives it.
    const depolarisation = this.layer?.depolarisation ?? 0
    const screening = inverse(plus(1, times(depolarisation, gain)))
    const screened = { known: known.times(screening), gain: this.share.times(times(gain, screening)) }
    return {
      ...screened,
      finish: (fieldChange) => {
        const polarisation = screened.known.plus(screened.gain.times(fieldChange))
        const drive = this.share.times(fieldChange).minus(polarisation.times(depolarisation))
        return [
          ...steps
            .flatMap(({ variables }) => variables)
            .map(({ variable, known, gain }) => variable.add(drive.times(gain).plus(known))),
          ...(this.layer ? [this.layer.polarisation.add(polarisation)] : []),
        ]
      },
    }
  }

  /**
   * The energy per volume, over ε₀. `straddle` is the time between the staggered variables before and after the clock's.
   * In place of the square of each, the leapfrog conserves the product of those two values.
   */
  energy(field: Expr, straddle: number = 0): Expr {
    const kicks = this.kick(field, straddle)
    const at = (progress: number): Expr =>
      this.held('energy', field, (variable) => variable.plus(kicks.get(variable)?.times(progress) ?? 0))
    const own =
      straddle === 0 || kicks.size === 0
        ? at(0)
        : at(0.5)
            .times(2)
            .minus(at(0).plus(at(1)).times(0.5))
    if (!this.layer) return own
    const { share, layer } = this
    const stray = layer.polarisation.times(layer.polarisation).times(layer.depolarisation)
    return own.plus(stray.over(ifLess(0, share, share, 1).times(2)))
  }

  /** The heat that its passive responses make per volume, over ε₀. Staggered variables count in the middle of `straddle`. */
  heat(field: Expr, straddle: number = 0): Expr {
    const kicks = this.kick(field, straddle)
    const cells = this.cells(field, (variable) => variable.plus(kicks.get(variable)?.times(0.5) ?? 0))
    return total(
      this.responses.map(({ dynamics }, n) => (dynamics.response.isPassive ? heatOf(dynamics, cells[n]) : 0)),
    )
  }

  /** The polarisation that counts towards D, over ε₀. */
  bound(field: Expr): Expr {
    return this.held('polarisation', field)
  }

  private held(what: 'energy' | 'polarisation', field: Expr, read?: (variable: View) => Expr): Expr {
    return total(this.cells(field, read).map((cell, n) => this.responses[n].dynamics.held(what, cell)))
  }

  private cells(field: Expr, read: (variable: View) => Expr = (variable) => variable): Cell[] {
    const { direction, share, layer } = this
    const driving = field.times(share).minus(layer ? read(layer.polarisation).times(layer.depolarisation) : 0)
    return this.responses.map(({ state }) => ({ direction, share, state: state.map(read), field: driving }))
  }
}

/** The state of a region, on the box round it. */
export class Polarisation {
  readonly box: Box
  readonly components: readonly PolarisationComponent[]
  /** Whether a step needs the change of E, even while staggered variables stand still. */
  readonly isImplicit: boolean

  constructor({ responses, share, depolarisation }: Region, parts: readonly number[], declare: Declare) {
    this.box = share[0].box
    this.isImplicit = responses.some(({ dynamics }) => dynamics.isImplicit)
    const arrays = responses.map(({ dynamics: { response }, index }) =>
      Object.entries(response.state ?? {}).map(([name, one]) => declare(`${response.name} ${index}`, name, one)),
    )
    const whole = depolarisation && declare('all responses', 'P', { dimension: 'electric field' })
    this.components = parts.flatMap((part) =>
      DIRECTIONS.map((d) => {
        const states = responses.map(({ dynamics }, n) => ({ dynamics, state: arrays[n].map((one) => one[d][part]) }))
        const layer = whole && { polarisation: whole[d][part], depolarisation: depolarisation[d] }
        return new PolarisationComponent(d, part, share[d], states, layer)
      }),
    )
  }
}
