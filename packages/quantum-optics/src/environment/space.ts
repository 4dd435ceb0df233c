/** The states of some emitters and modes with up to so many excitations in all. Lowering never leaves them. */
import { refuse } from '@psilux/core'
import { Ket, QuantumOperator } from '@psilux/matter'
import type { Emitters } from './emitters.ts'

const MOST_STATES = 2 ** 18

/** For each emitter's levels, the most photons that each can emit. */
export function quantaOf({ levels, lines }: Emitters): number[][] {
  return levels.map((energies, emitter) => {
    const quantaAt = (level: number): number =>
      Math.max(
        0,
        ...lines
          .filter((line) => line.emitter === emitter && line.upper === level)
          .map(({ lower }) => quantaAt(lower) + 1),
      )
    return energies.map((_, level) => quantaAt(level))
  })
}

export class ExcitationSpace {
  /** Each state's level of every emitter, then its photons in every mode. The last runs fastest. */
  readonly states: readonly (readonly number[])[]
  /** Those of the emitters if no state of theirs is cut, and otherwise the number of states. */
  readonly dimensions: readonly number[]
  private readonly numbers: ReadonlyMap<string, number>
  /** The excitations in each state of each emitter and mode. */
  private readonly quanta: readonly (readonly number[])[]

  constructor(
    emitters: readonly (readonly number[])[],
    modes: number,
    readonly most: number,
  ) {
    this.quanta = [...emitters, ...Array.from({ length: modes }, () => Array.from({ length: most + 1 }, (_, n) => n))]
    let states: number[][] = [[]]
    for (const factor of this.quanta) {
      states = states.flatMap((state) => {
        const room = most - this.excitations(state)
        return factor.flatMap((quanta, level) => (quanta <= room ? [[...state, level]] : []))
      })
      if (states.length > MOST_STATES)
        refuse(
          `With up to ${most} excitations there are more than ${MOST_STATES} states.`,
          'Give fewer "excitations".',
          'out-of-memory',
        )
    }
    this.states = states
    this.numbers = new Map(states.map((state, n) => [state.join(), n]))
    const sizes = this.quanta.map(({ length }) => length)
    this.dimensions = sizes.reduce((a, b) => a * b) === states.length ? sizes : [states.length]
  }

  excitations(state: readonly number[]): number {
    return state.reduce((sum, level, factor) => sum + this.quanta[factor][level], 0)
  }

  diagonal(value: (state: readonly number[]) => number): QuantumOperator {
    return QuantumOperator.fromEntries(
      this.dimensions,
      this.states.map((state, n) => [n, n, value(state)]),
    )
  }

  /** |to⟩⟨from| of one emitter. */
  transition(emitter: number, to: number, from: number): QuantumOperator {
    return this.moving(emitter, (level) => (level === from ? [to, 1] : undefined))
  }

  /** Takes a photon from the mode that is this factor of the space. */
  annihilation(factor: number): QuantumOperator {
    return this.moving(factor, (photons) => (photons > 0 ? [photons - 1, Math.sqrt(photons)] : undefined))
  }

  /** Undefined for a state that is not kept. */
  ket(state: readonly number[]): Ket | undefined {
    const number = this.numbers.get(state.join())
    if (number === undefined) return undefined
    return new Ket(
      this.states.map((_, n) => Number(n === number)),
      this.dimensions,
    )
  }

  private moving(factor: number, move: (level: number) => [to: number, value: number] | undefined): QuantumOperator {
    const entries = this.states.flatMap((state, column): [number, number, number][] => {
      const moved = move(state[factor])
      const row = moved && this.numbers.get(state.with(factor, moved[0]).join())
      return moved && row !== undefined ? [[row, column, moved[1]]] : []
    })
    return QuantumOperator.fromEntries(this.dimensions, entries)
  }
}
