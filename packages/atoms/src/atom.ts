import {
  type ComplexNumber,
  definePlugin,
  type MatterSystem,
  type Measurable,
  matterSystem,
  type Plugin,
  type Position,
} from '@psilux/core'
import type { PhotoelectronSpectrum } from '@psilux/photoelectrons'
import { AtomicSystem } from './atomic-system.ts'
import { type PartialWaveMeasurables, partialWaveMeasurables, withMembers } from './observables/measurables.ts'
import {
  type AtomicLevel,
  initialSchema,
  levelSchema,
  type PartialWaveOptions,
  partialWaveShape,
  populationsSchema,
} from './options.ts'
import { crossSection, freeElectrons } from './spectra/measurables.ts'

/** Where the electron of an atom starts. Give one of the three. */
export interface AtomState {
  /** A bound state, with m = 0 unless it names one. */
  readonly level?: AtomicLevel
  /** The share of each level from 0 up, with m = 0, superposed in phase. They must add up to 1. */
  readonly populations?: readonly number[]
  /** On a line: any function that ends within the radius, real or as `[re, im]`. It is normalised for you. */
  readonly wavefunction?: (position: Position) => number | ComplexNumber
}

/** The options of {@link atom}. */
export interface AtomOptions extends PartialWaveOptions {
  /** Where the electron starts. A list makes an ensemble, with one atom for each. Default: the ground state. */
  readonly initial?: AtomState | readonly AtomState[]
}

/** What can be measured of atoms with one electron. */
export interface AtomMeasurables extends PartialWaveMeasurables<AtomicLevel> {
  /** The electrons that have crossed the radius so far, up to `maxEnergy`. At a point nucleus, once the light is over, all that are free. */
  readonly photoelectrons: Measurable<PhotoelectronSpectrum>
  /** (ħω)ᴺY/∫Iᴺdt for N photons, from their yield Y and the pulse's intensity I and mean frequency ω. */
  crossSection(photons: number): Measurable<number>
}

/** An atom with one electron as a plugin, with what can be measured of it. */
export interface Atom extends Plugin<MatterSystem>, AtomMeasurables {
  /** The same of one atom of an ensemble, counted from 0. */
  member(atom: number): AtomMeasurables
}

/** One electron in a central potential, in partial waves or on a line, with an open boundary. */
export const atom: (options?: AtomOptions) => Atom = definePlugin({
  name: 'atom',
  provides: [matterSystem],
  defers: [matterSystem],
  stateVersion: 3,
  options: (kit) => ({
    ...partialWaveShape(kit),
    initial: initialSchema(kit, {
      level: levelSchema(kit).optional(),
      populations: populationsSchema(kit).optional(),
      wavefunction: kit.callback<(position: Position) => number | ComplexNumber>().optional(),
    }),
  }),
  setup: (context, { initial = [{ level: 0 }], ...settings }) =>
    new AtomicSystem({ ...settings, electrons: 1 }, initial, context).matter,
  measurables: (all) =>
    withMembers(all, (define) => ({
      ...partialWaveMeasurables<AtomicLevel>(define, levelSchema),
      photoelectrons: freeElectrons(define, 'photoelectrons'),
      crossSection: crossSection(define),
    })),
})
