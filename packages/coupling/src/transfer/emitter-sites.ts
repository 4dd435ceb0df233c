import { DIRECTIONS, type Weights } from '@psilux/core'
import type { Box } from '@psilux/kernels'
import type { AxisWeights, Footprint } from '@psilux/numerics'
import { AtomSites } from './atom-sites.ts'
import type { TransferMatrix } from './separable.ts'

/** Aᵢ, which an electric dipole feels, or ∂ⱼAᵢ. */
export interface Coefficient {
  readonly component: number
  readonly derivative?: number
}

/** The sites of point emitters, whose dipoles radiate into the lattice as they would into the continuum. */
export class EmitterSites extends AtomSites {
  override reader(box: Box, component: number, derivative?: number): TransferMatrix {
    return this.matrix(box, (along, d, node) => this.weightsAlong(along, d, node, { component, derivative }))
  }

  footprint(atom: number, coefficient: Coefficient): Footprint {
    const at = this.geometry.places[atom]
    return {
      component: coefficient.component,
      along: DIRECTIONS.map((d) => {
        const along = this.axes[d]
        return along ? this.weightsAlong(along, d, at[d], coefficient) : { first: 0, weights: [1] }
      }),
    }
  }

  private weightsAlong(along: AxisWeights, d: number, at: number, { component, derivative }: Coefficient): Weights {
    const stagger = this.field.electricStagger(component)[d]
    if (derivative === undefined) return along.point(at, stagger)
    return d === derivative ? along.slope(at, stagger) : along.value(at, stagger)
  }
}
