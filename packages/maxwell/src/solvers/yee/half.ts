import { DIRECTIONS } from '@psilux/core'
import { type Expr, expr, type Kernel } from '@psilux/kernels'
import type { Term } from '../../lattice/differences.ts'
import { normalDamping, type Update } from '../../lattice/phase.ts'
import { referenceOf, type Side } from '../../media/medium.ts'
import { type Component, type Deposit, type Lattice, partOf } from './lattice.ts'
import { Response } from './response.ts'

/** One of Maxwell's two curl equations: ε ∂E/∂t = ∇×H − J, or μ ∂H/∂t = −∇×E − M. */
export class Half {
  readonly field: readonly Component[]
  /** The background's permittivity or permeability. */
  readonly constant: number
  /** Known once prepared. */
  response: Response | undefined

  constructor(
    private readonly lattice: Lattice,
    readonly side: Side,
    private readonly lag: number,
  ) {
    const { epsilon0, mu0 } = lattice.context.units
    const isElectric = side === 'electric'
    this.field = isElectric ? lattice.vector('E', side, 'electric field', 0) : lattice.vector('H', side, 'A/m', -lag)
    this.constant = (isElectric ? epsilon0 : mu0) * referenceOf(lattice.solver.media.background, side)
  }

  /** The step leaves room for smoothing to raise 1/ε, or 1/μ, up to `ceiling`. */
  prepare(ceiling: number): void {
    this.response = Response.of(this.lattice, this.side, this.field, this.lag, ceiling)
  }

  /** One component of the other field's curl, whose sum times {@link gain} is this field's change in the background. */
  curl(other: Half, direction: number, part: number): Term[] {
    return this.lattice.differences.curl(
      partOf(other.field, part),
      direction,
      this.side === 'electric' ? 'faces' : 'edges',
    )
  }

  gain(duration: number): number {
    return (this.side === 'electric' ? duration : -duration) / this.constant
  }

  /** Advances the field by a share of the step. Further updates may ride along in its sweep. */
  advance(other: Half, share: number, currents: readonly Deposit[], riders: readonly Update[]): Kernel[] {
    const { lattice, field, response } = this
    const duration = share * lattice.solver.clock.step
    const gainOn = ({ stagger }: Component): Expr =>
      this.side === 'electric' ? lattice.withinWalls(stagger, this.gain(duration)) : expr(this.gain(duration))
    const updates = DIRECTIONS.flatMap((d) => {
      const damped = this.damping(d, duration)
      return field[d].fields.map((one, part) => ({
        field: one,
        base: damped(one.view),
        gain: damped(gainOn(field[d])),
        terms: this.curl(other, d, part),
      }))
    })
    return [
      ...(response ? [response.before()] : []),
      ...lattice.sweep([...updates, ...riders], share),
      ...lattice.drive(field, currents, -duration / this.constant),
      ...(response?.after(duration) ?? []),
      ...lattice.close(field),
    ]
  }

  /** Applies the matched layers' damping of one component. It rides in the sweep, and so acts on D or B in a medium. */
  private damping(direction: number, duration: number): (value: Expr) => Expr {
    const { grid, solver, context, precision } = this.lattice
    const axis = grid.axis(direction)
    const left = axis && normalDamping(solver.absorbers, axis, duration)
    if (!left) return (value) => value
    const offset = this.field[direction].stagger[direction]
    const line = grid.line(context.engine, axis, (index) => left(index + offset), precision)
    return (value) => value.times(line)
  }
}
