import {
  type ComplexNumber,
  DIRECTIONS,
  type FieldSystem,
  type PlainMedium,
  refuse,
  type Units,
  type Waveform,
} from '@psilux/core'
import { dot } from '@psilux/numerics'
import { added, cross, unit, type Vector } from '../geometry/vectors.ts'

/** A wave of one frequency: a component of E or H at a point. Fields go as exp(−iωt). */
export type Harmonic = (field: 'E' | 'H', direction: number, point: Vector) => ComplexNumber

/** An incident wave: a waveform, and what each of its frequencies makes of the field. */
export interface Illumination {
  readonly waveform: Waveform
  harmonic(angularFrequency: number): Harmonic
}

/** A plane wave as the lattice carries it, for an electric field of 1. */
export interface LatticeWave {
  readonly waveNumber: number
  readonly E: Vector
  readonly H: Vector
}

/** Plane waves along one direction, with the solver's own dispersion. */
export class Propagation {
  /** The speed of light in the medium. */
  readonly speed: number
  /** The highest angular frequency that is treated: a wavelength of four cells. */
  readonly highest: number

  constructor(
    private readonly field: FieldSystem,
    readonly direction: Vector,
    readonly medium: PlainMedium,
    private readonly units: Units,
  ) {
    this.speed = units.c / Math.sqrt(medium.epsilon * medium.mu)
    const coarsest = Math.max(...field.grid.axes.map((axis) => Math.abs(direction[axis.direction]) * axis.spacing))
    this.highest = Math.min((Math.PI * this.speed) / (2 * coarsest), Math.PI / (2 * field.clock.step))
  }

  /** The wave whose differences, in space and time, satisfy Maxwell's equations exactly. */
  wave(angularFrequency: number, polarisation: Vector): LatticeWave {
    const omega = this.field.latticeFrequency(angularFrequency)
    const waveNumber = this.waveNumber(angularFrequency)
    const K = this.symbol(waveNumber)
    const E = unit(added(polarisation, K, -dot(K, polarisation) / dot(K, K)))
    return { waveNumber, E, H: cross(K, E).map((part) => part / (omega * this.medium.mu * this.units.mu0)) }
  }

  /** The time that a pulse of this carrier takes per length. */
  slowness(angularFrequency: number): number {
    const omega = Math.min(angularFrequency, this.highest / 2)
    return (this.waveNumber(1.001 * omega) - this.waveNumber(0.999 * omega)) / (0.002 * omega)
  }

  private waveNumber(angularFrequency: number): number {
    const wanted = this.field.latticeFrequency(angularFrequency) / this.speed
    let k = wanted
    for (let n = 0; n < 60; n++) k = Math.min(2 * wanted, (k * wanted) / Math.hypot(...this.symbol(k)))
    return k
  }

  /** What the differences make of a wave vector. */
  private symbol(k: number): number[] {
    return DIRECTIONS.map((d) => {
      const spacing = this.field.grid.axis(d)?.spacing
      if (!spacing) return 0
      const terms = stencilAlong(this.field, d)
      return terms.reduce(
        (sum, { weight, reach }) => sum + (2 * weight * Math.sin(k * this.direction[d] * reach * spacing)) / spacing,
        0,
      )
    })
  }
}

/** The terms weight × (f(x + reach) − f(x − reach))/Δ of the derivatives in a curl, with the reach in cells. */
export function stencilAlong(field: FieldSystem, direction: number): { weight: number; reach: number }[] {
  const offset = Math.abs(
    field.electricStagger((direction + 1) % 3)[direction] - field.magneticStagger((direction + 2) % 3)[direction],
  )
  return field.stencil.map((weight, m) => ({ weight, reach: m + 1 - offset }))
}

/** The middle and the half width of a waveform's band. An unknown band is taken to end at ten cells per wavelength. */
export function bandOf({ band }: Waveform, { highest }: Propagation): { middle: number; half: number } {
  const [low, high] = band ?? [0, 0.4 * highest]
  return { middle: (low + high) / 2, half: Math.max((high - low) / 2, (low + high) / 20) }
}

/** Refuses a wave that a grid cannot hold, or that is not transverse. */
export function checkWave({ grid, bloch }: FieldSystem, direction: Vector, polarisations: readonly Vector[]): void {
  if (bloch)
    refuse(
      'Between Bloch walls the angle of a wave changes with its frequency.',
      'Launch it with a current() that spans the period.',
      'unsupported',
    )
  const absent = DIRECTIONS.find((d) => direction[d] !== 0 && !grid.axis(d))
  if (absent !== undefined)
    refuse(`The wave travels partly along ${'xyz'[absent]}, but the grid has no such axis.`, 'Turn it into the grid.')
  if (polarisations.some((polarisation) => Math.abs(dot(polarisation, direction)) > 1e-6)) {
    refuse('The polarisation is not at right angles to the direction of travel.', 'Change the pulse\'s "along".')
  }
}
