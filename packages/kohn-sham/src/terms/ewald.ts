/**
 * The energy of the ions as points, less that of the Gaussians of width σ which stand for them in Poisson's equation
 * (Ewald 1921):
 *
 *     E = Σ_pairs ZZ′ erfc(R/2σ)/R − Σ Z²/(2√π σ).
 */
import { DIRECTIONS, refuse } from '@psilux/core'
import { erf } from '@psilux/numerics'
import { atomicUnits } from '../atomic-units.ts'
import { nearestImage } from '../ions/ion.ts'
import { spreadOn } from '../ions/species.ts'
import type { IonVectors } from '../ions/vectors.ts'
import type { LocalTermOf } from './term.ts'

/** erf is 1 to round-off beyond this. */
const ERF_SATURATES = 6
/** Ions closer than this many bohr are taken for a mistake. */
const CLOSEST = 1e-3

export const ewald: LocalTermOf = ({ space, ions }) => {
  const { axes } = space.grid
  const { bohr, hartree } = atomicUnits(space.context.units)
  const width = 2 * spreadOn(space.grid)
  const positions = ions.map(({ at }) => Float64Array.from(at))
  const apart = new Float64Array(3)
  const [xs, ys, zs] = axes.map((axis) => {
    const period = axis.max - axis.min
    const each = space.walls(axis) === 'periodic' ? Math.floor((ERF_SATURATES * width) / period + 0.5) : 0
    return Array.from({ length: 2 * each + 1 }, (_, n) => (n - each) * period)
  })
  const latticeVectors = xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])))

  /** The energy. Adds its forces to any that are given. */
  function sum(forces?: IonVectors): number {
    let energy = 0
    for (let ion = 0; ion < ions.length; ion++) {
      energy -= (hartree * bohr * ions[ion].species.valence ** 2) / (Math.sqrt(Math.PI) * width)
      for (let other = 0; other < ions.length; other++) {
        const strength = hartree * bohr * ions[ion].species.valence * ions[other].species.valence
        for (const shift of latticeVectors) {
          for (const d of DIRECTIONS)
            apart[d] = nearestImage(space, axes[d], positions[ion][d] - positions[other][d]) + shift[d]
          const distance = Math.hypot(apart[0], apart[1], apart[2])
          if (ion !== other && distance < CLOSEST * bohr)
            refuse(`Ions ${ion} and ${other} are at the same place.`, 'Give each its own "at".')
          if (distance === 0 || distance > ERF_SATURATES * width) continue
          const pair = (strength * (1 - erf(distance / width))) / distance
          const bell = (2 * strength * Math.exp(-((distance / width) ** 2))) / (Math.sqrt(Math.PI) * width)
          energy += pair / 2
          if (forces) for (const d of DIRECTIONS) forces[ion][d] += ((pair + bell) * apart[d]) / distance ** 2
        }
      }
    }
    return energy
  }

  // Ions at one place are refused before any orbital is sought.
  sum()
  return {
    part: 'electrostatic',
    energy: () => sum(),
    forces: () => sum,
    moveIons(to) {
      for (let ion = 0; ion < ions.length; ion++) positions[ion].set(to[ion])
      return false
    },
  }
}
