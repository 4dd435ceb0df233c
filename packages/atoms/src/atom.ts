import {
  type ChargedSystem,
  type ComplexNumber,
  chargedSystem,
  definePlugin,
  type Measurable,
  type Plugin,
  type Position,
} from '@psilux/core'
import type { PhotoelectronSpectrum } from '@psilux/photoelectrons'
import { AtomicSystem } from './atomic-system.ts'
import { type PartialWaveMeasurables, partialWaveMeasurables } from './observables/measurables.ts'
import { type AtomicLevel, levelSchema, type PartialWaveOptions, partialWaveShape } from './options.ts'
import { crossSection, freeElectrons } from './spectra/measurables.ts'

/** The options of {@link atom}. */
export interface AtomOptions extends PartialWaveOptions {
  /** Where the electron starts. Give one of the two. Default: the ground state. */
  readonly initial?: {
    /** A bound state, with m = 0 unless it names one. */
    readonly level?: AtomicLevel
    /** On a line: any function that ends within the radius, real or as `[re, im]`. It is normalised for you. */
    readonly wavefunction?: (position: Position) => number | ComplexNumber
  }
}

/** An atom with one electron as a plugin, with what can be measured of it. */
export interface Atom extends Plugin<ChargedSystem>, PartialWaveMeasurables<AtomicLevel> {
  /** The electrons that have crossed the radius so far, up to `maxEnergy`. */
  readonly photoelectrons: Measurable<PhotoelectronSpectrum>
  /** (ħω)ᴺY/∫Iᴺdt for N photons, from their yield Y and the pulse's intensity I and mean frequency ω. */
  crossSection(photons: number): Measurable<number>
}

/** One electron in a central potential, in partial waves or on a line, with an open boundary. */
export const atom: (options?: AtomOptions) => Atom = definePlugin({
  name: 'atom',
  provides: [chargedSystem],
  options: (kit) => ({
    ...partialWaveShape(kit),
    initial: kit
      .object({
        level: levelSchema(kit).optional(),
        wavefunction: kit.callback<(position: Position) => number | ComplexNumber>().optional(),
      })
      .refine(
        ({ level, wavefunction }) => (level === undefined) !== !wavefunction,
        'Give one of level and wavefunction',
      )
      .default({ level: 0 }),
  }),
  setup: (context, { initial, ...settings }) => new AtomicSystem({ ...settings, electrons: 1 }, initial, context),
  measurables: (define) => ({
    ...partialWaveMeasurables<AtomicLevel>(define, levelSchema),
    photoelectrons: freeElectrons(define, 'photoelectrons'),
    crossSection: crossSection(define),
  }),
})
