import { DIRECTIONS } from '@psilux/core'
import { type Box, intersect, type View } from '@psilux/kernels'
import type { Filling } from '../../media/media.ts'
import { FEATURES, isPlain, type Material } from '../../media/medium.ts'
import { Interfaces } from './interfaces.ts'
import type { Component, Lattice } from './lattice.ts'
import { inverseTensor, type Mixture, seenAlong } from './smoothing.ts'

/** Which of the two fields a medium acts on. */
export type Side = 'electric' | 'magnetic'

const holds = ({ box }: View, index: readonly number[]): boolean =>
  index.every((at, d) => at >= box.lo[d] && at < box.hi[d])

/** The media of one field, on the box that holds them. ξ is the inverse of ε or μ, relative to that of the background. */
export class Coefficients {
  /** ξ_xx, ξ_yy and ξ_zz; 0 in a perfect conductor. */
  readonly diagonal: readonly View[]
  /** As {@link Interfaces.coupling}. */
  readonly coupling: Interfaces['coupling']
  /** σ/ε₀ε */
  readonly loss: readonly View[] | undefined
  /** χ⁽³⁾/ε */
  readonly kerr: readonly View[] | undefined
  /** The share that each material with poles has of each edge. */
  readonly dispersive = new Map<Material, readonly View[]>()

  /** `covered` holds the points to fill, and `storage` one more on each side. The step allows 1/ε up to `ceiling`. */
  constructor(
    private readonly lattice: Lattice,
    private readonly side: Side,
    field: readonly Component[],
    private readonly reference: number,
    covered: Box,
    storage: Box,
    ceiling: number,
  ) {
    const { media } = lattice.solver
    const three = (box: Box = storage): View[] => DIRECTIONS.map(() => lattice.array(box))
    const electric = side === 'electric' ? media.materials : []
    this.diagonal = three()
    this.loss = electric.some(FEATURES.conductivity) ? three() : undefined
    this.kerr = electric.some(FEATURES['Kerr effect']) ? three() : undefined
    for (const material of electric.filter(FEATURES.poles)) {
      const nodes = media.nodesNear((other) => other === material, 1)
      if (nodes) this.dispersive.set(material, three(intersect(nodes, lattice.box)))
    }
    const lossy = [...(this.loss ? [this.loss] : []), ...this.dispersive.values()]
    const isLossless = (d: number, edge: readonly number[]): boolean =>
      lossy.every((views) => !holds(views[d], edge) || views[d].data[views[d].positionOf(edge)] === 0)
    const interfaces = new Interfaces(lattice, this.diagonal, side === 'electric' ? -1 : 0, isLossless)
    for (const d of DIRECTIONS)
      media.sample(covered, field[d].stagger, (index, filling) => this.fill(d, index, filling, interfaces))
    interfaces.solve(ceiling * reference)
    this.coupling = interfaces.coupling
  }

  private fill(d: number, index: readonly number[], filling: Filling, interfaces: Interfaces): void {
    const { side, reference } = this
    const { media } = this.lattice.solver
    if (!filling.shares && isPlain(filling.centre)) {
      const { epsilon, mu } = filling.centre
      media.count(filling.centre)
      this.diagonal[d].data[this.diagonal[d].positionOf(index)] = reference / (side === 'electric' ? epsilon : mu)
      return
    }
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
    this.diagonal[d].data[this.diagonal[d].positionOf(index)] = inverse
    if (this.loss || this.kerr || this.dispersive.size > 0) this.fillRest(d, index, linear, lossy, inverse / reference)
    if (shares && normal) {
      const values = [...shares.keys()].map(property)
      const line = media.mean({ centre, shares: filling.cut([d]) }, (material) => 1 / property(material))
      const face = media.mean({ centre, shares: filling.cut([(d + 1) % 3, (d + 2) % 3]) }, property)
      interfaces.add(d, index, { line, face, normal, range: [Math.min(...values), Math.max(...values)] })
    } else if (filling.shares) interfaces.add(d, index)
  }

  private fillRest(d: number, index: readonly number[], linear: Mixture, lossy: Mixture, inverse: number): void {
    const { loss, kerr, dispersive, lattice } = this
    const { media } = lattice.solver
    const cell = this.diagonal[d].positionOf(index)
    if (loss)
      loss[d].data[cell] =
        (media.mean(lossy, ({ conductivity }) => conductivity) * inverse) / lattice.context.units.epsilon0
    if (kerr) kerr[d].data[cell] = media.mean(linear, (material) => material.kerr) * inverse
    for (const [material, share] of lossy.shares ?? [[lossy.centre, 1] as const]) {
      const view = dispersive.get(material)?.[d]
      if (view && holds(view, index)) view.data[view.positionOf(index)] = share
    }
  }
}
