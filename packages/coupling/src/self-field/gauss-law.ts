import { blockOf, type FieldSystem, NODES } from '@psilux/core'
import { type Engine, kernel, type View } from '@psilux/kernels'
import type { Junction } from '../junction.ts'
import { routine, type Task } from '../routine.ts'
import { Patch } from '../transfer/patch.ts'

/** The tasks that write the charge density of some matter on the field's nodes. A node on a wall gets half of its own. */
export function depositCharge(junctions: readonly Junction[], density: View, engine: Engine): Task[] {
  const each = junctions.flatMap(({ field, sites, port, coupled, toDensity }) => {
    const { grid } = coupled.matter
    const nodes = grid.box(({ direction, cells }) => [0, port.periodic?.includes(direction) ? cells : cells + 1])
    const box = blockOf(nodes, sites.origins.length)
    const matrix = sites.matrix(box, (along, _, node) => along.charge(node))
    const patch = new Patch(field, undefined, sites.origins, matrix.fieldBox, engine)
    const [charge, own] = [engine.array(box), engine.array(patch.reach)]
    const { view, tasks } = patch.writing(own)
    const { kernels, values } = matrix.deposit(charge)
    return [
      kernel(box, [charge.set(port.nodeCharge ?? 0)]),
      ...kernels,
      kernel(patch.box, [view.set(values.times(toDensity))]),
      ...tasks,
      kernel(patch.reach, [density.add(own)]),
    ]
  })
  return [kernel(density.box, [density.set(0)]), ...each]
}

/** Gauss's law outside the absorbers: ∇·D = ρ + ρ_fixed, where ρ is the charge of all matter that radiates. */
export class GaussLaw {
  private readonly density: View
  /** The charge that never moves: ions, and what cancels the initial charge of matter on a frozen background. */
  private readonly fixed: View
  private readonly scale: number

  /** To be made while the matter is in its initial state. */
  constructor(
    private readonly field: FieldSystem,
    private readonly junctions: readonly Junction[],
    ions: View | undefined,
    private readonly engine: Engine,
  ) {
    const [density, fixed] = [0, 1].map(() => engine.array(field.grid.points(NODES), { domain: field.grid.domain }))
    const frozen = junctions.filter(({ coupled }) => coupled.selfField !== 'hartree')
    const square = engine.scalar()
    routine(engine, [
      ...depositCharge(frozen, density, engine),
      kernel(fixed.box, [fixed.set(density.negate().plus(ions ?? 0))]),
      ...depositCharge(junctions, density, engine),
      kernel(density.box, [square.sum(density.times(density))]),
    ])()
    this.density = density
    this.fixed = fixed
    this.scale = Math.sqrt(square.data[0])
  }

  /** A function that measures ‖∇·D − ρ − ρ_fixed‖ / ‖ρ(0)‖, with Euclidean norms. */
  meter(): () => number {
    const { engine, field, density, fixed } = this
    const { lo, hi } = field.interior
    const within = field.grid.box(({ direction: d, cells }) => {
      if (field.walls[d][0] === 'periodic') return [0, cells]
      // The divergence must not reach into an absorber.
      const reach = field.stencil.length + (field.electricStagger(d)[d] > 0 ? 0 : 1)
      return [lo[d] > 0 ? lo[d] + reach : 1, hi[d] <= cells ? hi[d] - reach : cells]
    })
    const [divergence, residual] = [engine.array(within, { domain: field.grid.domain }), engine.scalar()]
    const miss = divergence.minus(density).minus(fixed)
    const measure = routine(engine, [
      ...field.chargeDensity(divergence),
      ...depositCharge(this.junctions, density, engine),
      kernel(within, [residual.sum(miss.times(miss))]),
    ])
    return () => {
      measure()
      return Math.sqrt(residual.data[0]) / this.scale
    }
  }
}
