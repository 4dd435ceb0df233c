import { DIRECTIONS } from '@psilux/core'
import { type Box, type Expr, intersect, type View } from '@psilux/kernels'
import type { Filling } from '../../media/media.ts'
import { FEATURES, isPlain, type Material } from '../../media/medium.ts'
import { Diagonal } from './diagonal.ts'
import { Interfaces } from './interfaces.ts'
import type { Component, Lattice } from './lattice.ts'
import { Planes } from './planes.ts'
import type { Sheet } from './sheet.ts'
import { inverseTensor, type Mixture, seenAlong } from './smoothing.ts'

/** Which of the two fields a medium acts on. */
export type Side = 'electric' | 'magnetic'

/** The media of one field, on the box that holds them. ξ is the inverse of ε or μ, relative to that of the background. */
export class Coefficients {
  /** ξ_xx, ξ_yy and ξ_zz; 0 in a perfect conductor. */
  readonly diagonal: readonly Expr[]
  /** As {@link Interfaces.coupling}. */
  readonly coupling: Interfaces['coupling']
  /** σ/ε₀ε */
  readonly loss: readonly View[] | undefined
  /** χ⁽³⁾/ε */
  readonly kerr: readonly View[] | undefined
  /** The share that each material with poles has of each edge. */
  readonly dispersive = new Map<Material, readonly View[]>()
  /** The present plane of each of those three kinds of array. */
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
    const three = (box: Box = covered): View[] => DIRECTIONS.map(() => lattice.array(box))
    const electric = side === 'electric' ? media.materials : []
    const diagonal = new Diagonal(lattice, side === 'electric' ? 'epsilon' : 'mu', covered)
    this.diagonal = diagonal.values
    this.loss = electric.some(FEATURES.conductivity) ? three() : undefined
    this.kerr = electric.some(FEATURES['Kerr effect']) ? three() : undefined
    for (const material of electric.filter(FEATURES.poles)) {
      const nodes = media.nodesNear((other) => other === material, 1)
      if (nodes) this.dispersive.set(material, three(intersect(nodes, lattice.box)))
    }
    const planes = new Planes(covered, lattice.grid, lattice.solver.walls)
    for (const view of [this.loss ?? [], this.kerr ?? [], ...this.dispersive.values()].flat())
      this.drafts.set(view, new Float64Array(planes.size))
    const interfaces = new Interfaces(lattice, planes, diagonal, side === 'electric' ? -1 : 0, ceiling * reference)
    interfaces.solve((plane, sheet) => {
      for (const d of DIRECTIONS)
        media.sample(planes.pointsOf(plane), field[d].stagger, (index, filling) =>
          this.fill(d, planes.placeOf(index), filling, sheet),
        )
      for (const [view, draft] of this.drafts) {
        planes.write(view, plane, draft)
        draft.fill(0)
      }
    })
    this.coupling = interfaces.coupling
  }

  private fill(d: number, place: number, filling: Filling, sheet: Sheet): void {
    if (filling.shares || !isPlain(filling.centre)) {
      this.fillMixed(d, place, filling, sheet)
      return
    }
    const { epsilon, mu } = filling.centre
    if (filling.centre !== this.counted) this.lattice.solver.media.count(filling.centre)
    this.counted = filling.centre
    sheet.inverse[d][place] = this.reference / (this.side === 'electric' ? epsilon : mu)
  }

  private fillMixed(d: number, place: number, filling: Filling, sheet: Sheet): void {
    const { side, reference } = this
    const { media } = this.lattice.solver
    const property = (material: Material): number =>
      (side === 'electric' ? media.epsilon(material, filling.point) : material.mu) / reference
    const { linear, lossy } =
      side === 'electric' && filling.shares ? seenAlong(filling, d) : { linear: filling, lossy: filling }
    const { centre, shares, normal } = linear
    if (side === 'electric' && !shares && centre.conductivity === Infinity) {
      media.count(centre)
      return
    }
    const inverse = inverseTensor(media, linear, property, d, d)
    sheet.inverse[d][place] = inverse
    if (this.drafts.size > 0 && this.fillRest(d, place, linear, lossy, inverse / reference)) sheet.barred[d][place] = 1
    if (shares && normal) {
      let [least, most] = [Infinity, 0]
      for (const material of shares.keys()) {
        least = Math.min(least, property(material))
        most = Math.max(most, property(material))
      }
      const line = media.mean({ centre, shares: filling.cut([d]) }, (material) => 1 / property(material))
      const face = media.mean({ centre, shares: filling.cut([(d + 1) % 3, (d + 2) % 3]) }, property)
      sheet.addCut(d, place, { line, face, normal, least, most })
    } else if (filling.shares) sheet.barred[d][place] = 1
  }

  /** Says whether the edge has loss or poles. */
  private fillRest(d: number, place: number, linear: Mixture, lossy: Mixture, inverse: number): boolean {
    const { loss, kerr, dispersive, lattice } = this
    const { media } = lattice.solver
    const put = (views: readonly View[] | undefined, value: number): boolean => {
      const draft = views && this.drafts.get(views[d])
      if (draft) draft[place] = value
      return draft !== undefined && value !== 0
    }
    const rate = loss
      ? (media.mean(lossy, ({ conductivity }) => conductivity) * inverse) / lattice.context.units.epsilon0
      : 0
    let isLossy = put(loss, rate)
    if (kerr) put(kerr, media.mean(linear, (material) => material.kerr) * inverse)
    for (const [material, share] of lossy.shares ?? [[lossy.centre, 1] as const])
      if (put(dispersive.get(material), share)) isLossy = true
    return isLossy
  }
}
