import { definePlugin, type MatterSystem, matterSystem, type Plugin } from '@psilux/core'
import { AtomicSystem } from './atomic-system.ts'
import { type PartialWaveMeasurables, partialWaveMeasurables, withMembers } from './observables/measurables.ts'
import { initialSchema, type PartialWaveOptions, partialWaveShape, populationsSchema } from './options.ts'
import { type IonisationMeasurables, ionisationMeasurables } from './spectra/ionisation.ts'

/** The options of {@link twoElectronAtom}. */
export interface TwoElectronAtomOptions extends PartialWaveOptions {
  /** Whether the electrons repel each other; on a line, false or their energy at a distance. Default: true. */
  readonly repulsion?: boolean | ((distance: number) => number)
  /** The highest total angular momentum, in 3D. Each photon may add 1. Default: `maxL`. */
  readonly maxTotalL?: number
  /** Where it starts. A list makes an ensemble, with one atom for each. Default: the ground state. */
  readonly initial?: TwoElectronState | readonly TwoElectronState[]
}

/** Where two electrons start. Give one of the two. */
export interface TwoElectronState {
  /** A bound singlet, counted from 0. */
  readonly level?: number
  /** The share of each from 0 up, superposed in phase. They must add up to 1. */
  readonly populations?: readonly number[]
}

/** An atom with two electrons as a plugin, with what can be measured of it. */
export interface TwoElectronAtom extends Plugin<MatterSystem>, PartialWaveMeasurables<number>, IonisationMeasurables {
  /** The same of one atom of an ensemble, counted from 0. */
  member(atom: number): PartialWaveMeasurables<number> & IonisationMeasurables
}

/** Two electrons in a singlet about one nucleus, in coupled partial waves or on a line, with open boundaries. */
export const twoElectronAtom: (options?: TwoElectronAtomOptions) => TwoElectronAtom = definePlugin({
  name: 'twoElectronAtom',
  provides: [matterSystem],
  defers: [matterSystem],
  stateVersion: 3,
  options: (kit) => {
    const { z, callback } = kit
    return {
      ...partialWaveShape(kit),
      maxL: z.int().min(0).max(20).optional(),
      maxTotalL: z.int().min(0).optional(),
      repulsion: z.union([z.boolean(), callback<(distance: number) => number>()]).optional(),
      initial: initialSchema(kit, { level: z.int().min(0).optional(), populations: populationsSchema(kit).optional() }),
    }
  },
  setup: (context, { initial = [{ level: 0 }], ...settings }) =>
    new AtomicSystem({ ...settings, electrons: 2 }, initial, context).matter,
  measurables: (all) =>
    withMembers(all, (define) => ({
      ...partialWaveMeasurables<number>(define, ({ z }) => z.int().min(0)),
      ...ionisationMeasurables(define),
    })),
})
