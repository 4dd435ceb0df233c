import { type ChargedSystem, chargedSystem, definePlugin, type Plugin } from '@psilux/core'
import { type MasterEquation, masterEquationShape, openSystem, type QuantumState } from '@psilux/matter'
import { type InitialLevels, type LevelOptions, levelShape, staticHamiltonian } from '../options.ts'
import { DensitySystem } from './density-system.ts'
import { type InitialMixture, startSchema } from './initial.ts'
import { type DensityMatrixMeasurables, densityMeasurables } from './measurables.ts'
import { type FieldNoise, noiseSchema } from './noise.ts'

/** The options of {@link densityMatrix}: those of a system of levels, and the jumps of a {@link MasterEquation}. */
export interface DensityMatrixOptions extends LevelOptions, Omit<MasterEquation, keyof LevelOptions> {
  /** One state, or a list of them for a block. A ket is normalised for you. Default: the lowest level. */
  readonly initial?:
    | QuantumState
    | InitialLevels
    | InitialMixture
    | readonly (QuantumState | InitialLevels | InitialMixture)[]
  /** A seeded random field on each atom. Default: none. */
  readonly noise?: FieldNoise
}

/** A density matrix as a plugin, with what can be measured of it. */
export interface DensityMatrix extends Plugin<ChargedSystem>, DensityMatrixMeasurables {}

/** An open quantum system, under Lindblad's master equation. It is matter like any other: it takes drives and couples to fields. */
export const densityMatrix: (options: DensityMatrixOptions) => DensityMatrix = definePlugin({
  name: 'densityMatrix',
  provides: [chargedSystem],
  options: (kit) => ({
    ...masterEquationShape(kit),
    ...levelShape(kit),
    initial: kit
      .list(startSchema(kit))
      .refine(({ length }) => length > 0, 'Give at least one state')
      .default([{ level: 0 }]),
    noise: noiseSchema(kit).optional(),
  }),
  setup(context, options) {
    const equation = openSystem({ ...options, hamiltonian: staticHamiltonian(options, 'densityMatrix') })
    return new DensitySystem(equation, options, context)
  },
  measurables: (define) => densityMeasurables(define),
})
