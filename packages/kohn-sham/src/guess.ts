import { forEachCell } from '@psilux/kernels'
import { atomicUnits } from './atomic-units.ts'
import { nearestImage } from './ions/ion.ts'
import type { MeanField } from './mean-field.ts'
import type { Cluster } from './terms/term.ts'

/** An atom's valence electrons start as a Gaussian of this many core radii, and of no less than so many bohr. */
const [CLOUD, TIGHTEST] = [3, 0.8]
/** The share of the spins that start aligned, from which a magnetic ground state can grow. */
const ALIGNED = 0.3

/** Writes the density from which the iteration starts: that of the jellium, and a cloud round each ion. Spins lean `along`. */
export function guessDensity(
  field: MeanField,
  { space, jellium, ions }: Cluster,
  electrons: number,
  along: readonly number[],
): void {
  const { grid, nodes } = space
  const { bohr } = atomicUnits(space.context.units)
  const values = jellium.read(nodes)
  for (const { at, species } of ions) {
    const width = bohr * Math.max(TIGHTEST, CLOUD * species.given.radius)
    const [x, y, z] = grid.axes.map((axis) => {
      return Float64Array.from({ length: axis.cells }, (_, node) => {
        const distance = nearestImage(space, axis, axis.coordinate(node) - at[axis.direction])
        return Math.exp(-((distance / width) ** 2) / 2) / (Math.sqrt(2 * Math.PI) * width)
      })
    })
    let n = 0
    forEachCell(nodes, ([i, j, k]) => {
      values[n++] += species.valence * x[i] * y[j] * z[k]
    })
  }
  const scale = electrons / (grid.cellVolume * values.reduce((a, b) => a + b, 0) || Infinity)
  for (const [n, density] of field.densities.entries()) {
    const share = n === 0 ? 1 : ALIGNED * along[n - 1]
    density.write(
      values.map((value) => share * scale * value),
      nodes,
    )
  }
}
