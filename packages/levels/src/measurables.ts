import {
  type AxisName,
  type ComplexNumber,
  type DefineMeasurable,
  type Measurable,
  type MeasureContext,
  orbitalsOf,
  PsiluxError,
  parseOptions,
} from '@psilux/core'
import { type Applied, identity, summed } from '@psilux/matter'
import { complex, diagonalise } from '@psilux/numerics'
import type { LevelSystem } from './level-system.ts'
import { type LevelMatrix, matrixSchema, requireHermitian } from './matrices.ts'
import { MatrixHamiltonian } from './matrix-hamiltonian.ts'

/** What can be measured of a system of levels. For a block of states, each number is the sum over them. */
export interface NLevelMeasurables {
  /** ⟨ψ|ψ⟩ */
  readonly norm: Measurable<number>
  /** The energy under the static and the driven matrices. A drive's −E·d is not part of it. */
  readonly energy: Measurable<number>
  /** The components of one state of the block, by default the first. */
  amplitudes(state?: number): Measurable<ComplexNumber[]>
  /** The probability of an eigenstate of the static matrix, counted from the lowest. */
  population(level: number): Measurable<number>
  /** The probability of an eigenstate of the static plus the driven matrices at that time. */
  adiabaticPopulation(level: number): Measurable<number>
  /** The lowest eigenvalues of the static matrix. */
  levels(count: number): Measurable<number[]>
  /** The dipole moment along an axis. */
  dipole(along: AxisName): Measurable<number>
  /** The mean of any Hermitian matrix of plain numbers. The name labels it. */
  expectation(name: string, matrix: LevelMatrix): Measurable<number>
  /** The step beyond which the propagator is unstable; Infinity if there is none. */
  readonly stepLimit: Measurable<number>
  /** A number that the propagator reports about itself, such as `'products'` with the Hamiltonian so far. */
  diagnostic(name: string): Measurable<number>
}

function mean(system: LevelSystem, applied: Applied, { engine }: MeasureContext): () => number {
  const measure = summed(engine, applied, (result) => [system.psi.conjugate().times(result).re])
  return () => {
    system.state()
    return measure()[0]
  }
}

function amplitudesOf(system: LevelSystem, state: number): ComplexNumber[] {
  const { re, im } = system.state().map((part) => part.slice(0, state))
  const imaginary = im.read()
  return Array.from(re.read(), (value, n) => [value, imaginary[n]])
}

function overlap(system: LevelSystem, vector: readonly ComplexNumber[]): number {
  const amplitudes = system.settings.initial.map((_, state) =>
    amplitudesOf(system, state).reduce(
      (sum, value, n) => complex.plus(sum, complex.times(complex.conjugate(vector[n]), value)),
      [0, 0],
    ),
  )
  return amplitudes.reduce((sum, amplitude) => sum + complex.modulus(amplitude) ** 2, 0)
}

export function nLevelMeasurables(define: DefineMeasurable<LevelSystem>): NLevelMeasurables {
  return {
    norm: define({
      name: 'norm',
      dimension: 'dimensionless',
      bind: (system, context) => mean(system, identity(system.bare, system.psi), context),
    }),
    energy: define({
      name: 'energy',
      dimension: 'energy',
      bind(system, context) {
        const measure = mean(system, (use) => system.own.apply(system.psi, use), context)
        return () => {
          system.own.setTime(system.clock.time)
          return measure()
        }
      },
    }),
    amplitudes: (state = 0) =>
      define({
        name: `amplitudes of state ${state}`,
        dimension: 'dimensionless',
        bind(system) {
          if (system.settings.initial[state]) return () => amplitudesOf(system, state)
          const problem = `There is no state ${state} in a block of ${orbitalsOf(system.psi)}.`
          throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Count them from 0.' })
        },
      }),
    population: (level) =>
      define({
        name: `population of level ${level}`,
        dimension: 'dimensionless',
        bind(system) {
          const { re, im } = system.levels(level + 1)[level].state
          const vector = Array.from(re.data, (value, n): ComplexNumber => [value, im.data[n]])
          return () => overlap(system, vector)
        },
      }),
    adiabaticPopulation: (level) =>
      define({
        name: `population of adiabatic level ${level}`,
        dimension: 'dimensionless',
        bind(system) {
          system.requireLevel(level)
          return () => {
            system.own.setTime(system.clock.time)
            return overlap(system, diagonalise(system.own.read()).vectors[level])
          }
        },
      }),
    levels: (count) =>
      define({
        name: `lowest ${count} levels`,
        dimension: 'energy',
        bind: (system) => () => system.levels(count).map(({ energy }) => energy),
      }),
    dipole: (along) =>
      define({
        name: `dipole along ${along}`,
        dimension: 'dipole moment',
        bind(system, context) {
          const direction = parseOptions(({ axis }) => ({ along: axis() }), { along }, context.units).along
          return mean(system, (use) => system.applyDipole(direction, system.psi, use), context)
        },
      }),
    expectation: (name, given) =>
      define({
        name,
        key: given,
        dimension: 'dimensionless',
        bind(system, context) {
          const { matrix } = parseOptions(
            (kit) => ({ matrix: matrixSchema(kit, 'dimensionless') }),
            { matrix: given },
            context.units,
          )
          requireHermitian(matrix, system.bare.box.hi[0], `"${name}"`)
          return mean(system, (use) => new MatrixHamiltonian(context.engine, matrix).apply(system.psi, use), context)
        },
      }),
    stepLimit: define({
      name: 'step limit',
      dimension: 'time',
      bind:
        ({ evolution }) =>
        () =>
          evolution.stepLimit,
    }),
    diagnostic: (name) =>
      define({ name, dimension: 'dimensionless', bind: ({ evolution }) => evolution.diagnostic(name) }),
  }
}
