import { DIRECTIONS } from '@psilux/core'
import { type Expr, expr, type Kernel, kernel, View } from '@psilux/kernels'
import type { Term } from '../../lattice/differences.ts'
import { normalDamping, partsIn, phase, type Region, type Update } from '../../lattice/phase.ts'
import { referenceOf, type Side } from '../../media/medium.ts'
import { type Component, type Deposit, type Lattice, movedBy, partOf, shifted } from './lattice.ts'
import { nodesOfMedia, Response, type ResponseOptions, type Uptake } from './response.ts'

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

  /** Samples the media. */
  prepare(options: Omit<ResponseOptions, 'lag'>): void {
    const { lattice, side, field, lag } = this
    const nodes = nodesOfMedia(lattice, side)
    this.response = nodes && new Response(lattice, side, field, nodes, { ...options, lag })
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
    const terms = DIRECTIONS.map((d) => lattice.parts.map((part) => this.curl(other, d, part)))
    const damping = DIRECTIONS.map((d) => this.damping(d, duration))
    const updatesOf = ({ target, decay, gain }: Uptake): Update[] =>
      field.flatMap(({ fields, stagger, isDormant }, d) => {
        const factor = gain[d]
        const scale = this.gain(duration) * (typeof factor === 'number' ? factor : 1)
        const plain = this.side === 'electric' ? lattice.withinWalls(stagger, scale) : expr(scale)
        return fields.map(({ name }, part) => ({
          name,
          target: target[d].parts[part],
          base: damping[d](target[d].parts[part].times(decay[d])),
          gain: damping[d](plain).times(typeof factor === 'number' ? 1 : factor),
          terms: terms[d][part],
          part,
          isDormant,
        }))
      })
    const uptake = this.uptake(duration)
    const updates = new Map(uptake.map(({ value }) => [value, [...updatesOf(value), ...riders]]))
    const regions = uptake.map(({ box, value }) => ({ box, value: updates.get(value) as Update[] }))
    return [
      ...(response?.before(duration) ?? []),
      ...phase(regions, lattice.box, lattice.solver.absorbers, share),
      ...this.drive(currents, duration),
      ...(response?.after(duration) ?? []),
      ...lattice.close(field),
    ]
  }

  /** The kernels that let currents act for a time. */
  drive(currents: readonly Deposit[], duration: number): Kernel[] {
    const uptake = this.uptake(duration)
    return currents.flatMap(({ direction: d, box, shifts, densities }) =>
      partsIn(movedBy(box, shifts, 1), uptake).map(({ box: landing, value: { target, gain } }) => {
        const factor = gain[d] instanceof View ? shifted(gain[d], shifts) : gain[d]
        return kernel(
          movedBy(landing, shifts, -1),
          target[d].parts.map((view, part) =>
            shifted(view, shifts).add(densities[part].times(-duration / this.constant).times(factor)),
          ),
        )
      }),
    )
  }

  private uptake(duration: number): Region<Uptake>[] {
    const background = { target: this.field, decay: [1, 1, 1], gain: [1, 1, 1] }
    return this.response?.uptake(duration) ?? [{ box: this.lattice.box, value: background }]
  }

  /** Applies the matched layers' damping of one component. It rides in the sweep. */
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
