/** The eigenstates of a density matrix's Hamiltonian, and the state in which it starts. */
import { brief, type Energy, type OptionKit, refuse, type Units } from '@psilux/core'
import { factorAt, Ket, type OpenSystem, operators, QuantumOperator, requireSpace, stateSchema } from '@psilux/matter'
import { hasOneMember, normalisedKet, requireLevel, type Start, startShape } from '../options.ts'

/** A mixed state, by the eigenstates of the static matrix. Give one of the two. */
export interface InitialMixture {
  /** The share of each level from 0 up, with no coherence between them. They must add up to 1. */
  readonly mixture?: readonly number[]
  /** Thermal equilibrium at a temperature such as `'300 K'`, or kT. */
  readonly temperature?: Energy
}

export type DensityStart = Ket | QuantumOperator | (Start & { mixture?: readonly number[]; temperature?: number })

/** How far given populations may be from adding up to 1. */
const TOLERANCE = 1e-9

export function startSchema(kit: OptionKit) {
  const { z, object, either, quantity } = kit
  const mixtures = {
    mixture: z.array(z.number().min(0)).readonly().optional(),
    temperature: quantity('energy', 'positive').optional(),
  }
  return either(
    (given) => given instanceof Ket || given instanceof QuantumOperator,
    stateSchema(kit),
    object({ ...startShape(kit), ...mixtures }).refine(
      hasOneMember,
      'Give a ket, an operator, or one of level, adiabatic, populations, amplitudes, mixture and temperature',
    ),
  )
}

/** The Hamiltonian with its driven terms at a time. */
export const hamiltonianAt = ({ hamiltonian, driven }: OpenSystem, time: number, units: Units): QuantumOperator =>
  hamiltonian.plus(...driven.map((term) => term.matrix.times(factorAt(term, time, units))))

/** Eigenstates, found when they are first asked for. */
export class Levels {
  private found: { values: number[]; states: Ket[] } | undefined

  constructor(private readonly hamiltonian: QuantumOperator) {}

  /** The lowest so many. */
  lowest(count: number): { values: number[]; states: Ket[] } {
    requireLevel(count - 1, this.hamiltonian.size)
    this.found ??= this.hamiltonian.eigenstates()
    return { values: this.found.values.slice(0, count), states: this.found.states.slice(0, count) }
  }

  projector(level: number): QuantumOperator {
    return operators.projector(this.lowest(level + 1).states[level])
  }

  /** Σ weight × projector, from level 0 up. */
  mixture(weights: readonly number[]): QuantumOperator {
    const { states } = this.lowest(weights.length)
    return weights.reduce(
      (sum, weight, n) => (weight === 0 ? sum : sum.plus(operators.projector(states[n]).times(weight))),
      operators.zero(this.hamiltonian.dimensions),
    )
  }
}

function normalisedShares(shares: readonly number[]): number[] {
  const sum = shares.reduce((a, b) => a + b, 0)
  if (Math.abs(sum - 1) > TOLERANCE)
    refuse(`The initial populations add up to ${brief(sum, 10)}.`, 'Make them add up to 1.')
  return shares.map((share) => share / sum)
}

/** The density matrix of a start. */
export function initialState(start: DensityStart, system: OpenSystem, levels: Levels, units: Units): QuantumOperator {
  const { hamiltonian } = system
  if (start instanceof QuantumOperator) {
    requireSpace(start, hamiltonian, 'The initial state')
    return start
  }
  if (start instanceof Ket) return operators.projector(normalisedKet(start, hamiltonian))
  const { level = 0, adiabatic, amplitudes, populations, mixture, temperature } = start
  if (amplitudes) return operators.projector(normalisedKet(amplitudes, hamiltonian))
  if (adiabatic !== undefined) return new Levels(hamiltonianAt(system, 0, units)).projector(adiabatic)
  if (mixture) return levels.mixture(normalisedShares(mixture))
  if (populations) {
    const shares = normalisedShares(populations)
    const parts = levels.lowest(shares.length).states.map((state, n) => state.times(Math.sqrt(shares[n])))
    return operators.projector(parts.reduce((sum, part) => sum.plus(part)))
  }
  if (temperature === undefined) return levels.projector(level)
  const { values } = levels.lowest(hamiltonian.size)
  const weights = values.map((energy) => Math.exp((values[0] - energy) / temperature))
  const sum = weights.reduce((a, b) => a + b)
  return levels.mixture(weights.map((weight) => weight / sum))
}
