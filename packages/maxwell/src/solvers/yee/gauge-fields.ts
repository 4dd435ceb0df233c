/**
 * The potentials on the Yee lattice (Xie et al. 2021):
 *
 *     ∂A/∂t = −E − ∇φ      ∂φ/∂t = −∇·(ε_A A)/(μ₀ ε_φ²)
 *
 * A lies on the edges and advances with H; φ lies on the nodes and advances with E. The lattice's curl of a gradient
 * vanishes, in absorbers too, so B = ∇×A holds to round-off, and E and B do not depend on the gauge.
 */
import { DIRECTIONS, type Instant, NODES } from '@psilux/core'
import { type Expr, expr, ifLess, type Kernel, kernel, sqrt, total, type View } from '@psilux/kernels'
import { type Sampler, sumOf, type Term } from '../../lattice/differences.ts'
import type { Update } from '../../lattice/phase.ts'
import { across } from './coefficients.ts'
import type { Half } from './half.ts'
import { type Component, type Lattice, partOf, shifted } from './lattice.ts'

/** `lorenz` takes ε_A = ε_φ = ε₀; `generalised-lorenz` takes the medium's ε; `temporal` has φ = 0. */
export type Gauge = 'lorenz' | 'generalised-lorenz' | 'temporal'

export class GaugeFields {
  readonly a: readonly Component[]
  readonly phi: Component | undefined
  /** In the generalised gauge: ε on the edges, and 1/ε_φ² on the nodes. */
  private weights: { readonly edges: readonly View[]; readonly gain: View } | undefined

  constructor(
    private readonly lattice: Lattice,
    private readonly gauge: Gauge,
    private readonly electric: Half,
    lag: number,
  ) {
    this.a = lattice.vector('A', 'electric', 'vector potential', -lag)
    this.phi = gauge === 'temporal' ? undefined : lattice.component('phi', 'gauge', 0, 'scalar potential', 0)
  }

  /** All that it keeps. */
  get components(): Component[] {
    return this.phi ? [...this.a, this.phi] : [...this.a]
  }

  /** ε_φ is the mean over a node's edges; sampled at the node, it would lower the stability limit. */
  prepare(): void {
    if (this.gauge !== 'generalised-lorenz') return
    const { lattice, a } = this
    const { grid, context } = lattice
    const { constant, response } = this.electric
    const background = constant / context.units.epsilon0
    const [gain, ...edges] = Array.from({ length: 4 }, () => lattice.array(a[0].parts[0].box))
    const around = grid.axes.flatMap(({ direction: d }) => [edges[d], edges[d].shift(d, -1)])
    const mean = total(around).over(around.length)
    context.engine
      .program([
        kernel(
          gain.box,
          edges.map((edge) => edge.set(background)),
        ),
        ...(response?.filled ?? []).flatMap((zone) =>
          edges.map((edge, d) => {
            const xi = across(zone, zone.inverse[d])
            return kernel(zone.box, [edge.set(expr(background).over(ifLess(0, xi, xi, 1)))])
          }),
        ),
        ...lattice.solver.images.close(
          a.map(({ stagger }, d) => ({ stagger, parts: [edges[d]] })),
          lattice.halo,
        ),
        kernel(lattice.box, [gain.set(expr(1).over(mean.times(mean)))]),
      ])
      .run()
    this.weights = { edges, gain }
  }

  /** −∂A/∂t, without absorbers. */
  fall(direction: number, part: number): Expr {
    return this.electric.field[direction].parts[part].plus(sumOf(this.gradient(direction, part)))
  }

  /** The updates that advance A for a time. */
  vectorUpdates(duration: number): Update[] {
    return DIRECTIONS.flatMap((d) =>
      this.a[d].fields.map((field, part) => ({
        name: field.name,
        target: field.view,
        isDormant: this.a[d].isDormant,
        base: field.view.minus(this.electric.field[d].parts[part].times(duration)),
        gain: expr(-duration),
        terms: this.gradient(d, part),
      })),
    )
  }

  /** The updates that advance φ for a time. */
  scalarUpdates(duration: number): Update[] {
    const { lattice, weights, phi } = this
    if (!phi) return []
    const gain = lattice.withinWalls(NODES, -duration * lattice.context.units.c ** 2).times(weights?.gain ?? 1)
    return phi.fields.map(({ name, view: target }, part) => {
      const weighted = partOf(this.a, part).map(
        (view, d): Sampler =>
          weights ? { shift: (along, by) => view.shift(along, by).times(weights.edges[d].shift(along, by)) } : view,
      )
      const terms = lattice.differences.divergence(weighted)
      return { name, target, base: target, gain, terms, isDormant: phi.isDormant }
    })
  }

  /** To run after those: the sources' terms in the gauge condition, and the walls. */
  finishScalar(duration: number, instant: Instant): Kernel[] {
    const { phi, lattice, weights } = this
    if (!phi) return []
    const gain = duration * lattice.context.units.c ** 2
    const driven = lattice.deposits('gauge', instant).map(({ box, shifts, densities }) => {
      const scale = weights ? sqrt(shifted(weights.gain, shifts)).times(gain) : gain
      return kernel(
        box,
        phi.parts.map((view, part) => shifted(view, shifts).add(densities[part].times(scale))),
      )
    })
    return [...driven, ...lattice.close([phi])]
  }

  private gradient(direction: number, part: number): Term[] {
    return this.phi ? this.lattice.differences.gradient(this.phi.parts[part], direction) : []
  }
}
