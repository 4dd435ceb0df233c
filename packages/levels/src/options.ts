/** The options that state vectors and density matrices share. */
import {
  type AxisName,
  type ComplexNumber,
  type Energy,
  type OptionKit,
  type Quantity,
  refuse,
  type Time,
} from '@psilux/core'
import {
  type DrivenTerm,
  Ket,
  masterEquationShape,
  type OperatorLike,
  operators,
  type QuantumOperator,
} from '@psilux/matter'

/** Where a state starts, by its levels. Give one of the four. */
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

/** What describes a system of levels. Give `energies` or `hamiltonian`. Each matrix is an operator, or a list of rows. */
export interface LevelOptions {
  /** The diagonal of a static matrix that has nothing else. */
  readonly energies?: readonly Energy[]
  /** The static matrix of energies. */
  readonly hamiltonian?: OperatorLike
  /** One or more matrices that change in time, on top of the static one. */
  readonly driven?: DrivenTerm | readonly DrivenTerm[]
  /** The dipole matrix d along each axis on which a drive acts, as −E·d. */
  readonly dipoles?: Readonly<Partial<Record<AxisName, OperatorLike>>>
  /** The rate at which each row's probability is lost from the system. Default: none. */
  readonly decay?: readonly Quantity[]
  /** The time step. Default: one that resolves every transition. */
  readonly step?: Time
}

/** {@link InitialLevels} once checked. */
export interface Start extends InitialLevels {
  readonly amplitudes?: readonly ComplexNumber[]
}

/** The schemas of {@link LevelOptions}. */
export function levelShape(kit: OptionKit) {
  const { z, quantity } = kit
  const { hamiltonian, driven, dipoles } = masterEquationShape(kit)
  return {
    energies: z.array(quantity('energy')).readonly().optional(),
    hamiltonian: hamiltonian.optional(),
    driven,
    dipoles,
    decay: z.array(quantity('rate', 'non-negative')).readonly().optional(),
    step: quantity('time', 'positive').optional(),
  }
}

/** The schemas of {@link InitialLevels}. */
export const startShape = ({ z, complex }: OptionKit) => ({
  level: z.int().min(0).optional(),
  adiabatic: z.int().min(0).optional(),
  populations: z.array(z.number().min(0)).readonly().optional(),
  amplitudes: z.array(complex('dimensionless')).readonly().optional(),
})

export const hasOneMember = (given: object): boolean =>
  Object.values(given).filter((value) => value !== undefined).length === 1

/** The static Hamiltonian, from whichever option gives it. `plugin` is for the message. */
export function staticHamiltonian(
  given: { energies?: readonly number[]; hamiltonian?: QuantumOperator; decay?: readonly number[] },
  plugin: string,
): QuantumOperator {
  const { energies, hamiltonian, decay } = given
  const size = hamiltonian?.size ?? energies?.length ?? 0
  if ((energies && hamiltonian) || size < 2)
    refuse(
      'It takes one of "energies" and "hamiltonian", for two levels or more.',
      `For example, ${plugin}({ energies: [0, 1] }).`,
    )
  if (decay && decay.length !== size)
    refuse(`There are ${decay.length} decay rates for ${size} levels.`, 'Give one for each, 0 for a stable one.')
  return hamiltonian ?? operators.diagonal(energies as readonly number[])
}

/** The normalised state of some amplitudes, or of a ket. It must lie in the space of the Hamiltonian. */
export function normalisedKet(given: readonly ComplexNumber[] | Ket, hamiltonian: QuantumOperator): Ket {
  const [length, { size }] = [given instanceof Ket ? given.size : given.length, hamiltonian]
  const ket = given instanceof Ket ? given : new Ket(length > 0 ? given : [0])
  const norm = Math.sqrt(ket.overlap(ket)[0])
  if (length !== size || !(norm > 0))
    refuse(`The ${length} initial amplitudes have norm ${norm}.`, `Give ${size}, not all zero.`)
  // This refuses a ket whose factors are in another order.
  hamiltonian.times(ket)
  return new Ket({ re: ket.re.map((part) => part / norm), im: ket.im.map((part) => part / norm) }, ket.dimensions)
}

export function requireLevel(level: number, size: number): void {
  if (!(Number.isInteger(level) && level >= 0 && level < size))
    refuse(`There is no level ${level} among ${size}.`, 'Levels are whole numbers from 0, the ground state.')
}
