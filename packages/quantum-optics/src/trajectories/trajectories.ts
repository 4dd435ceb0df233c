import {
  AXIS_NAMES,
  type AxisName,
  type ChargedSystem,
  type ComplexNumber,
  chargedSystem,
  type DefineMeasurable,
  definePlugin,
  type Measurable,
  type Packing,
  type Plugin,
  refuse,
  type Time,
  type Units,
} from '@psilux/core'
import {
  factorAt,
  Ket,
  type MasterEquation,
  type MeasuredOperator,
  masterEquationShape,
  type OperatorLike,
  observableOf,
  openSystem,
  type QuantumState,
  requireSpace,
  stateSchema,
} from '@psilux/matter'
import { meanOf, TrajectorySystem } from './trajectory-system.ts'

/** The options of {@link trajectories}: a master equation, and how it is sampled. */
export interface TrajectoriesOptions extends MasterEquation {
  /** A ket, which is normalised for you, or a density matrix from whose eigenstates each trajectory draws one. */
  readonly initial: QuantumState
  /** The number of trajectories. The error of a mean falls as its root. */
  readonly count: number
  /** With a trajectory's number, it decides all of its jumps. Default: 0. */
  readonly seed?: number
  /** The time step, at whose ends the state can be measured. Default: one that resolves the drives. */
  readonly step?: Time
}

/** One jump of one trajectory, such as the detection of a photon. */
export interface JumpEvent {
  /** When it came, within its step. */
  readonly time: number
  /** The trajectory, from 0. */
  readonly trajectory: number
  /** The name of the jump. */
  readonly name: string
}

/** A Hermitian operator of plain numbers, or an energy with its unit. A name before it labels it. */
export type NamedOperator = [operator: OperatorLike] | [name: string, operator: OperatorLike]

/** What can be measured of trajectories. A number is the mean over them, which estimates that of the density matrix. */
export interface TrajectoryMeasurables {
  /** The energy under the static and the driven matrices. A drive's −E·d is not part of it. */
  readonly energy: Measurable<number>
  /** All jumps so far, in the order of time. */
  readonly jumps: Measurable<JumpEvent[]>
  /** The dipole moment along an axis. */
  dipole(along: AxisName): Measurable<number>
  /** The mean of ⟨ψ|O|ψ⟩. */
  expectation(...observable: NamedOperator): Measurable<number>
  /** The standard error of that mean, from the spread of the trajectories. */
  standardError(...observable: NamedOperator): Measurable<number>
  /** ⟨ψ|O|ψ⟩ of each trajectory. */
  samples(...observable: NamedOperator): Measurable<number[]>
  /** The mean for any operator, as `[re, im]`. */
  complexExpectation(...observable: NamedOperator): Measurable<ComplexNumber>
  /** The state of one trajectory, up to a phase. */
  ket(trajectory: number): Measurable<Ket>
}

/** A batch of trajectories as a plugin, with what can be measured of it. */
export interface Trajectories extends Plugin<ChargedSystem>, TrajectoryMeasurables {}

/** The complex arrays of the size of the batch that a run needs, the margins of its sums included. */
const COPIES = 9

type PackedKet = { re: number[]; im: number[]; dimensions: number[] }

const KET_PACKING: Packing<Ket> = {
  pack: ({ re, im, dimensions }): PackedKet => ({ re: [...re], im: [...im], dimensions: [...dimensions] }),
  unpack(data) {
    const { re, im, dimensions } = data as PackedKet
    return new Ket({ re: Float64Array.from(re), im: Float64Array.from(im) }, dimensions)
  },
}

function standardErrorOf(values: Float64Array): number {
  const mean = meanOf(values)
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length / (values.length - 1))
}

function samplerOf(observable: MeasuredOperator, system: TrajectorySystem, units: Units): () => Float64Array {
  const operator = observable.resolve(units, system.equation.hamiltonian)
  if (!operator.isHermitian())
    refuse(`"${observable.name}" is not Hermitian, so its mean is complex.`, 'Measure complexExpectation().')
  return () => system.means(operator)
}

function measurables(define: DefineMeasurable<TrajectorySystem>): TrajectoryMeasurables {
  const statistic =
    <Value>(prefix: string, of: (values: Float64Array) => Value, isSpread = false) =>
    (first: string | OperatorLike, second?: OperatorLike): Measurable<Value> => {
      const observable = observableOf(first, second)
      return define({
        name: prefix + observable.name,
        key: observable.key,
        dimension: observable.dimension,
        isIntensive: isSpread,
        bind(system, { units }) {
          if (isSpread && system.settings.count < 2)
            refuse('One trajectory has no standard error.', 'Give a "count" of 2 or more.')
          const sample = samplerOf(observable, system, units)
          return () => of(sample())
        },
      })
    }
  return {
    expectation: statistic('', meanOf),
    standardError: statistic('standard error of ', standardErrorOf, true),
    samples: statistic('samples of ', (values) => [...values]),
    complexExpectation(first, second?: OperatorLike) {
      const { name, key, dimension, resolve } = observableOf(first, second)
      return define<ComplexNumber>({
        name: `complex ${name}`,
        key,
        dimension,
        bind(system, { units }) {
          const operator = resolve(units, system.equation.hamiltonian)
          const turned = operator.times([0, -1])
          return () => [meanOf(system.means(operator)), meanOf(system.means(turned))]
        },
      })
    },
    energy: define({
      name: 'energy',
      dimension: 'energy',
      bind: (system, { units }) => {
        const { hamiltonian, driven } = system.equation
        return () =>
          driven.reduce(
            (sum, term) => sum + factorAt(term, system.clock.time, units) * meanOf(system.means(term.matrix)),
            meanOf(system.means(hamiltonian)),
          )
      },
    }),
    dipole: (along) =>
      define({
        name: `dipole along ${along}`,
        dimension: 'dipole moment',
        bind(system) {
          const dipole =
            system.equation.dipoles[AXIS_NAMES.indexOf(along)] ??
            refuse(`There is no dipole along ${along}.`, 'Give the matter one, among its "dipoles".')
          return () => meanOf(system.means(dipole))
        },
      }),
    jumps: define({
      name: 'jumps',
      dimension: 'time',
      bind: (system) => () => {
        const log = system.evolution.jumps
        const acting = system.equation.jumps.filter(({ rate }) => rate > 0)
        return Array.from({ length: log.length / 3 }, (_, n) => ({
          time: log.at(3 * n),
          trajectory: log.at(3 * n + 1),
          name: acting[log.at(3 * n + 2)].name,
        })).sort((a, b) => a.time - b.time)
      },
    }),
    ket: (trajectory) =>
      define({
        name: `ket of trajectory ${trajectory}`,
        dimension: 'dimensionless',
        packing: KET_PACKING,
        bind(system) {
          const { count } = system.settings
          if (!(Number.isInteger(trajectory) && trajectory >= 0 && trajectory < count))
            refuse(`There is no trajectory ${trajectory} among ${count}.`, 'Count them from 0.')
          return () => system.ket(trajectory)
        },
      }),
  }
}

/** A master equation sampled by kets that jump at random, for spaces too large for a density matrix and for records of photons. */
export const trajectories: (options: TrajectoriesOptions) => Trajectories = definePlugin({
  name: 'trajectories',
  provides: [chargedSystem],
  options: (kit) => ({
    ...masterEquationShape(kit),
    initial: stateSchema(kit),
    count: kit.z.int().min(1),
    seed: kit.z
      .int()
      .min(0)
      .max(2 ** 32 - 1)
      .default(0),
    step: kit.quantity('time', 'positive').optional(),
  }),
  setup(context, { initial, count, seed, step, ...given }) {
    const equation = openSystem(given)
    requireSpace(initial, equation.hamiltonian, 'The initial state')
    context.engine.expect(
      16 * COPIES * count * initial.size,
      'Run fewer trajectories at once, with another seed for each run, or keep fewer states.',
    )
    return new TrajectorySystem(equation, { initial, count, seed, step }, context)
  },
  measurables: (define) => measurables(define),
})
