import {
  AXIS_NAMES,
  definePlugin,
  type MatterSystem,
  matterSystem,
  type Part,
  type Plugin,
  type Propagator,
  propagatorContract,
  type Quantity,
} from '@psilux/core'
import { Ket, QuantumOperator } from '@psilux/matter'
import { levelSystem } from './level-system.ts'
import { hermitianRows } from './matrices.ts'
import { type NLevelMeasurables, nLevelMeasurables } from './measurables.ts'
import {
  hasOneMember,
  type InitialLevels,
  type LevelOptions,
  levelShape,
  normalisedKet,
  startShape,
  staticHamiltonian,
} from './options.ts'

/** The options of {@link nLevel}. Give `energies` or `hamiltonian`. */
export interface NLevelOptions extends LevelOptions {
  /** A bound on the field, from which stable steps follow. Default: found from the drives. */
  readonly peakField?: Quantity
  /** One state, or a list of them for a block. A ket is normalised for you. Default: the lowest level. */
  readonly initial?: InitialLevels | Ket | readonly (InitialLevels | Ket)[]
  /** Default: the exponential of the matrix, which is exact for its static part and of fourth order in a drive. */
  readonly propagator?: Part<Propagator>
}

/** A system of levels as a plugin, with what can be measured of it. */
export interface NLevel extends Plugin<MatterSystem>, NLevelMeasurables {}

/** A quantum system given by matrices, with no grid. */
export const nLevel: (options: NLevelOptions) => NLevel = definePlugin({
  name: 'nLevel',
  stateVersion: 2,
  provides: [matterSystem],
  options: (kit) => {
    const { z, object, list, either, quantity, part } = kit
    const start = either(
      (given) => given instanceof Ket || given instanceof QuantumOperator,
      z.custom<Ket>((given) => given instanceof Ket, 'Give a ket here, and a density matrix to densityMatrix()'),
      object(startShape(kit)).refine(hasOneMember, 'Give one of level, adiabatic, populations and amplitudes'),
    )
    return {
      ...levelShape(kit),
      peakField: quantity('electric field', 'positive').optional(),
      initial: list(start)
        .refine(({ length }) => length > 0, 'Give at least one state')
        .default([{ level: 0 }]),
      propagator: part(propagatorContract).optional(),
    }
  },
  setup(context, options) {
    const space = staticHamiltonian(options, 'nLevel')
    const settings = {
      ...options,
      space,
      hamiltonian: hermitianRows(space, space, 'The Hamiltonian'),
      driven: options.driven.map((term) => ({
        ...term,
        matrix: hermitianRows(term.matrix, space, term.name ? `The driven term ${term.name}` : 'A driven matrix'),
      })),
      dipoles: AXIS_NAMES.map((axis) => {
        const dipole = options.dipoles[axis]
        return dipole && hermitianRows(dipole, space, `The dipole along ${axis}`)
      }),
      initial: options.initial.map((start) => {
        const components = start instanceof Ket ? start : start.amplitudes
        return components ? normalisedKet(components, space) : start
      }),
    }
    return levelSystem(settings, context)
  },
  measurables: (define) => nLevelMeasurables(define),
})
