import { type Grid, type Inlet, refuse, type Units } from '@psilux/core'
import { bisect } from '@psilux/numerics'

/** Plane waves along one direction, as the kinetic operator and the propagator carry them. */
export class FreeMotion {
  constructor(
    private readonly grid: Grid,
    private readonly inlet: Inlet,
    /** A unit vector. */
    readonly direction: readonly number[],
    private readonly units: Units,
  ) {}

  /** The group velocity in the continuum, which no lattice exceeds. */
  speed(wavenumber: number): number {
    return (this.units.hbar * wavenumber) / this.inlet.mass
  }

  energy(wavenumber: number): number {
    const { mass, kinetic } = this.inlet
    const square = this.grid.axes.reduce(
      (sum, { direction, spacing }) =>
        sum + kinetic.symbol(wavenumber * this.direction[direction] * spacing) / spacing ** 2,
      0,
    )
    return (this.units.hbar ** 2 * square) / (2 * mass)
  }

  /** Once the system is prepared. */
  frequency(wavenumber: number): number {
    return this.inlet.frequency(this.energy(wavenumber))
  }

  /** √(2mE)/ħ */
  exactWavenumber(energy: number): number {
    return Math.sqrt(2 * this.inlet.mass * energy) / this.units.hbar
  }

  /** The wavenumber that has an energy on the lattice. Fewer than four cells in a wavelength are refused. */
  wavenumber(energy: number): number {
    const { grid, units } = this
    const exact = this.exactWavenumber(energy)
    const longest = Math.PI / (2 * exact)
    if (grid.axes.some(({ spacing }) => spacing > longest * (1 + 1e-9)))
      refuse(
        `A wave of ${units.format(energy, 'energy')} has fewer than four cells in its wavelength of ${units.format(4 * longest, 'length')}.`,
        `Make the spacing about ${units.format(longest / 2, 'length')}.`,
      )
    return bisect((wavenumber) => this.energy(wavenumber) < energy, 0, 2 * exact)
  }
}
