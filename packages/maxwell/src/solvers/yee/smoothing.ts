/**
 * Subpixel smoothing (Farjadpour et al. 2006). In a cell that a surface with normal n cuts, the inverse permittivity is
 * the tensor ξ = nnᵀ⟨1/ε⟩ + (1 − nnᵀ)/⟨ε⟩, which removes the error of first order. Its diagonal lies on the edges and the
 * rest on the nodes, where it joins the means of the adjoining edges (Werner and Cary 2007). That operator is symmetric.
 * Where it could fail to be positive, as at a very high contrast, the node's terms are reduced, so energy stays bounded.
 * The same goes for μ, with faces for edges and the middles of cells for nodes.
 *
 * A mean of a metal and a dielectric resonates where neither does. So poles and conductivity are averaged only for a
 * field that lies along the surface, and a perfect conductor holds just the edges whose middles it contains.
 */
import { DIRECTIONS } from '@psilux/core'
import type { Filling, Media } from '../../media/media.ts'
import type { Material } from '../../media/medium.ts'

/** A field lies along a surface while the square of the normal's component is below this. */
const TANGENTIAL = 0.1
/** The share of the way to a singular tensor that a node's terms may go. */
const MARGIN = 0.98

type Mixture = Pick<Filling, 'centre' | 'shares' | 'normal'>

const isMetallic = ({ conductivity, poles }: Material): boolean => conductivity === Infinity || poles.length > 0

/** What the component along a direction sees of a cell: `linear` for ε, and `lossy` for poles and conductivity. */
export function seenAlong(filling: Filling, direction: number): { linear: Mixture; lossy: Mixture } {
  const { centre, shares, normal } = filling
  if (!shares) return { linear: filling, lossy: filling }
  const materials = [...shares.keys()]
  const point = { centre, shares: undefined, normal: undefined }
  if ([centre, ...materials].some(({ conductivity }) => conductivity === Infinity))
    return { linear: point, lossy: point }
  const lossy = (normal?.[direction] ?? 0) ** 2 < TANGENTIAL ? { centre, shares, normal: undefined } : point
  return { linear: materials.some(isMetallic) ? lossy : filling, lossy }
}

/** An element of the smoothed inverse of a property. */
export function inverseTensor(
  media: Media,
  mixture: Mixture,
  property: (material: Material) => number,
  a: number,
  b: number,
): number {
  const along = 1 / media.mean(mixture, property)
  const { normal } = mixture
  const across = normal
    ? normal[a] * normal[b] * (media.mean(mixture, (material) => 1 / property(material)) - along)
    : 0
  return (a === b ? along : 0) + across
}

/**
 * The terms ξ_yz, ξ_zx and ξ_xy of a node, reduced if need be. `diagonal` holds the harmonic mean of ξ over the two edges
 * along each direction, or 0 where these must stay uncoupled.
 */
export function keptPositive(terms: readonly number[], diagonal: readonly number[]): number[] {
  const scales = DIRECTIONS.map((d) => Math.sqrt(diagonal[(d + 1) % 3] * diagonal[(d + 2) % 3]))
  const [p, q, r] = terms.map((term, d) => (scales[d] > 0 ? term / scales[d] : 0))
  // The least root of λ³ − (p² + q² + r²)λ − 2pqr, which is the least eigenvalue of the scaled terms.
  const size = Math.sqrt((p * p + q * q + r * r) / 3)
  if (size === 0) return [0, 0, 0]
  const least = 2 * size * Math.cos((Math.acos(Math.max(-1, Math.min(1, (p * q * r) / size ** 3))) + 2 * Math.PI) / 3)
  const factor = Math.min(1, MARGIN / -least)
  return [p, q, r].map((term, d) => term * scales[d] * factor)
}
