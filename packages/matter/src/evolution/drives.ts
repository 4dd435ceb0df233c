import { AXIS_NAMES, brief, refuse, type UniformDrive, type Units } from '@psilux/core'

/** A prescribed drive is sampled this often to find its peak, which then gets some headroom. */
const SAMPLES = 20_000
const HEADROOM = 1.05
/** An endless drive is sampled at times spread evenly in their logarithm, over this many decades. */
const DECADES = 8
const GOLDEN = (Math.sqrt(5) - 1) / 2

/** The uniform fields on a system. */
export class Drives {
  readonly all: UniformDrive[] = []

  /** `instant` is the system's shortest time scale. */
  constructor(
    private readonly allowed: readonly number[],
    private readonly instant: () => number,
    private readonly units: Units,
  ) {}

  add(drive: UniformDrive): void {
    if (!this.allowed.includes(drive.direction)) {
      const names = this.allowed.map((direction) => AXIS_NAMES[direction]).join(' or ')
      refuse(
        `The field points along ${AXIS_NAMES[drive.direction]}, where the matter cannot move.`,
        names ? `Point it along ${names}.` : 'Give the system its dipoles.',
        'unsupported',
      )
    }
    this.all.push(drive)
  }

  /** The directions along which there is a field. */
  get directions(): number[] {
    return this.allowed.filter((direction) => this.all.some((drive) => drive.direction === direction))
  }

  /** E or A along a direction. */
  total(of: 'field' | 'potential', direction: number, time: number): number {
    let sum = 0
    for (const drive of this.all) if (drive.direction === direction) sum += drive[of](time)
    return sum
  }

  /** A bound on |E| or |A| along a direction, in which each feedback law counts as `unforeseen`. */
  peak(of: 'field' | 'potential', direction: number, unforeseen: number): number {
    const instant = this.instant()
    const peakOf = (drive: UniformDrive): number => {
      if (drive.beforeStep) return unforeseen
      const start = Math.max(0, drive.start)
      let most = 0
      for (let n = 0; n <= SAMPLES; n++) {
        // Irregular times cannot fall in step with a carrier.
        const share = n < SAMPLES ? (n * GOLDEN) % 1 : 1
        const since = drive.end < Infinity ? share * (drive.end - start) : instant * (10 ** (DECADES * share) - 1)
        most = Math.max(most, Math.abs(drive[of](start + since)))
      }
      return HEADROOM * most
    }
    return this.all.reduce((sum, drive) => sum + (drive.direction === direction ? peakOf(drive) : 0), 0)
  }

  /** The field along a direction, which must keep within the peak that the spectrum's bounds assume. */
  boundedField(direction: number, time: number, peak: number): number {
    const field = this.total('field', direction, time)
    if (Math.abs(field) <= peak) return field
    refuse(
      `The field is ${this.units.format(field, 'electric field')} at t = ${this.units.format(time, 'time')}, and the time step was chosen for at most ${brief(peak)}.`,
      'Set "peakField" above the strongest field.',
      'invalid-option',
      { value: field, limit: peak },
    )
  }
}
