import { DIRECTIONS } from '@psilux/core'
import type { Box, Expr, View } from '@psilux/kernels'
import type { Filling } from '../../media/media.ts'
import { FEATURES, isPlain, type Material, type Side } from '../../media/medium.ts'
import { ResponseMaps } from '../../media/response-maps.ts'
import { inverseTensor, type Seen, seenAlong } from '../../media/smoothing.ts'
import { Diagonal } from './diagonal.ts'
import { Interfaces } from './interfaces.ts'
import type { Component, Lattice } from './lattice.ts'
import type { PlaneSamples } from './plane-samples.ts'
import { Planes } from './planes.ts'

/** The media of one field, on the box that holds them. ξ is the inverse of ε or μ, relative to that of the background. */
export class Coefficients {
  /** ξ_xx, ξ_yy and ξ_zz; 0 in a perfect conductor. */
  readonly diagonal: readonly Expr[]
  /** As {@link Interfaces.coupling}. */
  readonly coupling: Interfaces['coupling']
  /** The conductivity over ε₀, and the nonlinearity, are divided by ε in these. */
  readonly maps: ResponseMaps
  /** The present plane of each of the maps. */
  private readonly drafts = new Map<View, Float64Array>()
  private counted: Material | undefined

  /** `covered` holds the points to fill. The step allows 1/ε up to `ceiling`. */
  constructor(
    private readonly lattice: Lattice,
    private readonly side: Side,
    field: readonly Component[],
    private readonly reference: number,
    covered: Box,
    ceiling: number,
  ) {
    const { media } = lattice.solver
    const diagonal = new Diagonal(lattice, side === 'electric' ? 'epsilon' : 'mu', covered)
    this.diagonal = diagonal.values
    this.maps = new ResponseMaps(media, side === 'electric' ? media.materials : [], {
      covered,
      computed: lattice.box,
      array: (box) => lattice.array(box),
      // The exact ohmic step takes E in proportion to D, which it is not in a nonlinear medium.
      isSolvedWhole: (one) => FEATURES.nonlinearity(one) && one.responses.some(({ isOhmic }) => isOhmic),
    })
    const planes = new Planes(covered, lattice.grid, lattice.solver.walls)
    for (const view of this.maps.views) this.drafts.set(view, new Float64Array(planes.size))
    const interfaces = new Interfaces(lattice, planes, diagonal, side === 'electric' ? -1 : 0, ceiling * reference)
    interfaces.solve((plane, samples) => {
      for (const d of DIRECTIONS)
        media.sample(planes.pointsOf(plane), field[d].stagger, side, (index, filling) =>
          this.fill(d, planes.placeOf(index), filling, samples),
        )
      for (const [view, draft] of this.drafts) {
        planes.write(view, plane, draft)
        draft.fill(0)
      }
    })
    this.coupling = interfaces.coupling
  }

  private fill(d: number, place: number, filling: Filling, samples: PlaneSamples): void {
    if (filling.shares || !isPlain(filling.centre)) {
      this.fillMixed(d, place, filling, samples)
      return
    }
    const { epsilon, mu } = filling.centre
    if (filling.centre !== this.counted) this.lattice.solver.media.count(filling.centre)
    this.counted = filling.centre
    samples.inverse[d][place] = this.reference / (this.side === 'electric' ? epsilon : mu)
  }

  private fillMixed(d: number, place: number, filling: Filling, samples: PlaneSamples): void {
    const { side, reference } = this
    const { media } = this.lattice.solver
    const property = (material: Material): number =>
      (side === 'electric' ? media.epsilon(material, filling.point) : material.mu) / reference
    const seen = side === 'electric' ? seenAlong(media, filling, d) : { linear: filling, lossy: filling }
    const { centre, shares, normals } = seen.linear
    if (side === 'electric' && !shares && centre.isPerfect) {
      media.count(centre)
      return
    }
    const inverse = seen.layer ? reference / seen.layer.epsilon : inverseTensor(media, seen.linear, property, d, d)
    samples.inverse[d][place] = inverse
    if (this.drafts.size > 0 && this.fillMaps(d, place, seen, inverse / reference)) samples.barred[d][place] = 1
    if (shares && normals) {
      let [least, most] = [Infinity, 0]
      for (const material of shares.keys()) {
        least = Math.min(least, property(material))
        most = Math.max(most, property(material))
      }
      const line = media.mean({ centre, shares: filling.cut([d]) }, (material) => 1 / property(material))
      const face = media.mean({ centre, shares: filling.cut([(d + 1) % 3, (d + 2) % 3]) }, property)
      samples.addCut(d, place, { line, face, normals, least, most }, filling.isAskew)
    } else if (filling.shares) samples.barred[d][place] = 1
  }

  /** Says whether any current flows on the edge. */
  private fillMaps(d: number, place: number, seen: Seen, inverse: number): boolean {
    return this.maps.fill(d, seen, { conduction: inverse, nonlinearity: inverse }, (map, value) => {
      const draft = this.drafts.get(map) as Float64Array
      draft[place] = value
    })
  }
}
