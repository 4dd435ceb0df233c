import {
  type ComplexNumber,
  definePart,
  type Objective,
  objectiveContract,
  type Part,
  type Position,
  type Quantity,
  refuse,
  type StateSpace,
  type Units,
} from '@psilux/core'
import { QuantumOperator } from '@psilux/matter'
import { combine, irregular, norm, overlap, type Vector } from '../dynamics/vectors.ts'
import { type Amplitudes, applyOperator, levelVectors, squareSchema } from './states.ts'

/** The options of {@link expectation}. */
export interface ExpectationOptions {
  /** The observable: the energy without fields, a function of position, a Hermitian matrix on the lowest levels, or an operator on the rows of an `nLevel`. */
  readonly of: 'energy' | ((position: Position) => number) | readonly Amplitudes[] | QuantumOperator
  /** What its mean should be at the end. A number is in the simulation's units; an energy may have a unit. */
  readonly aim: 'maximum' | 'minimum' | Quantity
}

type Observable = 'energy' | ((position: Position) => number) | readonly (readonly ComplexNumber[])[] | QuantumOperator

function operatorOf(observable: Observable, system: StateSpace): (state: Vector) => Vector {
  if (observable === 'energy') return (state) => system.applyHamiltonian(state)
  if (typeof observable === 'function') {
    if (!system.hasGrid) refuse('A system of levels has no positions.', 'Give the observable as a matrix.')
    const values = system.sample(observable)
    if (!values.every(Number.isFinite))
      refuse('The observable is not finite everywhere.', 'Return a number at each position.')
    return (state) => state.map((part, n) => part * values[n >> 1])
  }
  if (observable instanceof QuantumOperator) {
    if (system.hasGrid || observable.size !== system.size || !observable.isHermitian())
      refuse(
        'The observable is not a Hermitian operator on the rows of the system.',
        'Give one of the size of an nLevel().',
      )
    const bare = observable.unit ? observable.in(system.units.system) : observable
    return (state) => applyOperator(bare, state)
  }
  const size = Math.hypot(...observable.map((row) => Math.hypot(...row.flat())))
  const fits = ([re, im]: ComplexNumber, mirror: ComplexNumber): boolean =>
    Math.hypot(re - mirror[0], im + mirror[1]) <= 1e-12 * size
  if (!observable.every((row, j) => row.every((entry, k) => fits(entry, observable[k][j]))))
    refuse('The observable is not Hermitian.', 'Fill in both triangles, each the conjugate of the other.')
  const levels = levelVectors(system, observable.length)
  const images = levels.map((_, k) =>
    combine(
      levels,
      observable.map((row) => row[k]),
    ),
  )
  return (state) =>
    combine(
      images,
      levels.map((level) => overlap(level, state)),
    )
}

type Aim = 'maximum' | 'minimum' | number

function aimOf(aim: number | string, observable: Observable, units: Units): Aim {
  if (typeof aim === 'number' || aim === 'maximum' || aim === 'minimum') return aim
  if (observable === 'energy' && /\d/.test(aim)) return units.value(aim, 'energy')
  return refuse(
    `Option "aim" cannot be "${aim}".`,
    `Give "maximum", "minimum" or a number${observable === 'energy' ? ', with or without a unit' : ' in the unit of your observable'}.`,
  )
}

const objectiveOf = (of: Observable, aim: Aim): Objective => ({
  summary: `bring a mean to ${typeof aim === 'number' ? aim : `its ${aim}`}`,
  goal: typeof aim === 'number' ? 1e-8 : undefined,
  bind(system, nominal) {
    const apply = operatorOf(of, system)
    const start = nominal.initial()
    const applyNominal = operatorOf(of, nominal)
    const noise = irregular(start.length)
    const first = applyNominal(start)
    const scale = Math.max(norm(first), (1e-3 * norm(applyNominal(noise))) / norm(noise))
    const miss = typeof aim === 'number' ? Math.max(Math.abs(overlap(start, first)[0] - aim), 1e-3 * scale) || 1 : 1
    return {
      initial: [system.initial()],
      scale: typeof aim === 'number' ? 1 : scale,
      judge([state]) {
        const image = apply(state)
        const [value] = overlap(state, image)
        const slope = typeof aim === 'number' ? (2 * (value - aim)) / miss ** 2 : aim === 'minimum' ? 1 : -1
        const cost = typeof aim === 'number' ? ((value - aim) / miss) ** 2 : slope * value
        return { cost, value, costates: [image.map((part) => 2 * slope * part)] }
      },
    }
  },
})

/**
 * The objective of an observable's mean, which is its value. The cost is the mean, or its negative for a maximum. For a
 * given number it is the square of the miss over the miss at the start.
 */
export const expectation: (options: ExpectationOptions) => Part<Objective> = definePart({
  name: 'expectation',
  fills: objectiveContract,
  options: (kit) => ({
    of: kit.z.union([
      kit.z.literal('energy'),
      kit.z.instanceof(QuantumOperator),
      squareSchema(kit),
      kit.callback<(position: Position) => number>(),
    ]),
    aim: kit.z.union([kit.z.number(), kit.z.string()]),
  }),
  create: ({ of, aim }, units) => objectiveOf(of, aimOf(aim, of, units)),
})
