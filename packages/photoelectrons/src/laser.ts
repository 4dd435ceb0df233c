import { type Clock, DIRECTIONS, type PluginContext, type UniformDrive } from '@psilux/core'

const SAMPLES = 4000
const GOLDEN = (Math.sqrt(5) - 1) / 2
/** A field that never ends is looked at for this many of its shortest periods. */
const PERIODS = 100
/** A field that is not known in advance counts as over once it stays below this share of its peak. */
const FADED = 0.01
/** Where the record of such a field keeps qA and |qE| of each direction, and the last time at which it had not faded. */
const [LEAST, MOST, FORCE, LAST_ON] = [0, 3, 6, 9]

const isForeseen = (drive: UniformDrive): boolean => !drive.beforeStep && !drive.isCoupled

/** The particles that a {@link Laser} moves. */
export interface LitParticles {
  /** The fields, whose potentials add up to A: one list for all, or one for each atom of an ensemble. */
  readonly drives: readonly (readonly UniformDrive[])[]
  /** Signed. */
  readonly charge: number
  /** That of each. */
  readonly mass: number
  /** Their system's clock. */
  readonly clock: Clock
}

/**
 * What uniform fields do to a free particle. Pulses are known in advance. The field of a coupler or of a feedback law is
 * learnt as the run goes, so what is said of it holds for the run so far. Build it in `prepare`.
 */
export class Laser {
  /** Whether A is known at all times. If not, it is known within the last step, after which {@link follow} must be called. */
  readonly isForeseen: boolean
  /** The number of atoms that each feel a field of their own: 1, but in an ensemble. */
  readonly atoms: number
  private readonly foreseenEnd: number = 0
  private readonly extremes: Float64Array

  constructor(
    /** What it moves. */
    readonly particles: LitParticles,
    { store }: PluginContext,
  ) {
    const { charge } = particles
    const [drives] = particles.drives
    const pulses = drives.filter(isForeseen)
    this.isForeseen = pulses.length === drives.length
    this.atoms = particles.drives.length
    const extremes = this.isForeseen ? new Float64Array(10) : store.numbers('extremes of the field', 10)
    this.extremes = extremes
    for (const drive of pulses) {
      const { direction, end, fastest } = drive
      const start = Math.max(0, drive.start)
      const span = end < Infinity ? end - start : fastest ? (2 * Math.PI * PERIODS) / fastest : 0
      const parallel = pulses.filter((other) => other.direction === direction)
      this.foreseenEnd = Math.max(this.foreseenEnd, end < Infinity || span > 0 ? end : 0)
      for (let n = 0; n < SAMPLES; n++) {
        // Irregular times cannot fall in step with a carrier.
        const time = start + ((n * GOLDEN) % 1) * Math.max(span, 0)
        const momentum = charge * parallel.reduce((sum, pulse) => sum + pulse.potential(time), 0)
        if (extremes[FORCE + direction] === 0) extremes[LEAST + direction] = extremes[MOST + direction] = momentum
        this.include(direction, momentum, charge * drive.field(time))
      }
    }
  }

  /** When the last field is over; Infinity if never. */
  get end(): number {
    const lastOn = this.extremes[LAST_ON]
    if (lastOn === 0) return this.foreseenEnd
    // Half a period, within which a field that only passes through zero is back.
    let lull = 0
    for (const direction of DIRECTIONS) lull = Math.max(lull, this.amplitude(direction))
    return Math.max(this.foreseenEnd, lastOn + (Math.PI * lull) / this.strongestForce)
  }

  /** The most momentum that the field lends it, beyond its drift. */
  get swing(): number {
    const beyond = (direction: number): number[] => [
      this.extremes[MOST + direction] - this.drift(direction),
      this.drift(direction) - this.extremes[LEAST + direction],
    ]
    return Math.max(0, ...DIRECTIONS.filter((direction) => this.extremes[FORCE + direction] > 0).flatMap(beyond))
  }

  /** The amplitude qA²/mE of its quiver, which is qA/mω in a plain wave. */
  get quiver(): number {
    const along = (direction: number): number =>
      this.amplitude(direction) ** 2 / (this.particles.mass * this.extremes[FORCE + direction]) || 0
    return Math.max(...DIRECTIONS.map(along))
  }

  /** qA along a direction. */
  momentum(direction: number, time: number, atom = 0): number {
    let sum = 0
    for (const drive of this.particles.drives[atom]) if (drive.direction === direction) sum += drive.potential(time)
    return this.particles.charge * sum
  }

  /** The qA that the pulses leave behind, by which a canonical momentum exceeds the one that is detected. */
  drift(direction: number): number {
    let sum = 0
    for (const drive of this.particles.drives[0])
      if (drive.direction === direction && isForeseen(drive))
        sum += drive.potential(drive.end < Infinity ? Math.max(drive.end, 0) : 0)
    return this.particles.charge * sum
  }

  /** The same for the fields that are not known in advance, were they to end now. It adds to the drift. */
  unforeseenDrift(direction: number, atom = 0): number {
    const { drives, charge, clock } = this.particles
    const along = drives[atom].filter((drive) => drive.direction === direction && !isForeseen(drive))
    return charge * along.reduce((sum, drive) => sum + drive.potential(clock.time), 0)
  }

  /** Whether a field acts along a direction. */
  acts(direction: number): boolean {
    return this.particles.drives[0].some((drive) => drive.direction === direction)
  }

  /** Takes note of the field at the end of a step. */
  follow(time: number): void {
    const { drives, charge } = this.particles
    let strongest = 0
    for (let atom = 0; atom < this.atoms; atom++) {
      for (const direction of DIRECTIONS) {
        let force = 0
        for (const drive of drives[atom]) if (drive.direction === direction) force += charge * drive.field(time)
        this.include(direction, this.momentum(direction, time, atom), force)
        strongest = Math.max(strongest, Math.abs(force))
      }
    }
    if (strongest > FADED * this.strongestForce) this.extremes[LAST_ON] = time
  }

  private get strongestForce(): number {
    return Math.max(this.extremes[FORCE], this.extremes[FORCE + 1], this.extremes[FORCE + 2])
  }

  private amplitude(direction: number): number {
    const { extremes } = this
    return extremes[FORCE + direction] > 0 ? (extremes[MOST + direction] - extremes[LEAST + direction]) / 2 : 0
  }

  private include(direction: number, momentum: number, force: number): void {
    const { extremes } = this
    extremes[LEAST + direction] = Math.min(extremes[LEAST + direction], momentum)
    extremes[MOST + direction] = Math.max(extremes[MOST + direction], momentum)
    extremes[FORCE + direction] = Math.max(extremes[FORCE + direction], Math.abs(force))
  }
}
