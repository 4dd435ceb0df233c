import {
  AXIS_NAMES,
  type AxisName,
  type ComplexNumber,
  definePlugin,
  type Energy,
  type MatterSystem,
  matterSystem,
  type Part,
  type Plugin,
  type Propagator,
  propagatorContract,
  type Quantity,
  refuse,
  type Time,
} from '@psilux/core'
import { modulationShape } from '@psilux/matter'
import { levelSystem } from './level-system.ts'
import { type DrivenMatrix, type LevelMatrix, matrixSchema, requireHermitian } from './matrices.ts'
import { type NLevelMeasurables, nLevelMeasurables } from './measurables.ts'

/** Where a state vector starts. Give one of the four. */
export interface InitialLevels {
  /** An eigenstate of the static matrix, counted from the lowest. */
  readonly level?: number
  /** An eigenstate of the static plus the driven matrices at time 0. */
  readonly adiabatic?: number
  /** The share of each level from 0 up, superposed in phase. They must add up to 1. */
  readonly populations?: readonly number[]
  /** The components, real or as `[re, im]`. They are normalised for you. */
  readonly amplitudes?: readonly (number | ComplexNumber)[]
}

/** The options of {@link nLevel}. Give `energies` or `hamiltonian`. */
export interface NLevelOptions {
  /** The diagonal of a static matrix that has nothing else. */
  readonly energies?: readonly Energy[]
  /** The static matrix of energies. */
  readonly hamiltonian?: LevelMatrix
  /** One or more matrices that change in time, on top of the static one. */
  readonly driven?: DrivenMatrix | readonly DrivenMatrix[]
  /** The dipole matrix d along each axis on which a drive acts, as −E·d. */
  readonly dipoles?: Readonly<Partial<Record<AxisName, LevelMatrix>>>
  /** The rate at which each row's probability is lost from the system. Default: none. */
  readonly decay?: readonly Quantity[]
  /** A bound on the field, from which stable steps follow. Default: found from the drives. */
  readonly peakField?: Quantity
  /** One state, or a list of them for a block. Default: the lowest level. */
  readonly initial?: InitialLevels | readonly InitialLevels[]
  /** Default: the exponential of the matrix, which is exact for its static part and of fourth order in a drive. */
  readonly propagator?: Part<Propagator>
  /** The time step. Default: one that resolves every transition. */
  readonly step?: Time
}

/** A system of levels as a plugin, with what can be measured of it. */
export interface NLevel extends Plugin<MatterSystem>, NLevelMeasurables {}

/** A quantum system given by matrices, with no grid. */
export const nLevel: (options: NLevelOptions) => NLevel = definePlugin({
  name: 'nLevel',
  stateVersion: 2,
  provides: [matterSystem],
  options: (kit) => {
    const { z, object, list, quantity, part } = kit
    const dipole = matrixSchema(kit, 'dipole moment').optional()
    const start = object({
      level: z.int().min(0),
      adiabatic: z.int().min(0),
      populations: z.array(z.number().min(0)).readonly(),
      amplitudes: z.array(kit.complex('dimensionless')).readonly(),
    })
      .partial()
      .refine(
        (given) => Object.values(given).filter((value) => value !== undefined).length === 1,
        'Give one of level, adiabatic, populations and amplitudes',
      )
    return {
      energies: z.array(quantity('energy')).readonly().optional(),
      hamiltonian: matrixSchema(kit, 'energy').optional(),
      driven: list(object({ matrix: matrixSchema(kit, 'energy'), ...modulationShape(kit) })).default([]),
      dipoles: object({ x: dipole, y: dipole, z: dipole }).default({}),
      decay: z.array(quantity('rate', 'non-negative')).readonly().optional(),
      peakField: quantity('electric field', 'positive').optional(),
      initial: list(start)
        .refine(({ length }) => length > 0, 'Give at least one state')
        .default([{ level: 0 }]),
      propagator: part(propagatorContract).optional(),
      step: quantity('time', 'positive').optional(),
    }
  },
  setup(context, { energies, ...options }) {
    const hamiltonian =
      options.hamiltonian ??
      energies?.map((energy, j) => energies.map((_, k): ComplexNumber => [j === k ? energy : 0, 0]))
    if (!hamiltonian || (energies && options.hamiltonian) || hamiltonian.length < 2)
      refuse(
        'It takes one of "energies" and "hamiltonian", for two levels or more.',
        'For example, nLevel({ energies: [0, 1] }).',
      )
    const size = hamiltonian.length
    const dipoles = AXIS_NAMES.map((name) => options.dipoles[name])
    requireHermitian(hamiltonian, size, 'The Hamiltonian')
    for (const { matrix } of options.driven) requireHermitian(matrix, size, 'A driven matrix')
    for (const [direction, matrix] of dipoles.entries())
      if (matrix) requireHermitian(matrix, size, `The dipole along ${AXIS_NAMES[direction]}`)
    if (options.decay && options.decay.length !== size)
      refuse(
        `There are ${options.decay.length} decay rates for ${size} levels.`,
        'Give one for each, 0 for a stable one.',
      )
    return levelSystem({ ...options, hamiltonian, dipoles }, context)
  },
  measurables: (define) => nLevelMeasurables(define),
})
