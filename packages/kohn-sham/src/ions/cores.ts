/**
 * The local part of the ions. Each enters Poisson's equation as a Gaussian charge of width σ, which serves every
 * boundary; what that misses is short in range, for electrons and between ions (Ewald 1921):
 *
 *     E = Σ_pairs ZZ′ erfc(R/2σ)/R − Σ Z²/(2√π σ).
 */
import { DIRECTIONS, PsiluxError } from '@psilux/core'
import { boxOf, type Kernel, kernel, type Program, type View } from '@psilux/kernels'
import type { Space } from '@psilux/matter'
import { erf } from '@psilux/numerics'
import { atomicUnits } from '../atomic-units.ts'
import { Footprint } from './footprint.ts'
import type { Ion } from './ion.ts'
import { spreadOn } from './species.ts'

/** erf is 1 to round-off beyond this. */
const ERF_SATURATES = 6

/** Ions closer than this many bohr are taken for a mistake. */
const CLOSEST = 1e-3

export class Cores {
  /** The positive charge per volume, of jellium and ions, in units of e. */
  readonly charge: View
  /** The short-range part of the local pseudopotentials. */
  readonly potential: View
  private readonly footprints: readonly Footprint[]
  private readonly positions: Float64Array
  private readonly draw: Program
  /** The lattice vectors that may bring an image within range. */
  private readonly shifts: readonly (readonly number[])[]
  private readonly apart = new Float64Array(3)

  constructor(
    private readonly space: Space,
    private readonly ions: readonly Ion[],
    jellium: View,
  ) {
    this.charge = space.array()
    this.potential = space.array()
    this.positions = Float64Array.from(ions.flatMap(({ at }) => at))
    this.footprints = ions.map((ion) => new Footprint(space, ion, [ion.species.charge, ion.species.local]))
    this.draw = space.context.engine.program([
      kernel(space.nodes, [this.charge.set(jellium), this.potential.set(0)]),
      ...this.each((footprint, { species }) =>
        kernel(footprint.box, [
          this.charge.add(footprint.of(species.charge).re),
          this.potential.add(footprint.of(species.local).re),
        ]),
      ),
    ])
    this.draw.run()
    const range = 2 * ERF_SATURATES * spreadOn(space.grid)
    const [xs, ys, zs] = space.grid.axes.map((axis) => {
      const period = axis.max - axis.min
      const each = space.walls(axis) === 'periodic' ? Math.floor(range / period + 0.5) : 0
      return Array.from({ length: 2 * each + 1 }, (_, n) => (n - each) * period)
    })
    this.shifts = xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])))
    this.repulsion()
  }

  moveTo(positions: ArrayLike<number>): void {
    let hasMoved = false
    for (let n = 0; n < this.footprints.length; n++) hasMoved = this.footprints[n].moveTo(positions, 3 * n) || hasMoved
    if (!hasMoved) return
    this.positions.set(positions)
    this.draw.run()
  }

  /** Builds the function that adds the forces of the electrons' density, of all electrostatics, and of other ions. */
  forces(density: View, electrostatic: View): (forces: Float64Array) => void {
    const { engine } = this.space.context
    const sums = engine.array(boxOf(this.positions.length))
    const program = engine.program(
      this.each((footprint, { species }, n) =>
        kernel(
          footprint.box,
          DIRECTIONS.map((d) => {
            const [local, charge] = [species.local, species.charge].map((shape) => footprint.of(shape, 'slope', d).re)
            return sums.slice(0, 3 * n + d).sum(density.times(local).minus(electrostatic.times(charge)))
          }),
        ),
      ),
    )
    return (forces) => {
      program.run()
      for (let n = 0; n < forces.length; n++) forces[n] += sums.data[n] * this.space.grid.cellVolume
      this.repulsion(forces)
    }
  }

  /** The energy of point charges less that of the spread ones. Adds its forces to any that are given. */
  repulsion(forces?: Float64Array): number {
    const { space, ions, positions, apart } = this
    const { bohr, hartree } = atomicUnits(space.context.units)
    const width = 2 * spreadOn(space.grid)
    let energy = 0
    for (let i = 0; i < ions.length; i++) {
      energy -= (hartree * bohr * ions[i].species.valence ** 2) / (Math.sqrt(Math.PI) * width)
      for (let j = 0; j < ions.length; j++) {
        const strength = hartree * bohr * ions[i].species.valence * ions[j].species.valence
        for (const shift of this.shifts) {
          for (const axis of space.grid.axes) {
            const d = axis.direction
            const [offset, period] = [positions[3 * i + d] - positions[3 * j + d], axis.max - axis.min]
            apart[d] = offset + shift[d] - (space.walls(axis) === 'periodic' ? period * Math.round(offset / period) : 0)
          }
          const distance = Math.hypot(apart[0], apart[1], apart[2])
          if (i !== j && distance < CLOSEST * bohr) {
            const problem = `Ions ${i} and ${j} are at the same place.`
            throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Give each its own "at".' })
          }
          if (distance === 0 || distance > ERF_SATURATES * width) continue
          const pair = (strength * (1 - erf(distance / width))) / distance
          const bell = (2 * strength * Math.exp(-((distance / width) ** 2))) / (Math.sqrt(Math.PI) * width)
          energy += pair / 2
          if (forces) for (const d of DIRECTIONS) forces[3 * i + d] += ((pair + bell) * apart[d]) / distance ** 2
        }
      }
    }
    return energy
  }

  private each(build: (footprint: Footprint, ion: Ion, index: number) => Kernel): Kernel[] {
    return this.footprints.map((footprint, n) => build(footprint, this.ions[n], n))
  }
}
