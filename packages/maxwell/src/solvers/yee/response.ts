/**
 * The response of media, zone by zone. With the flux density D in units of the background's permittivity,
 *
 *     ∂D/∂t = … − (σ/ε) D − ∂P/∂t,
 *
 * where the ohmic loss is integrated exactly. In most zones E = ξD at each point, so E itself is advanced, with ξ and the
 * loss as factors in the sweep. The others keep the {@link FluxDensity}. The same goes for B and H.
 */
import { DIRECTIONS, type Stagger } from '@psilux/core'
import {
  type Box,
  type Expr,
  expr,
  ifLess,
  intersect,
  type Kernel,
  kernel,
  type Operand,
  type Statement,
  sizeOf,
  total,
  type View,
} from '@psilux/kernels'
import { partsIn, type Region } from '../../lattice/phase.ts'
import { isPlain, type Material, referenceOf, type Side } from '../../media/medium.ts'
import { meanDecay, Polarisation, type PolarisationComponent } from '../../media/polarisation.ts'
import type { ResponseMaps } from '../../media/response-maps.ts'
import { across, arrayFor, type Coefficient, Coefficients, type Zone } from './coefficients.ts'
import { FluxDensity } from './flux-density.ts'
import { awake, awakeDirections, type Component, type Lattice } from './lattice.ts'

/** How a zone takes a change of the flux density within some time: target ← decay × target + gain × change, by direction. */
export interface Uptake {
  readonly target: readonly Component[]
  readonly decay: readonly Operand[]
  readonly gain: readonly Operand[]
}

/** What the solver's scheme asks of the media. */
export interface ResponseOptions {
  /** The share of a step by which staggered variables trail. */
  readonly lag: number
  /** The step leaves room for smoothing to raise 1/ε, or 1/μ, up to this. */
  readonly ceiling: number
  /** Whether each kick is followed by an advance for the same time, and by nothing else that changes E. */
  readonly isLeapfrog: boolean
  /** Whether dormant components may still wake. */
  readonly mayWake: boolean
}

/** The nodes round the media that differ from a plain background for one field, if there are any. */
export function nodesOfMedia({ solver: { media } }: Lattice, side: Side): Box | undefined {
  const { background } = media
  const differs = (material: Material): boolean =>
    side === 'magnetic' ? material.mu !== background.mu : material !== background || !isPlain(material)
  return media.nodesNear(differs, 2)
}

export class Response {
  /** They fill the lattice. */
  readonly zones: readonly Zone[]
  readonly maps: ResponseMaps
  /** If any zone needs it. */
  readonly density: FluxDensity | undefined
  readonly polarisations: readonly Polarisation[]
  private readonly reference: number
  /** The explicit polarisations, by medium. Those of one medium share their kernels. */
  private readonly explicit: readonly (readonly Polarisation[])[]
  private readonly implicit: readonly Polarisation[]
  /**
   * Whether explicit polarisations take their whole step in one pass before the sweep. They cannot where ohmic loss must act
   * first, or where one medium would change the E that is still to drive another.
   */
  private readonly isOnePass: boolean
  private readonly uptakes = new Map<number, Region<Uptake>[]>()

  constructor(
    private readonly lattice: Lattice,
    side: Side,
    private readonly field: readonly Component[],
    nodes: Box,
    { lag, ceiling, isLeapfrog, mayWake }: ResponseOptions,
  ) {
    const { grid, solver } = lattice
    this.reference = referenceOf(solver.media.background, side)
    const covered = grid.box(({ direction: d, cells }) => [
      nodes.lo[d] || -1,
      nodes.hi[d] + (nodes.hi[d] > cells ? 1 : 0),
    ])
    const wanted = mayWake ? DIRECTIONS : awakeDirections(field)
    const { zones, maps } = new Coefficients(lattice, side, field, this.reference, { covered, wanted, ceiling })
    this.zones = zones
    this.maps = maps
    this.polarisations = maps.regions.map(
      (region) =>
        new Polarisation(region, lattice.parts, (response, name, { dimension, staggered }) => {
          const label = `medium ${region.medium}, ${response}: ${name}`
          const vector = lattice.vector(label, side, dimension, staggered ? -lag : 0, region.share[0].box)
          return vector.map(({ parts }) => parts)
        }),
    )
    this.implicit = this.polarisations.filter(({ isImplicit }) => isImplicit)
    const explicit = this.polarisations.filter(({ isImplicit }) => !isImplicit)
    this.explicit = [...new Set(explicit.map(({ box }) => box))].map((box) => explicit.filter((one) => one.box === box))
    const boxes = this.explicit.map(([{ box }]) => box)
    const overlap = boxes.some((box, n) => boxes.slice(0, n).some((other) => sizeOf(intersect(box, other)) > 0))
    this.isOnePass = isLeapfrog && !maps.conducts && !overlap
    const holding = zones.filter(({ holdsFlux }) => holdsFlux)
    const isImplicit = this.implicit.length > 0
    this.density =
      holding.length > 0 ? new FluxDensity(lattice, side, field, holding, maps, { nodes, isImplicit }) : undefined
  }

  /** The arrays that a mask must damp. The polarisation of an implicit response may hold nearly all of D. */
  get masked(): { box: Box; arrays: { view: View; stagger: Stagger }[] }[] {
    const arrays = awake(this.density?.components ?? []).flatMap(({ fields }) => fields)
    return [
      ...(this.density?.zones ?? []).map(({ box }) => ({ box, arrays })),
      ...this.implicit.map((polarisation) => ({
        box: polarisation.box,
        arrays: this.awakeComponents(polarisation).flatMap(({ direction, variables }) =>
          variables.map((view) => ({ view, stagger: this.field[direction].stagger })),
        ),
      })),
    ].filter(({ arrays }) => arrays.length > 0)
  }

  /** The zones in which the flux density may differ from the field. */
  get filled(): Zone[] {
    return this.zones.filter(({ holdsFlux, inverse }) => holdsFlux || inverse.some((one) => one !== 1))
  }

  /** One component of D or B in a zone, over the background's permittivity or permeability. */
  flux(zone: Zone, direction: number, part: number): Expr {
    if (zone.holdsFlux && this.density) return this.density.components[direction].parts[part]
    const [field, inverse] = [this.field[direction].parts[part], across(zone, zone.inverse[direction])]
    return typeof inverse === 'number' ? field.times(1 / (inverse || 1)) : field.over(ifLess(0, inverse, inverse, 1))
  }

  /** The components of a polarisation that are stepped. */
  awakeComponents({ components }: Polarisation): PolarisationComponent[] {
    return components.filter(({ direction }) => !this.field[direction].isDormant())
  }

  /** The field that drives a component of a polarisation. */
  fieldAt({ direction, part }: PolarisationComponent): View {
    return this.field[direction].parts[part]
  }

  /** How the zones take up changes within a time. */
  uptake(duration: number): Region<Uptake>[] {
    const alike = new Map<string, Uptake>()
    const regions =
      this.uptakes.get(duration) ??
      this.zones.map((zone) => {
        const value = this.uptakeOf(zone, duration)
        const factors = [...value.decay, ...value.gain]
        if (factors.some((one) => typeof one !== 'number')) return { box: zone.box, value }
        const key = [zone.holdsFlux, ...factors].join()
        if (!alike.has(key)) alike.set(key, value)
        return { box: zone.box, value: alike.get(key) as Uptake }
      })
    this.uptakes.set(duration, regions)
    return regions
  }

  /** Advances the staggered variables for a time, while E stands still. */
  kick(duration: number): Kernel[] {
    const groups = [...(this.isOnePass ? [] : this.explicit), ...this.implicit.map((one) => [one])]
    return groups.flatMap((group) =>
      this.byComponent(group).map((components) =>
        kernel(
          group[0].box,
          components
            .flatMap((one) => [...one.kick(this.fieldAt(one), duration)])
            .map(([variable, change]) => variable.add(change)),
        ),
      ),
    )
  }

  /** To run before the sweep. */
  before(duration: number): Kernel[] {
    return [...(this.density?.before() ?? []), ...(this.isOnePass ? this.displace(duration) : [])]
  }

  /** To run once everything has been added for a time. */
  after(duration: number): Kernel[] {
    const { density } = this
    const displaced = this.isOnePass ? [] : this.displace(duration)
    if (!density) return displaced
    const regions = this.uptake(duration)
    const uptake = (zone: Zone, d: number): Operand => regions[this.zones.indexOf(zone)].value.gain[d]
    const steps = this.implicit.flatMap((one) => this.implicitSteps(one, density, duration, uptake))
    return [
      ...displaced,
      ...steps.map(({ start }) => start),
      ...density.solve(uptake),
      ...steps.map(({ end }) => end),
      ...density.settle(uptake),
    ]
  }

  /** For each stepped component and part, those of all the polarisations. Each has a kernel, and all share one loop. */
  private byComponent(group: readonly Polarisation[]): PolarisationComponent[][] {
    const all = group.map((one) => this.awakeComponents(one))
    return all[0].map((_, n) => all.map((components) => components[n]))
  }

  /** Advances the explicit polarisations, and takes their change from D. */
  private displace(duration: number): Kernel[] {
    return this.explicit.flatMap((group) =>
      this.byComponent(group).flatMap((components) => {
        const [{ direction: d, part }] = components
        const kicks = (this.isOnePass ? components : []).flatMap((one) => [...one.kick(this.fieldAt(one), duration)])
        const kicked = new Map(kicks.map(([variable, change]) => [variable, variable.plus(change)]))
        const steps = components.map((one) => one.implicit(expr(0), duration, 'still', (old) => kicked.get(old) ?? old))
        const change = total(steps.map(({ known }) => known)).times(-1 / this.reference)
        const own: Statement[] = [
          ...[...kicked].map(([variable, value]) => variable.set(value)),
          ...steps.flatMap(({ finish }) => finish(0)),
        ]
        return partsIn(group[0].box, this.uptake(duration)).map(({ box, value: { target, gain } }) =>
          kernel(box, [target[d].parts[part].add(change.times(gain[d])), ...own]),
        )
      }),
    )
  }

  /** Takes what is known of an implicit polarisation's change from D, and ends its step once the new E is found. */
  private implicitSteps(
    polarisation: Polarisation,
    density: FluxDensity,
    duration: number,
    uptake: (zone: Zone, direction: number) => Operand,
  ): { start: Kernel; end: Kernel }[] {
    const { implicit, components, zones } = density
    if (!implicit) return []
    const scale = 1 / this.reference
    return this.awakeComponents(polarisation).flatMap((component) => {
      const { direction: d, part } = component
      const before = implicit.before[d][part]
      const { known, gain, finish } = component.implicit(before, duration, 'still')
      const change = gain.times(before).minus(known).times(scale)
      const gains = part === 0 ? [implicit.gain[d].add(gain.times(scale))] : []
      const ending = finish(this.fieldAt(component).minus(before))
      return zones.map((zone) => {
        const box = intersect(zone.box, polarisation.box)
        const start = kernel(box, [components[d].parts[part].add(change.times(uptake(zone, d))), ...gains])
        return { start, end: kernel(box, ending) }
      })
    })
  }

  private uptakeOf(zone: Zone, duration: number): Uptake {
    const target = (zone.holdsFlux && this.density?.components) || this.field
    const inverse = zone.holdsFlux ? [1, 1, 1] : zone.inverse
    const tabulated = (d: number, law: (exponent: number, inverse: number) => number): Coefficient => {
      const [rate, xi] = [zone.rate[d], inverse[d]]
      if (typeof rate === 'number') return typeof xi === 'number' ? law(rate * duration, xi) : xi
      const view = arrayFor(this.lattice, zone)
      const value = (index: readonly number[]): number =>
        law(rate.at(index) * duration, typeof xi === 'number' ? xi : xi.at(index))
      return view.fill(value, view.held())
    }
    return {
      target,
      decay: DIRECTIONS.map((d) =>
        zone.rate[d] === 0
          ? 1
          : across(
              zone,
              tabulated(d, (x) => Math.exp(-x)),
            ),
      ),
      gain: DIRECTIONS.map((d) =>
        across(
          zone,
          tabulated(d, (x, xi) => xi * meanDecay(x)),
        ),
      ),
    }
  }
}
