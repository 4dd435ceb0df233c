import {
  brief,
  type DefineMeasurable,
  type Energy,
  type Length,
  type MatterSystem,
  type Measurable,
  type OptionKit,
  type Plugin,
  type PluginContext,
  refuse,
} from '@psilux/core'
import { PhotoelectronSpectrum } from '@psilux/photoelectrons'
import type { Findings } from './electron-counter.ts'
import { Emitter } from './emitter.ts'
import type { Rim } from './rim.ts'

/** What every extractor of photoelectrons takes. */
export interface ExtractorOptions {
  /** The quantum system, whose atom lies at the origin. Default: the only one. */
  readonly on?: Plugin<MatterSystem>
  /** The highest kinetic energy of the spectrum. */
  readonly maxEnergy: Energy
  /** The number of momenta along each axis, from −√(2m × maxEnergy) to as much above zero. Default: 2001, 161 or 49 in 1D, 2D or 3D. */
  readonly points?: number
}

/** What the extractors with a mask take. The mask is 1 within a sphere, and falls as cos² to 0 outside it. */
export interface MaskOptions extends ExtractorOptions {
  /** The sphere's radius, beyond which the potential should be negligible. */
  readonly radius: Length
  /** The distance over which the mask falls. */
  readonly width: Length
}

/** A plugin that gives the spectrum of a system's photoelectrons. Measuring it warns of what may have spoilt it. */
export interface Extractor extends Plugin {
  /** The electrons that have left so far: the sum over the orbitals, by their occupations. */
  readonly spectrum: Measurable<PhotoelectronSpectrum>
  /** The part of it that one orbital gives, counted from 0. In an ensemble, that of one atom. */
  orbitalSpectrum(orbital: number): Measurable<PhotoelectronSpectrum>
}

export const rangeShape = ({ z, quantity }: OptionKit) => ({
  maxEnergy: quantity('energy', 'positive'),
  points: z.int().min(8).optional(),
})

export const maskShape = (kit: OptionKit) => ({
  ...rangeShape(kit),
  radius: kit.quantity('length', 'positive'),
  width: kit.quantity('length', 'positive'),
})

/** An extractor at work. */
export interface Extraction {
  /** What it does after every so many steps. */
  readonly every?: number
  afterStep?(time: number): void
  /** Brings the amplitudes up to date, and returns what makes the spectrum of all orbitals or of one. */
  collect(): (orbital?: number) => PhotoelectronSpectrum
  /** Warns of faults, given the spectrum of all orbitals. */
  review?(spectrum: PhotoelectronSpectrum): void
}

/** An extractor's service, which is complete from `prepare` on. */
export interface Extracting<Work extends Extraction = Extraction> {
  readonly emitter: Emitter
  readonly work: Work
}

/** Joins an extractor to its matter. */
export function extracting<Work extends Extraction>(
  matter: MatterSystem,
  context: PluginContext,
  build: (emitter: Emitter) => Work,
): Extracting<Work> {
  const service = {} as { emitter: Emitter; work: Work }
  matter.addMonitor({
    get every() {
      return service.emitter.laser.isForeseen ? Infinity : 1
    },
    afterStep(time) {
      for (const follow of service.emitter.followers) follow(time)
    },
  })
  matter.addMonitor({
    get every() {
      return service.work.every ?? Infinity
    },
    afterStep: (time) => service.work.afterStep?.(time),
  })
  context.prepare(() => {
    service.emitter = new Emitter(matter, context)
    service.work = build(service.emitter)
  })
  context.describe((): Record<string, string> => {
    const { every } = service.work
    return every ? { interval: `${context.units.format(every * matter.clock.step, 'time')}, or ${every} steps` } : {}
  })
  return service
}

export function spectrumMeasurables(define: DefineMeasurable<Extracting>): Omit<Extractor, keyof Plugin> {
  const of = (name: string, orbital?: number): Measurable<PhotoelectronSpectrum> =>
    define({
      name,
      dimension: 'dimensionless',
      packing: PhotoelectronSpectrum.packing,
      bind({ emitter, work }) {
        const { length } = emitter.motion.occupations
        if (orbital !== undefined && !(Number.isInteger(orbital) && orbital >= 0 && orbital < length))
          refuse(`There is no orbital ${orbital}.`, `Give a whole number from 0 to ${length - 1}.`)
        return () => {
          const spectrumOf = work.collect()
          const all = spectrumOf()
          work.review?.(all)
          return orbital === undefined ? all : spectrumOf(orbital)
        }
      },
    })
  return {
    spectrum: of('photoelectron spectrum'),
    orbitalSpectrum: (orbital) => of(`photoelectron spectrum of orbital ${orbital}`, orbital),
  }
}

/** Warns if more than a share of the yield has come as far as a rim. */
export function reviewRim(
  { audit }: Emitter,
  rim: Rim,
  findings: Findings | undefined,
  message: (findings: Findings) => string,
  share = 0.01,
): void {
  const arrived = findings ? rim.arrived(findings.speed) / findings.electrons : 0
  if (findings && arrived > share)
    audit.warn('rim', `About ${brief(100 * Math.min(arrived, 1), 1)}% of the electrons ${message(findings)}`)
}
