/**
 * The description of an open system: Lindblad's master equation,
 *
 *     dρ/dt = −(i/ħ)[H₀ + Σ fₖ(t)Hₖ − E(t)·d, ρ] + Σ γ (LρL† − ½L†Lρ − ½ρL†L).
 */
import {
  AXIS_NAMES,
  type AxisName,
  brief,
  type Energy,
  type OptionKit,
  type Output,
  type Quantity,
  refuse,
  type Schema,
} from '@psilux/core'
import { type Factor, type Modulation, modulationShape } from '../evolution/modulation.ts'
import { sharedDimensions } from '../operators/dimensions.ts'
import { QuantumOperator } from '../operators/quantum-operator.ts'
import { type OperatorLike, operatorSchema } from '../operators/schemas.ts'
import { type Relaxation, type RelaxationShape, relaxationShape, withRelaxation } from './relaxation.ts'

/** A way in which a system loses or gains: the term γ(LρL† − ½L†Lρ − ½ρL†L). */
export interface Jump {
  /** L, without a unit. */
  readonly operator: OperatorLike
  /** γ. Default: 1, for an operator that holds √γ. */
  readonly rate?: Quantity
  /** The energy that it takes away. At a `temperature` with n such quanta, its rate is γ(n + 1), and L† joins it at γn. */
  readonly energy?: Energy
  /** What records and messages call it. */
  readonly name?: string
}

/** A Hermitian matrix of energies times a function of time. */
export interface DrivenTerm extends Modulation {
  /** The matrix at unit amplitude. */
  readonly matrix: OperatorLike
  /** What pulse design and messages call it. */
  readonly name?: string
}

/** Where a space has been cut off, so that a run can warn when its state gets there. */
export interface CutOff {
  /** The projector on the last states that are kept. */
  readonly edge: OperatorLike
  /** The population that they may hold. Default: 10⁻³. */
  readonly limit?: number
  /** A sentence that says what to do then. */
  readonly remedy?: string
}

/** An open quantum system, as plain data. Density matrices, steady states, correlations and trajectories all take it. */
export interface MasterEquation extends Relaxation {
  /** The static Hamiltonian. */
  readonly hamiltonian: OperatorLike
  /** Its losses and gains. A bare operator has the rate 1. Default: none. */
  readonly jumps?: readonly (Jump | QuantumOperator)[]
  /** One or more terms that change in time, on top of the static Hamiltonian. */
  readonly driven?: DrivenTerm | readonly DrivenTerm[]
  /** The dipole d along each axis on which a field acts, as −E·d. */
  readonly dipoles?: Readonly<Partial<Record<AxisName, OperatorLike>>>
  /** Where the space is cut off. Default: nothing is watched. */
  readonly truncation?: CutOff
}

/** A {@link MasterEquation} once checked: Hermitian where it must be, on one space, and in the simulation's units. */
export interface OpenSystem {
  /** The static Hamiltonian, which has the dimensions of the space. */
  readonly hamiltonian: QuantumOperator
  /** The jumps in the order given, and then those of a temperature and of the shorthands. */
  readonly jumps: readonly { readonly operator: QuantumOperator; readonly rate: number; readonly name: string }[]
  /** The terms that change in time. */
  readonly driven: readonly (Factor & { readonly matrix: QuantumOperator; readonly name?: string })[]
  /** The dipole along x, y and z. */
  readonly dipoles: readonly (QuantumOperator | undefined)[]
  /** The projector to watch, and the warning that a population of it deserves, if any. */
  readonly truncation?: { readonly edge: QuantumOperator; warning(population: number): string | undefined }
}

/** The schemas of a {@link MasterEquation}, to spread among a plugin's options. {@link openSystem} checks them together. */
export function masterEquationShape(kit: OptionKit): RelaxationShape & {
  hamiltonian: Schema<QuantumOperator, OperatorLike>
  jumps: ReturnType<
    Schema<
      readonly { operator: QuantumOperator; rate: number; energy?: number; name?: string }[],
      MasterEquation['jumps']
    >['default']
  >
  driven: ReturnType<Schema<OpenSystem['driven'], MasterEquation['driven']>['default']>
  dipoles: ReturnType<Schema<Partial<Record<AxisName, QuantumOperator>>, MasterEquation['dipoles']>['default']>
  truncation: ReturnType<Schema<OpenSystem['truncation'], CutOff | undefined>['optional']>
} {
  const { z, object, list, quantity } = kit
  const [energies, dipole] = [operatorSchema(kit, 'energy'), operatorSchema(kit, 'dipole moment').optional()]
  const name = z.string().min(1).optional()
  const jump = z.preprocess(
    (given) => (given instanceof QuantumOperator ? { operator: given } : given),
    object({
      operator: operatorSchema(kit, 'dimensionless'),
      rate: quantity('rate', 'non-negative').default(1),
      energy: quantity('energy', 'positive').optional(),
      name,
    }),
  )
  const truncation = object({
    edge: operatorSchema(kit, 'dimensionless'),
    limit: z.number().positive().default(1e-3),
    remedy: z.string().default('Keep more states.'),
  }).transform(({ edge, limit, remedy }) => ({
    edge,
    warning: (population: number) =>
      population > limit
        ? `The last states kept hold ${brief(population, 2)} of the population, so the cut-off matters. ${remedy}`
        : undefined,
  }))
  return {
    ...relaxationShape(kit),
    truncation: truncation.optional(),
    hamiltonian: energies,
    jumps: list(jump).default([]) as never,
    driven: list(object({ matrix: energies, name, ...modulationShape(kit) })).default([]) as never,
    dipoles: object({ x: dipole, y: dipole, z: dipole }).default({}),
  }
}

/** Checks the parts of a master equation against each other. */
export function openSystem(given: Output<ReturnType<typeof masterEquationShape>>): OpenSystem {
  let { dimensions } = given.hamiltonian
  const fit = (operator: QuantumOperator, what: string): void => {
    dimensions = sharedDimensions(dimensions, operator.dimensions, `${what}, beside the Hamiltonian,`)
  }
  const hermitian = (operator: QuantumOperator, what: string): void => {
    fit(operator, what)
    if (!operator.isHermitian())
      refuse(
        `${what} is not Hermitian.`,
        'Add the adjoint of each term with plusAdjoint(), and give losses as "jumps".',
      )
  }
  const jumps = given.jumps.map((jump, n) => ({ ...jump, name: jump.name ?? `jump ${n}` }))
  const dipoles = AXIS_NAMES.map((axis) => given.dipoles[axis])
  hermitian(given.hamiltonian, 'The Hamiltonian')
  for (const [n, { matrix, name }] of given.driven.entries()) hermitian(matrix, `The driven term ${name ?? n}`)
  for (const [direction, dipole] of dipoles.entries())
    if (dipole) hermitian(dipole, `The dipole along ${AXIS_NAMES[direction]}`)
  for (const { operator, name } of jumps) fit(operator, `The operator of "${name}"`)
  const { driven, truncation } = given
  if (truncation) hermitian(truncation.edge, 'The edge of the truncation')
  const hamiltonian = given.hamiltonian.withDimensions(dimensions)
  return { hamiltonian, jumps: withRelaxation(hamiltonian, jumps, given), driven, dipoles, truncation }
}
