/** Shorthands for the jumps between the levels of one atom, and the reverse jumps that a temperature adds by detailed balance. */
import { type Energy, type OptionKit, type Output, type Quantity, refuse, type Schema, type Time } from '@psilux/core'
import { requireIndex } from '../operators/dimensions.ts'
import { operators } from '../operators/operators.ts'
import { QuantumOperator } from '../operators/quantum-operator.ts'

/** Population that moves from one row of the matrices to another, without coherence. */
export interface LevelTransfer {
  /** The row that it leaves, from 0. */
  readonly from: number
  /** The row that it reaches. */
  readonly to: number
  /** The share of the population that moves in unit time. */
  readonly rate: Quantity
}

/** The loss of one row's phase. */
export interface LevelDephasing {
  /** The row, from 0. */
  readonly level: number
  /** What it adds to the rate at which each coherence with that row decays. */
  readonly rate: Quantity
}

/** Jumps in the words of spectroscopy. Their levels are the rows of the matrices. */
export interface Relaxation {
  /** The time in which level 1 comes to equilibrium with level 0. Level n of a ladder does so with n − 1, n times as fast. */
  readonly t1?: Time
  /** The time in which the coherence of levels 0 and 1 decays, T₁'s share included. It is at most 2T₁, which is the default. */
  readonly t2?: Time
  /** Decays from level to level. */
  readonly transfer?: LevelTransfer | readonly LevelTransfer[]
  /** The same, driven from outside, so that a temperature adds no reverse. */
  readonly pump?: LevelTransfer | readonly LevelTransfer[]
  /** Pure dephasing of single levels. */
  readonly dephasing?: LevelDephasing | readonly LevelDephasing[]
  /** Such as `'300 K'`, or kT. It adds the reverse of `t1`, of each `transfer`, and of each jump that has an `energy`. Default: 0. */
  readonly temperature?: Energy
}

/** A jump once checked. */
export interface NamedJump {
  readonly operator: QuantumOperator
  readonly rate: number
  readonly name: string
}

/** The schemas of a {@link Relaxation}. They give bare numbers, and lists. */
export type RelaxationShape = Record<'t1' | 't2' | 'temperature', ReturnType<Schema<number>['optional']>> &
  Record<'transfer' | 'pump', ReturnType<Schema<(LevelTransfer & { rate: number })[]>['optional']>> &
  Record<'dephasing', ReturnType<Schema<(LevelDephasing & { rate: number })[]>['optional']>>

export function relaxationShape({ z, object, list, quantity }: OptionKit): RelaxationShape {
  const [level, rate] = [z.int().min(0), quantity('rate', 'non-negative')]
  const transfers = list(
    object({ from: level, to: level, rate }).refine(({ from, to }) => from !== to, 'Give two different levels'),
  ).optional()
  return {
    t1: quantity('time', 'positive').optional(),
    t2: quantity('time', 'positive').optional(),
    transfer: transfers,
    pump: transfers,
    dephasing: list(object({ level, rate })).optional(),
    temperature: quantity('energy', 'non-negative').optional(),
  }
}

/** {@link Relaxation} in the simulation's units. */
type RelaxationSettings = Output<RelaxationShape>

/** The rate from `to` back to `from` over the rate forth. */
function boltzmann(hamiltonian: QuantumOperator, from: number, to: number, temperature = 0): number {
  if (temperature === 0) return 0
  if ([...hamiltonian.entries()].some(([row, column]) => row !== column))
    refuse(
      'Detailed balance between rows needs their energies, and the Hamiltonian is not diagonal.',
      'Write it in its eigenbasis, or give "jumps" with the "energy" that each takes away.',
    )
  const drop = hamiltonian.at(from, from)[0] - hamiltonian.at(to, to)[0]
  if (drop < 0)
    refuse(
      `Level ${from} lies below level ${to}, and at a temperature each decay is given downwards.`,
      'Give the downward rate, or a "pump". In a rotating frame, give "jumps" with the "energy" that each takes away.',
    )
  return Math.exp(-drop / temperature)
}

function ladderJumps(hamiltonian: QuantumOperator, { t1, t2, temperature }: RelaxationSettings): NamedJump[] {
  const { size, dimensions } = hamiltonian
  if ((t1 ?? t2) === undefined) return []
  if (dimensions.length > 1)
    refuse(
      `"t1" and "t2" belong to one ladder of levels, and this space has the factors ${dimensions.join(' × ')}.`,
      'Give each factor its "jumps": its lowering operator at the rate 1/T₁, and its number at 2/T₂ − 1/T₁.',
    )
  const [relaxation, decoherence] = [1 / (t1 ?? Infinity), 1 / (t2 ?? 2 * (t1 as number))]
  if (2 * decoherence < relaxation * (1 - 1e-12))
    refuse(
      `T₂ is ${(relaxation / decoherence).toPrecision(3)} T₁, and beyond 2T₁ no state would stay positive.`,
      'Give a "t2" of at most twice "t1". It is the whole time of decoherence, and not that of pure dephasing.',
      'invalid-option',
      { value: t2, limit: 2 / relaxation },
    )
  const dephasing = { operator: operators.number(size), rate: 2 * decoherence - relaxation, name: 'T₂' }
  const ratios = Array.from({ length: t1 ? size - 1 : 0 }, (_, n) => boltzmann(hamiltonian, n + 1, n, temperature))
  const lowering = (share: (ratio: number) => number): QuantumOperator =>
    QuantumOperator.fromEntries(
      size,
      ratios.map((ratio, n) => [n, n + 1, Math.sqrt(((n + 1) * share(ratio)) / (1 + ratio))]),
    )
  return [
    { operator: lowering(() => 1), rate: relaxation, name: 'T₁' },
    { operator: lowering((ratio) => ratio).dagger(), rate: relaxation, name: 'reverse of T₁' },
    dephasing,
  ].filter(({ operator, rate }) => rate > 0 && operator.norm() > 0)
}

/** The given jumps, followed by their thermal reverses and by those of the shorthands. */
export function withRelaxation(
  hamiltonian: QuantumOperator,
  given: readonly (NamedJump & { readonly energy?: number })[],
  settings: RelaxationSettings,
): NamedJump[] {
  const { t1, transfer = [], pump = [], dephasing = [], temperature } = settings
  const { size, dimensions } = hamiltonian
  const isThermal = given.some(({ energy }) => energy !== undefined)
  if (temperature !== undefined && t1 === undefined && transfer.length === 0 && !isThermal)
    refuse('Nothing here feels the "temperature".', 'Give "t1", a "transfer", or a jump with an "energy".')
  if (temperature === undefined && isThermal)
    refuse('The "energy" of a jump counts only at a temperature.', 'Give "temperature", which may be 0.')
  const between = (from: number, to: number, rate: number, name: string): NamedJump => {
    for (const level of [from, to]) requireIndex(level, size, 'level')
    return { operator: operators.transition(size, to, from).withDimensions(dimensions), rate, name }
  }
  const quanta = given.map(({ energy }) => (energy && temperature ? 1 / Math.expm1(energy / temperature) : 0))
  const added = [
    ...given.flatMap(({ operator, rate, name }, n) =>
      quanta[n] > 0 ? { operator: operator.dagger(), rate: rate * quanta[n], name: `reverse of ${name}` } : [],
    ),
    ...ladderJumps(hamiltonian, settings),
    ...transfer.flatMap(({ from, to, rate }) => [
      between(from, to, rate, `transfer ${from} → ${to}`),
      between(to, from, rate * boltzmann(hamiltonian, from, to, temperature), `reverse of transfer ${from} → ${to}`),
    ]),
    ...pump.map(({ from, to, rate }) => between(from, to, rate, `pump ${from} → ${to}`)),
    ...dephasing.map(({ level, rate }) => between(level, level, 2 * rate, `dephasing of ${level}`)),
  ]
  return [
    ...given.map(({ operator, rate, name }, n) => ({ operator, rate: rate * (1 + quanta[n]), name })),
    ...added.filter(({ rate }) => rate > 0),
  ]
}
