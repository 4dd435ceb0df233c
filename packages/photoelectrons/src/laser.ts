import { PsiluxError, type UniformDrive } from '@psilux/core'

const SAMPLES = 4000
const GOLDEN = (Math.sqrt(5) - 1) / 2
/** A field that never ends is looked at for this many of its shortest periods. */
const PERIODS = 100

/** What the uniform drives do to a free particle. */
export class Laser {
  /** When the last field is over; Infinity if never. */
  readonly end: number = 0
  /** The most momentum that the field lends it, beyond its drift. */
  readonly swing: number = 0
  /** The amplitude qA²/mE of its quiver, which is qA/mω in a plain wave. */
  readonly quiver: number = 0

  constructor(
    private readonly drives: readonly UniformDrive[],
    private readonly charge: number,
    mass: number,
  ) {
    if (drives.some(({ beforeStep }) => beforeStep))
      throw new PsiluxError({
        code: 'unsupported',
        problem: 'A feedback law drives the matter, so the field is not known in advance.',
        remedy: 'Record its field, and play that back through sampledPulse().',
      })
    const ranges = [0, 1, 2].map(() => ({ least: Infinity, most: -Infinity, field: 0 }))
    for (const drive of drives) {
      const start = Math.max(0, drive.start)
      const span =
        drive.end < Infinity ? drive.end - start : drive.fastest ? (2 * Math.PI * PERIODS) / drive.fastest : 0
      const range = ranges[drive.direction]
      this.end = Math.max(this.end, drive.end < Infinity || span > 0 ? drive.end : 0)
      for (let n = 0; n < SAMPLES; n++) {
        // Irregular times cannot fall in step with a carrier.
        const time = start + ((n * GOLDEN) % 1) * Math.max(span, 0)
        const momentum = this.momentum(drive.direction, time)
        range.least = Math.min(range.least, momentum)
        range.most = Math.max(range.most, momentum)
        range.field = Math.max(range.field, Math.abs(charge * drive.field(time)))
      }
    }
    for (const [direction, { least, most, field }] of ranges.entries()) {
      if (field === 0) continue
      this.swing = Math.max(this.swing, most - this.drift(direction), this.drift(direction) - least)
      this.quiver = Math.max(this.quiver, ((most - least) / 2) ** 2 / (mass * field))
    }
  }

  /** qA along a direction. */
  momentum(direction: number, time: number): number {
    let sum = 0
    for (const drive of this.drives) if (drive.direction === direction) sum += drive.potential(time)
    return this.charge * sum
  }

  /** The qA that is left after the pulses, by which a canonical momentum exceeds the one that is detected. */
  drift(direction: number): number {
    let sum = 0
    for (const { direction: along, end, potential } of this.drives)
      if (along === direction) sum += potential(end < Infinity ? Math.max(end, 0) : 0)
    return this.charge * sum
  }

  /** Whether a field acts along a direction. */
  acts(direction: number): boolean {
    return this.drives.some((drive) => drive.direction === direction)
  }
}
