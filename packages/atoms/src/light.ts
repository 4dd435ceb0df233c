import { DIRECTIONS, type UniformDrive } from '@psilux/core'
import type { CoupledField, Influences } from '@psilux/matter'
import type { Model } from './model.ts'

/** The fields on an atom, or on each of an ensemble. Times are in the simulation's units, and all else in atomic ones. */
export class Light {
  /** By atom: the pulses, feedback laws and coupled fields along the axes for which it has states. */
  readonly drives: readonly (readonly UniformDrive[])[]
  /** Those that are known in advance. */
  readonly pulses: readonly UniformDrive[]
  readonly coupled: readonly CoupledField[]
  /** A bound on |A| of the pulses. */
  readonly peak: number
  /** By atom and direction, the part of A that has been moved into the phase of ψ. */
  gauged: Float64Array | undefined
  private readonly perPotential: number
  /** E of each coupled field at the clock's time. */
  private readonly coupledFields: readonly ((time: number, atom: number) => number)[]

  constructor(
    private readonly model: Model,
    private readonly influences: Influences,
    drivesOn: (atom: number) => readonly UniformDrive[],
  ) {
    const isFelt = ({ direction }: { direction: number }): boolean => model.directions.includes(direction)
    this.perPotential = model.scales.charge / model.scales.momentum
    this.drives = influences.occupations.map((_, atom) => drivesOn(atom).filter(isFelt))
    this.pulses = this.drives[0].filter(({ beforeStep, isCoupled }) => !beforeStep && !isCoupled)
    this.coupled = influences.coupled.filter(isFelt)
    this.coupledFields = this.coupled.map((field) => field.followField())
    this.peak = Math.hypot(...influences.driven.map(({ peak }) => peak)) * this.perPotential
  }

  get isOn(): boolean {
    return this.drives[0].length > 0
  }

  get isForeseen(): boolean {
    return this.pulses.length === this.drives[0].length
  }

  /** When the last pulse is over. */
  get end(): number {
    return Math.max(0, ...this.pulses.map(({ end }) => end))
  }

  /** A, as monitors and measurements see it. */
  potential(direction: number, time: number, atom: number): number {
    return this.total('potential', direction, time, atom) * this.perPotential
  }

  /** E, likewise. */
  field(direction: number, time: number, atom: number): number {
    const { charge, length, energy } = this.model.scales
    return (this.total('field', direction, time, atom) * charge * length) / energy
  }

  /** E at the clock's time, for measurements. A monitor has a coupled field only as it was before the last step. */
  presentField(direction: number, time: number, atom: number): number {
    const { charge, length, energy } = this.model.scales
    let sum = 0
    for (const drive of this.drives[atom])
      if (drive.direction === direction && !drive.isCoupled) sum += drive.field(time)
    for (const [n, field] of this.coupled.entries())
      if (field.direction === direction) sum += this.coupledFields[n](time, atom)
    return (sum * charge * length) / energy
  }

  /** What is not in the phase of ψ, of the A that monitors see. */
  remainder(direction: number, time: number, atom: number): number {
    return this.potential(direction, time, atom) - this.inPhase(direction, atom)
  }

  /** The largest size of that among the atoms. */
  largestRemainder(time: number): number {
    let largest = 0
    for (let atom = 0; atom < this.drives.length; atom++) {
      let square = 0
      for (const direction of DIRECTIONS) square += this.remainder(direction, time, atom) ** 2
      largest = Math.max(largest, square)
    }
    return Math.sqrt(largest)
  }

  /** The same within a step, over which a coupler holds its A: what the Hamiltonian has. */
  inStep(direction: number, time: number, atom: number): number {
    let sum = 0
    for (const field of this.influences.driven) if (field.direction === direction) sum += field.at(time)
    for (const field of this.coupled) if (field.direction === direction) sum += field.stepPotential.data[atom]
    return sum * this.perPotential - this.inPhase(direction, atom)
  }

  /** Notes that ψ has taken all of the A of a time into its phase. */
  moveIntoPhase(gauged: Float64Array, time: number): void {
    for (let atom = 0; atom < this.drives.length; atom++)
      for (const direction of DIRECTIONS) gauged[3 * atom + direction] = this.potential(direction, time, atom)
  }

  private inPhase(direction: number, atom: number): number {
    return this.gauged?.[3 * atom + direction] ?? 0
  }

  private total(of: 'field' | 'potential', direction: number, time: number, atom: number): number {
    let sum = 0
    for (const drive of this.drives[atom]) if (drive.direction === direction) sum += drive[of](time)
    return sum
  }
}
