import { type ComplexNumber, type DefineMeasurable, type Measurable, refuse } from '@psilux/core'
import { Ket, type MatterMeasurables, matterMeasurables, type OperatorLike, observableOf } from '@psilux/matter'
import { complex, diagonalise } from '@psilux/numerics'
import type { LevelSystem } from './level-system.ts'
import { hermitianRows } from './matrices.ts'
import { MatrixHamiltonian } from './matrix-hamiltonian.ts'

/** What can be measured of a system of levels. For a block of states, each number is the sum over them. */
export interface NLevelMeasurables extends MatterMeasurables {
  /** The energy under the static and the driven matrices. A drive's −E·d is not part of it. */
  readonly energy: Measurable<number>
  /** The components of one state of the block, by default the first. */
  amplitudes(state?: number): Measurable<ComplexNumber[]>
  /** The probability of an eigenstate of the static plus the driven matrices at that time. */
  adiabaticPopulation(level: number): Measurable<number>
  /** One state of the block as a ket, by default the first. */
  ket(state?: number): Measurable<Ket>
  /** The mean of a Hermitian operator: plain numbers, or an energy with its unit. A name before it labels it. */
  expectation(...observable: [operator: OperatorLike] | [name: string, operator: OperatorLike]): Measurable<number>
}

function amplitudesOf(system: LevelSystem, state: number): ComplexNumber[] {
  const { re, im } = system.state().map((part) => part.slice(0, state))
  const imaginary = im.read()
  return Array.from(re.read(), (value, n) => [value, imaginary[n]])
}

function amplitudeMeter(system: LevelSystem, state: number): () => ComplexNumber[] {
  const { occupations } = system
  if (state in occupations) return () => amplitudesOf(system, state)
  return refuse(`There is no state ${state} in a block of ${occupations.length}.`, 'Count them from 0.')
}

function overlap(system: LevelSystem, vector: readonly ComplexNumber[]): number {
  const amplitudes = system.occupations.map((_, state) =>
    amplitudesOf(system, state).reduce(
      (sum, value, n) => complex.plus(sum, complex.times(complex.conjugate(vector[n]), value)),
      [0, 0],
    ),
  )
  return amplitudes.reduce((sum, amplitude) => sum + complex.modulus(amplitude) ** 2, 0)
}

export function nLevelMeasurables(define: DefineMeasurable<LevelSystem>): NLevelMeasurables {
  return {
    ...matterMeasurables(define),
    energy: define({
      name: 'energy',
      dimension: 'energy',
      bind: (system) => system.ownEnergy(),
    }),
    amplitudes: (state = 0) =>
      define({
        name: `amplitudes of state ${state}`,
        dimension: 'dimensionless',
        bind: (system) => amplitudeMeter(system, state),
      }),
    ket: (state = 0) =>
      define<Ket>({
        name: `ket of state ${state}`,
        dimension: 'dimensionless',
        packing: {
          pack: ({ re, im, dimensions }) => [Array.from(re, (part, n) => [part, im[n]]), [...dimensions]],
          unpack: (data) => new Ket(...(data as [ComplexNumber[], number[]])),
        },
        bind(system) {
          const measure = amplitudeMeter(system, state)
          return () => new Ket(measure(), system.space.dimensions)
        },
      }),
    adiabaticPopulation: (level) =>
      define({
        name: `population of adiabatic level ${level}`,
        dimension: 'dimensionless',
        bind(system) {
          system.levels(level + 1)
          return () => {
            system.own.setTime(system.clock.time)
            return overlap(system, diagonalise(system.own.read()).vectors[level])
          }
        },
      }),
    expectation(first, second?: OperatorLike) {
      const { name, key, dimension, resolve } = observableOf(first, second)
      return define({
        name,
        key,
        dimension,
        bind(system, { engine, units }) {
          const matrix = hermitianRows(resolve(units, system.space), system.space, `"${name}"`)
          return system.expectation((psi, use) => new MatrixHamiltonian(engine, matrix).apply(psi, use))
        },
      })
    },
  }
}
