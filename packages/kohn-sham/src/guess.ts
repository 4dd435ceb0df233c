import { forEachCell } from '@psilux/kernels'
import { atomicUnits } from './atomic-units.ts'
import { type Ion, nearestImage } from './ions/ion.ts'
import type { MeanField } from './mean-field.ts'
import type { Cluster } from './terms/term.ts'

/** An atom's valence electrons start as a Gaussian of this many core radii, and of no less than so many bohr. */
const [CLOUD, TIGHTEST] = [3, 0.8]
/** The share of the spins that start aligned, from which a magnetic ground state can grow. */
const ALIGNED = 0.3

/** The share of each ion's electrons whose spin is unpaired by Hund's rule, with each ion against its nearest neighbour. */
export function staggeredSpins({ space, ions }: Cluster): number[] {
  const distance = (a: Ion, b: Ion): number =>
    Math.hypot(...space.grid.axes.map((axis, d) => nearestImage(space, axis, a.at[d] - b.at[d])))
  // A shortest spanning tree is grown from the first ion, and the sign changes along each of its bonds.
  const outside = new Map(ions.map((ion) => [ion, { bond: Infinity, sign: 1 }]))
  const signs = new Map<Ion, number>()
  while (outside.size > 0) {
    const [joined, { sign }] = [...outside].reduce((best, next) => (next[1].bond < best[1].bond ? next : best))
    outside.delete(joined)
    signs.set(joined, sign)
    for (const [ion, { bond }] of outside)
      if (distance(ion, joined) < bond) outside.set(ion, { bond: distance(ion, joined), sign: -sign })
  }
  return ions.map((ion) => (signs.get(ion) ?? 1) * Math.max(ALIGNED, Math.min(1, 8 / ion.species.valence - 1)))
}

/**
 * Writes the density from which the iteration starts: that of the jellium, and a cloud round each ion. Spins lean
 * `along`, each ion's by its own share if those are given.
 */
export function guessDensity(
  field: MeanField,
  { space, jellium, ions }: Cluster,
  electrons: number,
  along: readonly number[],
  polarisations?: readonly number[],
): void {
  const { grid, nodes } = space
  const { bohr } = atomicUnits(space.context.units)
  const values = jellium.read(nodes)
  const spins = values.map((value) => ALIGNED * value)
  for (const [ion, { at, species }] of ions.entries()) {
    const width = bohr * Math.max(TIGHTEST, CLOUD * species.given.radius)
    const [x, y, z] = grid.axes.map((axis) => {
      return Float64Array.from({ length: axis.cells }, (_, node) => {
        const distance = nearestImage(space, axis, axis.coordinate(node) - at[axis.direction])
        return Math.exp(-((distance / width) ** 2) / 2) / (Math.sqrt(2 * Math.PI) * width)
      })
    })
    let node = 0
    forEachCell(nodes, ([i, j, k]) => {
      const cloud = species.valence * x[i] * y[j] * z[k]
      spins[node] += cloud * (polarisations?.[ion] ?? ALIGNED)
      values[node++] += cloud
    })
  }
  const scale = electrons / (grid.cellVolume * values.reduce((a, b) => a + b, 0) || Infinity)
  const [density, ...magnetisation] = field.densities
  density.write(
    values.map((value) => scale * value),
    nodes,
  )
  for (const [d, part] of magnetisation.entries())
    part.write(
      spins.map((spin) => along[d] * scale * spin),
      nodes,
    )
}
