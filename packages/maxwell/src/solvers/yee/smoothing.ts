/**
 * Subpixel smoothing (Farjadpour et al. 2006). In a cell that a surface with normal n cuts, the inverse permittivity is
 * the tensor ξ = nnᵀ⟨1/ε⟩ + (1 − nnᵀ)/⟨ε⟩. Its diagonal is all that a surface along the axes needs; {@link Triplets}
 * treat the others. The same goes for μ.
 *
 * A mean of a metal and a dielectric resonates where neither does. So poles and conductivity are averaged only for a
 * field that lies along the surface, and a perfect conductor holds just the edges whose middles it contains.
 */
import type { Filling, Media } from '../../media/media.ts'
import type { Material } from '../../media/medium.ts'
import type { Side } from './coefficients.ts'
import { overshoot } from './triplets.ts'

/** A field lies along a surface while the square of the normal's component is below this. */
const TANGENTIAL = 0.1

export type Mixture = Pick<Filling, 'centre' | 'shares' | 'normal'>

/** What the component along a direction sees of a cell: `linear` for ε, and `lossy` for poles and conductivity. */
export function seenAlong(filling: Filling, direction: number): { linear: Mixture; lossy: Mixture } {
  const { centre, shares, normal } = filling
  const materials = [centre]
  if (shares) for (const material of shares.keys()) materials.push(material)
  const point = { centre, shares: undefined, normal: undefined }
  if (materials.some(({ conductivity }) => conductivity === Infinity)) return { linear: point, lossy: point }
  const lossy = (normal?.[direction] ?? 0) ** 2 < TANGENTIAL ? { centre, shares, normal: undefined } : point
  return { linear: materials.some(({ poles }) => poles.length > 0) ? lossy : filling, lossy }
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

/** The factor by which smoothing would like to raise 1/ε, or 1/μ, above that of vacuum. It shortens the default step. */
export function headroom(media: Media, side: Side): number {
  const valuesOf = ({ epsilon, mu }: Material): number[] =>
    side === 'magnetic' ? [mu] : typeof epsilon === 'number' ? [epsilon] : [1, Infinity]
  const plain = [media.background, ...media.materials].filter(
    ({ poles, conductivity }) => side === 'magnetic' || poles.length + conductivity === 0,
  )
  if (!media.smoothsAskew || plain.length === 0) return 1
  const values = plain.flatMap(valuesOf)
  const least = values.reduce((a, b) => Math.min(a, b))
  return Math.max(1, overshoot(values.reduce((a, b) => Math.max(a, b)) / least) / least)
}
