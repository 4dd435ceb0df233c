import { DIRECTIONS, NODES } from '@psilux/core'
import { type Box, intersect, type View } from '@psilux/kernels'
import { FEATURES, type Material } from '../../media/medium.ts'
import type { Component, Lattice } from './lattice.ts'
import { inverseTensor, keptPositive, seenAlong } from './smoothing.ts'

/** Which of the two fields a medium acts on. */
export type Side = 'electric' | 'magnetic'

/** The media of one field, on the box that holds them. ξ is the inverse of ε or μ, relative to that of the background. */
export class Coefficients {
  /** ξ_xx, ξ_yy and ξ_zz; 0 in a perfect conductor. */
  readonly diagonal: readonly View[]
  /** ξ_yz, ξ_zx and ξ_xy, each where it is not zero throughout. */
  readonly coupling: (View | undefined)[] = [undefined, undefined, undefined]
  /** σ/ε₀ε */
  readonly loss: readonly View[] | undefined
  /** χ⁽³⁾/ε */
  readonly kerr: readonly View[] | undefined
  /** The share that each material with poles has of each edge. */
  readonly dispersive = new Map<Material, readonly View[]>()

  /** `covered` holds the points to fill, and `storage` one more on each side. */
  constructor(
    private readonly lattice: Lattice,
    private readonly side: Side,
    private readonly field: readonly Component[],
    private readonly reference: number,
    private readonly covered: Box,
    private readonly storage: Box,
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
    for (const direction of DIRECTIONS) this.sampleDiagonal(direction)
    if (lattice.grid.axes.length > 1) this.sampleCoupling()
  }

  private property(point: readonly number[]): (material: Material) => number {
    const { media } = this.lattice.solver
    return (material) => (this.side === 'electric' ? media.epsilon(material, point) : material.mu) / this.reference
  }

  private sampleDiagonal(d: number): void {
    const { loss, kerr, dispersive, reference, side } = this
    const { media } = this.lattice.solver
    const { epsilon0 } = this.lattice.context.units
    const diagonal = this.diagonal[d]
    let property: ((material: Material) => number) | undefined
    media.sample(this.covered, this.field[d].stagger, (index, filling) => {
      property ??= this.property(filling.point)
      const cell = diagonal.positionOf(index)
      if (side === 'magnetic') {
        diagonal.data[cell] = inverseTensor(media, filling, property, d, d)
        return
      }
      const { linear, lossy } = seenAlong(filling, d)
      if (!linear.shares && linear.centre.conductivity === Infinity) {
        media.count(linear.centre)
        return
      }
      const inverse = inverseTensor(media, linear, property, d, d)
      diagonal.data[cell] = inverse
      if (loss)
        loss[d].data[cell] = (media.mean(lossy, ({ conductivity }) => conductivity) * inverse) / (epsilon0 * reference)
      if (kerr) kerr[d].data[cell] = (media.mean(linear, (material) => material.kerr) * inverse) / reference
      if (dispersive.size === 0) return
      for (const [material, share] of lossy.shares ?? [[lossy.centre, 1] as const]) {
        const view = dispersive.get(material)?.[d]
        if (view && index.every((at, a) => at >= view.box.lo[a] && at < view.box.hi[a]))
          view.data[view.positionOf(index)] = share
      }
    })
  }

  /** Next to a mirror the terms are left out, and next to metals and lossy media too, where they could feed energy in. */
  private sampleCoupling(): void {
    const { lattice, side, diagonal, loss } = this
    const { grid, solver } = lattice
    const [offset, other] = side === 'electric' ? [0, -1] : [0.5, 1]
    const pivots = grid.box(({ direction: d, cells }) =>
      solver.walls[d][0] === 'periodic' ? [-2 * offset, cells + 1 - 2 * offset] : [1, cells - 2 * offset],
    )
    solver.media.sample(
      intersect(pivots, this.covered),
      NODES.map(() => offset),
      (index, filling) => {
        if (!filling.normal || !filling.shares) return
        if (
          side === 'electric' &&
          [...filling.shares.keys()].some(({ poles, conductivity }) => poles.length + conductivity > 0)
        )
          return
        const means = DIRECTIONS.map((d) => {
          const cells = [index, index.with(d, index[d] + (grid.axis(d) ? other : 0))].map((at) =>
            diagonal[d].positionOf(at),
          )
          if (loss && cells.some((cell) => loss[d].data[cell] > 0)) return 0
          return 2 / cells.reduce((sum, cell) => sum + 1 / diagonal[d].data[cell], 0)
        })
        const property = this.property(filling.point)
        const terms = DIRECTIONS.map((d) => inverseTensor(solver.media, filling, property, (d + 1) % 3, (d + 2) % 3))
        for (const [d, term] of keptPositive(terms, means).entries()) {
          if (Math.abs(term) < 1e-9) continue
          const view = this.coupling[d] ?? lattice.array(this.storage)
          this.coupling[d] = view
          view.data[view.positionOf(index)] = term
        }
      },
    )
  }
}
