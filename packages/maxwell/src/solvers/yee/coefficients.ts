import { DIRECTIONS } from '@psilux/core'
import { type Box, intersect, type Operand, sizeOf, type View } from '@psilux/kernels'
import type { Filling } from '../../media/media.ts'
import { FEATURES, isPlain, type Material, type Side } from '../../media/medium.ts'
import { ResponseMaps } from '../../media/response-maps.ts'
import { inverseTensor, seenAlong } from '../../media/smoothing.ts'
import { CoefficientMap } from './coefficient-map.ts'
import { type CouplingArrays, Couplings } from './couplings.ts'
import { Interfaces } from './interfaces.ts'
import type { Component, Lattice } from './lattice.ts'
import { PlaneSamples } from './plane-samples.ts'
import { Planes } from './planes.ts'
import { type Plot, Zoning } from './zoning.ts'

const ROUND_OFF = 1e-14

/** A coefficient on a zone: one number, or an array with a single point along the axes on which it does not vary. */
export type Coefficient = number | View

/** A box of the lattice with its media. ξ is the inverse of ε or μ, relative to that of the background. */
export interface Zone extends Plot {
  /** ξ_xx, ξ_yy and ξ_zz; 0 in a perfect conductor. */
  readonly inverse: readonly Coefficient[]
  /** By direction, the ohmic conductivity over ε. */
  readonly rate: readonly Coefficient[]
  readonly couplings: CouplingArrays | undefined
}

/** A coefficient at every point of its zone. */
export const across = ({ varies }: Plot, coefficient: Coefficient): Operand =>
  typeof coefficient === 'number'
    ? coefficient
    : DIRECTIONS.reduce((view, d) => (varies[d] ? view : view.pin(d, view.box.lo[d])), coefficient)

/** An array for a coefficient of a zone. Ranks can share it out only if it varies along the first axis. */
export function arrayFor({ grid, context, precision }: Lattice, { box, varies }: Plot): View {
  const stored = { lo: box.lo, hi: box.hi.map((hi, d) => (varies[d] ? hi : box.lo[d] + 1)) }
  return context.engine.array(stored, { precision, domain: varies[grid.axes[0].direction] ? grid.domain : undefined })
}

/** The media of one field, sampled on the box that holds them, and kept by zone. */
export class Coefficients {
  /** They fill the lattice. */
  readonly zones: readonly Zone[]
  /** The nonlinearity is divided by ε in these. */
  readonly maps: ResponseMaps
  private readonly zoning: Zoning
  /** The present plane of each of the maps, and of the ohmic rates by direction. */
  private readonly drafts = new Map<View, Float64Array>()
  private readonly rateDrafts: readonly Float64Array[]
  /** The maps of what can be solved only with the flux density at hand. */
  private readonly needingFlux: ReadonlySet<View>
  /** Whether any two components that are sampled can be coupled. */
  private readonly mayCouple: boolean

  /** `covered` holds the points to sample, of the `wanted` directions. The step allows 1/ε up to `ceiling`. */
  constructor(
    private readonly lattice: Lattice,
    private readonly side: Side,
    private readonly field: readonly Component[],
    private readonly reference: number,
    { covered, wanted, ceiling }: { covered: Box; wanted: readonly number[]; ceiling: number },
  ) {
    const { grid, solver } = lattice
    const { media, walls } = solver
    const maps = new ResponseMaps(media, side === 'electric' ? media.materials : [], {
      covered,
      computed: lattice.box,
      array: (box) => lattice.array(box),
      keepsRates: true,
      // The exact ohmic step takes E in proportion to D, which it is not in a nonlinear medium.
      isSolvedWhole: (one) => FEATURES.nonlinearity(one) && one.responses.some(({ isOhmic }) => isOhmic),
    })
    this.maps = maps
    const implicit = maps.regions.filter(({ responses }) => responses.some(({ dynamics }) => dynamics.isImplicit))
    this.needingFlux = new Set([...maps.nonlinearViews, ...implicit.flatMap(({ share }) => share)])
    this.mayCouple = grid.axes.length > 1 && wanted.some((d) => grid.axis(d))
    const planes = new Planes(covered, grid, walls)
    const rimmed = grid.box(({ direction: d }) => [covered.lo[d] - 1, covered.hi[d] + 1])
    const layout = new Planes(intersect(rimmed, lattice.box), grid, walls)
    this.zoning = new Zoning(grid, lattice.box, layout.distinct, lattice.precision)
    for (const view of maps.views) this.drafts.set(view, new Float64Array(planes.size))
    this.rateDrafts = (maps.conducts ? DIRECTIONS : []).map(() => new Float64Array(planes.size))
    const low = side === 'electric' ? -1 : 0
    const couplings = new Couplings(lattice, planes, low)
    const mapsOf = (usual: number, directions: readonly number[]): Map<number, CoefficientMap> =>
      new Map(directions.map((d) => [d, new CoefficientMap(layout, usual, this.zoning)]))
    const [inverse, rate] = [mapsOf(1, wanted), mapsOf(0, maps.conducts ? wanted : [])]
    const addRim = (plane: number): void => {
      for (const map of [...inverse.values(), ...rate.values()]) map.add(plane, planes, new Float64Array())
    }
    // Triplets need the edges of all three directions.
    const sampled = this.mayCouple ? DIRECTIONS : wanted
    const { lo, hi } = planes.distinct
    addRim(lo[planes.across] - 1)
    new Interfaces(lattice, planes, couplings, low, ceiling * reference).solve(
      (plane, samples) => {
        this.sample(planes, plane, sampled, samples)
        for (const [view, draft] of this.drafts) planes.write(view, plane, draft)
        for (const [d, map] of rate) map.add(plane, planes, this.rateDrafts[d])
        for (const draft of [...this.drafts.values(), ...this.rateDrafts]) draft.fill(0)
      },
      (plane, diagonal) => {
        for (const [d, map] of inverse) map.add(plane, planes, diagonal[d])
      },
    )
    addRim(hi[planes.across])
    couplings.eachEdge((index) => this.noteFlux(index))
    this.zones = this.zoning.plots().map((plot) => ({
      ...plot,
      inverse: this.coefficientsOn(plot, inverse, 1),
      rate: this.coefficientsOn(plot, rate, 0),
      couplings: plot.holdsFlux ? couplings.on(plot.box) : undefined,
    }))
    // A small body may lie on the edges of dormant components alone, and still covers a point of the grid.
    const others = DIRECTIONS.filter((d) => !sampled.includes(d))
    for (let plane = lo[planes.across]; plane < hi[planes.across] && others.length > 0; plane++)
      if (media.firstUncounted >= 0) this.sample(planes, plane, others, new PlaneSamples(planes.size))
  }

  private coefficientsOn(plot: Plot, maps: ReadonlyMap<number, CoefficientMap>, usual: number): Coefficient[] {
    const isUniform = !plot.varies.includes(true)
    // All components are kept alike, so that few kinds of loop arise.
    const isUsual = [...maps.values()].every((map) => map.isUsualOn(plot.box))
    return DIRECTIONS.map((d) => {
      const map = maps.get(d)
      if (!map || isUsual) return usual
      return isUniform ? map.at(plot.box.lo) : map.copyTo(arrayFor(this.lattice, plot))
    })
  }

  private noteFlux(index: readonly number[]): void {
    const { lo, hi } = this.lattice.box
    if (index.every((at, d) => at >= lo[d] && at < hi[d])) this.zoning.noteFlux(index)
  }

  private sample(planes: Planes, plane: number, directions: readonly number[], samples: PlaneSamples): void {
    const points = planes.pointsOf(plane)
    for (const d of sizeOf(points) > 0 ? directions : []) {
      const visit = (index: readonly number[], filling: Filling, length: number): void => {
        const from = planes.placeOf(index)
        if (!this.fill(d, from, from + length, filling, samples)) return
        for (let n = 0; n < length; n++) this.noteFlux(index.with(planes.along, index[planes.along] + n))
      }
      this.lattice.solver.media.sample(points, this.field[d].stagger, this.side, visit, true)
    }
  }

  /** Fills some places in a row with the same media, and says whether those need the flux density. */
  private fill(d: number, from: number, to: number, filling: Filling, samples: PlaneSamples): boolean {
    const { side, reference, maps } = this
    const { media } = this.lattice.solver
    if (!filling.shares && isPlain(filling.centre)) {
      const { epsilon, mu } = filling.centre
      media.count(filling.centre)
      samples.inverse[d].fill(reference / (side === 'electric' ? epsilon : mu), from, to)
      return false
    }
    const property = (material: Material): number =>
      (side === 'electric' ? media.epsilon(material, filling.point) : material.mu) / reference
    const seen = side === 'electric' ? seenAlong(media, filling, d) : { linear: filling, lossy: filling }
    const { centre, shares, normals } = seen.linear
    if (side === 'electric' && !shares && centre.isPerfect) {
      media.count(centre)
      return false
    }
    const mixed = seen.layer ? reference / seen.layer.epsilon : inverseTensor(media, seen.linear, property, d, d)
    // Where a metal and its host have the same constant ε, the round-off of the shares must not count as a change.
    const inverse = Math.abs(mixed - 1) < ROUND_OFF ? 1 : mixed
    samples.inverse[d].fill(inverse, from, to)
    let needsFlux = false
    if (this.drafts.size > 0 || maps.conducts) {
      const scale = inverse / reference
      const flows = maps.fill(d, seen, { conduction: scale, nonlinearity: scale }, (map, value) => {
        this.drafts.get(map)?.fill(value, from, to)
        needsFlux ||= value !== 0 && this.needingFlux.has(map)
      })
      this.rateDrafts[d]?.fill(scale * maps.rate(d, seen), from, to)
      if (flows) samples.barred[d].fill(1, from, to)
    }
    if (shares && normals && this.mayCouple) {
      let [least, most] = [Infinity, 0]
      for (const material of shares.keys()) {
        least = Math.min(least, property(material))
        most = Math.max(most, property(material))
      }
      const line = media.mean({ centre, shares: filling.cut([d]) }, (material) => 1 / property(material))
      const face = media.mean({ centre, shares: filling.cut([(d + 1) % 3, (d + 2) % 3]) }, property)
      samples.addCut(d, from, { line, face, normals, least, most }, filling.isAskew)
    } else if (filling.shares) samples.barred[d][from] = 1
    return needsFlux
  }
}
