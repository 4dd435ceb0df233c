import { type ChargedSystem, chargedSystem, definePlugin, type Plugin } from '@psilux/core'
import { AtomicSystem } from './atomic-system.ts'
import { type PartialWaveMeasurables, partialWaveMeasurables } from './observables/measurables.ts'
import { type PartialWaveOptions, partialWaveShape } from './options.ts'
import { type IonisationMeasurables, ionisationMeasurables } from './spectra/ionisation.ts'

/** The options of {@link twoElectronAtom}. */
export interface TwoElectronAtomOptions extends PartialWaveOptions {
  /** Whether the electrons repel each other; on a line, false or their energy at a distance. Default: true. */
  readonly repulsion?: boolean | ((distance: number) => number)
  /** The highest total angular momentum, in 3D. Each photon may add 1. Default: `maxL`. */
  readonly maxTotalL?: number
  /** Where it starts. Default: the ground state. */
  readonly initial?: {
    /** A bound singlet, counted from 0. */
    readonly level: number
  }
}

/** An atom with two electrons as a plugin, with what can be measured of it. */
export interface TwoElectronAtom extends Plugin<ChargedSystem>, PartialWaveMeasurables<number>, IonisationMeasurables {}

/** Two electrons in a singlet about one nucleus, in coupled partial waves or on a line, with open boundaries. */
export const twoElectronAtom: (options?: TwoElectronAtomOptions) => TwoElectronAtom = definePlugin({
  name: 'twoElectronAtom',
  provides: [chargedSystem],
  options: (kit) => {
    const { z, object, callback } = kit
    return {
      ...partialWaveShape(kit),
      maxL: z.int().min(0).max(20).optional(),
      maxTotalL: z.int().min(0).optional(),
      repulsion: z.union([z.boolean(), callback<(distance: number) => number>()]).optional(),
      initial: object({ level: z.int().min(0) }).default({ level: 0 }),
    }
  },
  setup: (context, { initial, ...settings }) => new AtomicSystem({ ...settings, electrons: 2 }, initial, context),
  measurables: (define) => ({
    ...partialWaveMeasurables<number>(define, ({ z }) => z.int().min(0)),
    ...ionisationMeasurables(define),
  }),
})
