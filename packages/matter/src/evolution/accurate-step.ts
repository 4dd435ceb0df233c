/**
 * A propagator picks its step from the width of the spectrum, of which a state on a fine grid fills about a hundredth. On a
 * coarse grid it fills much more, and that step is stable but not accurate. So a default step also resolves the
 * frequencies at which the state beats: its own spread in energy, and those that drive it. The angles below keep the
 * error of a phase to about 10⁻⁴ of that phase.
 */
import { type Propagator, roundStep, type UniformDrive } from '@psilux/core'

/** By the order of a scheme, the angle by which a default step may turn those frequencies. */
const ANGLES = [0.04, 0.04, 0.04, 0.12, 0.25, 0.35, 0.5]
/** The thin tail of a rough state widens its spread, and would make it slow. So a step shrinks by no more than this. */
const MOST_SHRINKING = 10
const SAMPLES = 4001

/** The root mean square of a drive's angular frequency. That of an endless one is taken over its first steps. */
function frequencyOf(drive: UniformDrive, step: number): number {
  if (drive.beforeStep) return 0
  const start = Math.max(0, drive.start)
  const length = drive.end < Infinity ? drive.end - start : SAMPLES * step
  let [fields, slopes] = [0, 0]
  for (let n = 0; n < SAMPLES; n++) {
    // Irregular times cannot fall in step with a carrier.
    const time = start + ((n * Math.SQRT1_2) % 1) * (length - step)
    const [before, after] = [drive.field(time), drive.field(time + step)]
    fields += (before ** 2 + after ** 2) / 2
    slopes += (after - before) ** 2
  }
  return length > step && fields > 0 ? Math.sqrt(slopes / fields) / step : 0
}

/** What a state does by itself, as angular frequencies. */
export interface OwnBeats {
  /** How fast it beats. */
  readonly own: number
  /** Its mean energy. */
  readonly mean: number
}

/** What is stepped. */
export interface Beating {
  readonly drives: readonly UniformDrive[]
  /** Absent where the propagator's choice allows for any state. */
  beats?(): OwnBeats | undefined
}

/** The default step, given the propagator's own choice. One with a `limit` measures phases from an energy of zero. */
export function accurateStep(
  { preferred, limit }: ReturnType<Propagator['steps']>,
  { order = 2 }: Propagator,
  system: Beating,
): number {
  if (order === Infinity || !(preferred < Infinity)) return preferred
  const { own = 0, mean = 0 } = system.beats?.() ?? {}
  const beat = Math.max(own, ...system.drives.map((drive) => frequencyOf(drive, preferred)))
  // A phase that all of the state shares does no harm, so a stationary state needs nothing.
  const frequency = Math.max(beat, limit === undefined ? 0 : Math.min(Math.abs(mean), MOST_SHRINKING * beat))
  const step = ANGLES[Math.min(Math.floor(order), ANGLES.length - 1)] / frequency
  return step < preferred ? roundStep(Math.max(step, preferred / MOST_SHRINKING)) : preferred
}
