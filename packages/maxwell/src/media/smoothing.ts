/**
 * Subpixel smoothing (Farjadpour et al. 2006). In a cell that a surface with normal n cuts, the inverse permittivity is
 * the tensor ξ = nnᵀ⟨1/ε⟩ + (1 − nnᵀ)/⟨ε⟩. Its diagonal is all that a surface along the axes needs; {@link Triplets}
 * treat the others. At edges and corners nnᵀ is a mean over the faces. The same goes for μ.
 *
 * A mean of a metal and a dielectric resonates where neither does. So poles and conductivity are averaged only for a
 * field that lies along the surface, and a perfect conductor holds just the edges whose middles it contains.
 *
 * A medium whose ε is never negative has no such resonance, and its share f is mixed with a host at all frequencies. Along
 * the surface the two lie side by side in the cell. Across it they lie in series on the edge, which keeps the field outside
 * a body of high ε right: 1/ε_edge = f/ε + (1 − f)/ε_host.
 */
import type { Filling, Media } from './media.ts'
import { FEATURES, type Material } from './medium.ts'

/** A field lies along a surface while the square of the normal's component is below this, which no simple slope gives. */
const TANGENTIAL = 0.1003
/** The same for a layered medium: within 10°. Beyond that, a high ε would short-circuit the field across the surface. */
const SIDE_BY_SIDE = 0.0299

export type Mixture = Pick<Filling, 'centre' | 'shares' | 'normals'>

/** A layered medium in a cut cell. Its responses are driven by share × E − depolarisation × P. */
export interface Layer {
  readonly material: Material
  /** The cell's relative permittivity at infinite frequency. */
  readonly epsilon: number
  readonly share: number
  readonly depolarisation: number
}

/** What one component of E sees of a cell: `linear` for ε and `lossy` for currents, unless a layer takes their place. */
export interface Seen {
  readonly linear: Mixture
  readonly lossy: Mixture
  readonly layer?: Layer
}

function layerOf(media: Media, filling: Filling, material: Material, direction: number): Layer {
  const isAcross = (filling.normals?.[direction][direction] ?? 0) >= SIDE_BY_SIDE
  const mixture = isAcross ? { centre: filling.centre, shares: filling.cut([direction]) } : filling
  const fraction = media.mean(mixture, (one) => Number(one === material))
  const hostMean = (power: number): number =>
    media.mean(mixture, (one) => (one === material ? 0 : media.epsilon(one, filling.point) ** power)) / (1 - fraction)
  const host = fraction > 1 - 1e-12 ? 1 : isAcross ? 1 / hostMean(-1) : hostMean(1)
  const contrast = media.epsilon(material, filling.point) - host
  const series = isAcross ? (1 - fraction) / host : 0
  const screening = 1 + series * contrast
  return {
    material,
    epsilon: host + (fraction * contrast) / screening,
    share: fraction / screening ** 2,
    depolarisation: series / screening,
  }
}

/** What the component of E along a direction sees of a cell. */
export function seenAlong(media: Media, filling: Filling, direction: number): Seen {
  const { centre, shares, normals } = filling
  if (!shares) return { linear: filling, lossy: filling }
  const materials = [...shares.keys()]
  const point = { centre, shares: undefined, normals: undefined }
  if (centre.isPerfect || materials.some(({ isPerfect }) => isPerfect)) return { linear: point, lossy: point }
  const lossy = (normals?.[direction][direction] ?? 0) < TANGENTIAL ? { centre, shares, normals: undefined } : point
  const dispersive = materials.filter(FEATURES.poles)
  if (dispersive.length === 1 && dispersive[0].isLayered)
    return { linear: lossy, lossy, layer: layerOf(media, filling, dispersive[0], direction) }
  return { linear: dispersive.length > 0 || FEATURES.poles(centre) ? lossy : filling, lossy }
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
  const { normals } = mixture
  const across = normals ? normals[a][b] * (media.mean(mixture, (material) => 1 / property(material)) - along) : 0
  return (a === b ? along : 0) + across
}
