import {
  AXIS_NAMES,
  type AxisName,
  type ComplexNumber,
  type DefineMeasurable,
  type Measurable,
  type Packing,
  parseOptions,
  refuse,
} from '@psilux/core'
import { type OperatorLike, observableOf, operators, QuantumOperator } from '@psilux/matter'
import { requireLevel } from '../options.ts'
import type { DensitySystem } from './density-system.ts'
import { hamiltonianAt, Levels } from './initial.ts'

/** What can be measured of density matrices. For a block or an ensemble, each number is the sum over its atoms. */
export interface DensityMatrixMeasurables {
  /** tr ρ */
  readonly trace: Measurable<number>
  /** The same, by the name that it has for a state vector. */
  readonly norm: Measurable<number>
  /** tr ρ² */
  readonly purity: Measurable<number>
  /** The energy under the static and the driven matrices. A drive's −E·d is not part of it. */
  readonly energy: Measurable<number>
  /** The probability of each row: the diagonal of ρ. */
  readonly diagonal: Measurable<number[]>
  /** The density matrix of one atom, by default the first. */
  matrix(atom?: number): Measurable<QuantumOperator>
  /** The dipole moment along an axis. */
  dipole(along: AxisName): Measurable<number>
  /** The probability of an eigenstate of the static matrix, counted from the lowest. */
  population(level: number): Measurable<number>
  /** The probability of an eigenstate of the static plus the driven matrices at that time. */
  adiabaticPopulation(level: number): Measurable<number>
  /** The energies of the lowest levels of the static matrix, ascending. */
  levels(count: number): Measurable<number[]>
  /** tr(Oρ) of a Hermitian operator: plain numbers, or an energy with its unit. A name before it labels it. */
  expectation(...observable: [operator: OperatorLike] | [name: string, operator: OperatorLike]): Measurable<number>
  /** The same of any operator, as `[re, im]`. */
  complexExpectation(
    ...observable: [operator: OperatorLike] | [name: string, operator: OperatorLike]
  ): Measurable<ComplexNumber>
}

interface PackedOperator {
  readonly dimensions: number[]
  readonly entries: [row: number, column: number, value: ComplexNumber][]
}

const OPERATOR_PACKING: Packing<QuantumOperator> = {
  pack: (matrix): PackedOperator => ({ dimensions: [...matrix.dimensions], entries: [...matrix.entries()] }),
  unpack: (data) => QuantumOperator.fromEntries((data as PackedOperator).dimensions, (data as PackedOperator).entries),
}

export function densityMeasurables(define: DefineMeasurable<DensitySystem>): DensityMatrixMeasurables {
  const trace = (name: string): Measurable<number> =>
    define({
      name,
      dimension: 'dimensionless',
      bind: (system) => system.meanMeter(operators.identity(system.equation.hamiltonian.dimensions)),
    })
  return {
    trace: trace('trace'),
    norm: trace('norm'),
    purity: define({
      name: 'purity',
      dimension: 'dimensionless',
      bind: (system) => system.meter((matrices, atom) => matrices.purity(atom)),
    }),
    energy: define({
      name: 'energy',
      dimension: 'energy',
      bind: (system) => system.energyMeter(system.equation.driven),
    }),
    diagonal: define({
      name: 'diagonal',
      dimension: 'dimensionless',
      bind: (system) => () => {
        const { array, count, size } = system.present()
        const sums = new Array<number>(size).fill(0)
        for (let atom = 0; atom < count; atom++)
          for (let row = 0; row < size; row++) sums[row] += array.at([atom, row, row])
        return sums
      },
    }),
    matrix: (atom = 0) =>
      define({
        name: `density matrix of atom ${atom}`,
        dimension: 'dimensionless',
        packing: OPERATOR_PACKING,
        bind(system) {
          if (!(Number.isInteger(atom) && atom >= 0 && atom < system.atoms))
            refuse(`There is no atom ${atom} among ${system.atoms}.`, 'Count them from 0.')
          return () => system.present().read(atom, system.equation.hamiltonian.dimensions)
        },
      }),
    dipole: (along) =>
      define({
        name: `dipole along ${along}`,
        dimension: 'dipole moment',
        bind(system, { units }) {
          const direction = parseOptions(({ axis }) => ({ along: axis() }), { along }, units).along
          return system.meanMeter(
            system.equation.dipoles[direction] ??
              refuse(`There is no dipole along ${AXIS_NAMES[direction]}.`, 'Give the matter one, among its "dipoles".'),
          )
        },
      }),
    population: (level) =>
      define({
        name: `population of level ${level}`,
        dimension: 'dimensionless',
        bind: (system) => system.meanMeter(system.eigenstates.projector(level)),
      }),
    adiabaticPopulation: (level) =>
      define({
        name: `population of adiabatic level ${level}`,
        dimension: 'dimensionless',
        bind(system, { units }) {
          const { equation, clock } = system
          requireLevel(level, equation.hamiltonian.size)
          return () => {
            const projector = new Levels(hamiltonianAt(equation, clock.time, units)).projector(level)
            return system.meter((matrices, atom) => matrices.mean(atom, projector))()
          }
        },
      }),
    levels: (count) =>
      define({
        name: `lowest ${count} levels`,
        dimension: 'energy',
        bind(system) {
          const { values } = system.eigenstates.lowest(count)
          return () => [...values]
        },
      }),
    expectation(first, second?: OperatorLike) {
      const observable = observableOf(first, second)
      const { name, key, dimension } = observable
      return define({
        name,
        key,
        dimension,
        bind(system, { units }) {
          const operator = observable.resolve(units, system.equation.hamiltonian)
          if (operator.isHermitian()) return system.meanMeter(operator)
          return refuse(`"${name}" is not Hermitian, so its mean is complex.`, 'Measure complexExpectation().')
        },
      })
    },
    complexExpectation(first, second?: OperatorLike) {
      const observable = observableOf(first, second)
      const { name, key, dimension } = observable
      return define<ComplexNumber>({
        name: `complex ${name}`,
        key,
        dimension,
        bind(system, { units }) {
          const operator = observable.resolve(units, system.equation.hamiltonian)
          const [re, im] = [operator.times(0.5), operator.times([0, -0.5])].map((half) =>
            system.meanMeter(half.plusAdjoint()),
          )
          return () => [re(), im()]
        },
      })
    },
  }
}
