/** What can make a spectrum wrong, wherever electrons count as gone once they have crossed a surface. */
import { brief, type PluginContext, refuse } from '@psilux/core'
import type { Laser } from './laser.ts'

/** The share of the yield that may be on its way, and of the mean energy that electrons yet to arrive may have. */
const [IN_TRANSIT, SLOW] = [0.02, 0.01]
/** The share of the electrons that have left which may be unaccounted for. */
const UNACCOUNTED = 0.05
/** Of all electrons: a smaller loss may be the propagator's, and a smaller yield is round-off. */
const [DRIFT, NOISE] = [1e-7, 1e-14]

/** Where the electrons are when a spectrum is taken. All but `radius` and `energy` are numbers of electrons. */
export interface ElectronCount {
  /** The distance that they must travel to count as gone. */
  readonly radius: number
  /** All that the system began with. */
  readonly initial: number
  /** The spectrum's yield. */
  readonly emitted: number
  /** Its mean kinetic energy. */
  readonly energy: number
  /** Those that have left the initial state, and are still within the radius. */
  readonly moving: number
  /** Those that are no longer within it. */
  readonly gone: number
  /** Those of them that the momenta hold, in this spectrum or another. Default: `emitted`. */
  readonly held?: number
  /** Whether every other momentum alone would give a clearly different yield. */
  readonly isCoarse: boolean
}

/** What is wrong and what to do about it, as `refuse` takes them. */
export type Fault = Readonly<Parameters<typeof refuse>>

/** Judges a spectrum from the run itself, each time one is measured. It warns once of each kind of fault. */
export class SpectrumAudit {
  private readonly said = new Set<string>()
  private readonly conditions: (() => Fault | undefined)[] = []

  constructor(
    private readonly laser: Laser,
    private readonly context: PluginContext,
  ) {}

  /** A value to three digits, with its unit. */
  rough(value: number, dimension: string): string {
    return this.context.units.format(Number(value.toPrecision(3)), dimension)
  }

  /** Warns, unless it has of this kind. */
  warn(kind: string, message: string): void {
    if (this.said.has(kind)) return
    this.said.add(kind)
    this.context.warn(message)
  }

  /** Refuses a fault that the field brings about. If that is not known in advance, each review looks again, and warns. */
  forbid(find: () => Fault | undefined): void {
    const fault = find()
    if (fault) refuse(...fault)
    if (!this.laser.isForeseen) this.conditions.push(find)
  }

  /** Forbids a surface that electrons cross and cross again as they quiver. */
  requireBeyondQuiver(radius: number, remedy: string): void {
    this.forbid(() => {
      const { quiver } = this.laser
      if (radius >= quiver) return undefined
      const problem = `The radius ${this.rough(radius, 'length')} is inside the quiver radius ${this.rough(quiver, 'length')}, so electrons that would return to the ion count as gone.`
      return [problem, remedy, 'invalid-option', { value: radius, limit: quiver }]
    })
  }

  /** Warns of what the count shows. Returns whether the pulse is over and there are electrons to check further. */
  review(count: ElectronCount): boolean {
    const { radius, initial, emitted, energy, moving, gone, held = emitted } = count
    const { end, isForeseen, particles } = this.laser
    const { time } = particles.clock
    const distance = `${this.rough(radius, 'length')} from the atom`
    for (const [n, find] of this.conditions.entries()) {
      const fault = find()
      if (fault) this.warn(`condition ${n}`, `${fault[0]} ${fault[1]}`)
    }
    if (time < end && end < Infinity) {
      this.warn(
        'pulse',
        `The spectrum was taken at ${this.rough(time, 'time')}, before the pulse was over. Run beyond ${isForeseen ? this.rough(end, 'time') : 'its end'}, until slow electrons have come ${distance}.`,
      )
      return false
    }
    if (Math.max(emitted, moving, gone) < NOISE * initial) return false
    const waited = time - (end < time ? end : 0)
    const slowest = (particles.mass * (radius / waited) ** 2) / 2
    if (moving > IN_TRANSIT * emitted && (slowest > SLOW * energy || moving > emitted))
      this.warn(
        'slow',
        `The run is too short for slow electrons: ${brief(moving, 2)} have left the initial state but are not yet in the spectrum, which has ${brief(emitted, 2)}, and those below ${this.rough(slowest, 'energy')} have had no time to come ${distance}. Run for longer, such as until ${this.rough(time + 2 * waited, 'time')}; what stays even then is bound in excited states.`,
      )
    else if (Math.abs(gone - held) > UNACCOUNTED * gone + DRIFT * initial + moving)
      this.warn(
        'lost',
        `The spectrum holds ${brief(held, 3)} electrons, but ${brief(gone, 3)} have left. Raise "maxEnergy" if faster ones are missing, and "points" if its lines are narrow; raise "radius" if a mask wears away the bound state; check that no absorber takes them early or sends them back.`,
      )
    if (count.isCoarse)
      this.warn(
        'coarse',
        'The momenta are too far apart for the lines of the spectrum. Raise "points", or lower "maxEnergy".',
      )
    return emitted > 0
  }
}
