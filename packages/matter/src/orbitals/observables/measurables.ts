import {
  type AxisName,
  type ComplexGridData,
  type ComplexNumber,
  type DefineMeasurable,
  type Dimension,
  type GridData,
  type Measurable,
  type OptionKit,
  type Position,
  PsiluxError,
  parseOptions,
  type Schema,
  type Units,
} from '@psilux/core'
import { type PropagatorMeasurables, propagatorMeasurables } from '../../evolution/measurables.ts'
import type { WaveSystem } from '../wave-system.ts'
import { type Balance, balance } from './balance.ts'
import { dipoleAcceleration, flux, momentum } from './currents.ts'
import { type Dispersion, dispersion, type Wavevector } from './dispersion.ts'
import {
  autocorrelation,
  energy,
  kineticEnergy,
  mean,
  meanOf,
  population,
  probability,
  variance,
} from './expectations.ts'
import { current, density, derivativeCoupling, surface, wavefunction } from './profiles.ts'
import type { Region } from './region.ts'

/** One of the coupled electronic levels. Give at most one of the two; by default all levels count. */
export interface ElectronicLevel {
  /** A row of the potential's matrix. */
  readonly diabatic?: number
  /** An eigenvector of that matrix at each point, counted from the lowest. */
  readonly adiabatic?: number
}

/** What can be measured of a wave function. All of it is gauge invariant, and adds up the orbitals by their occupations. */
export interface WaveMeasurables extends PropagatorMeasurables {
  /** ∫|ψ|² */
  readonly norm: Measurable<number>
  /** The kinetic plus the potential energy. */
  readonly energy: Measurable<number>
  /** The kinetic energy of the mechanical momentum. */
  readonly kineticEnergy: Measurable<number>
  /** The energy in the static and driven potentials, and of the nonlinearity. A drive's −qE·r is not part of it. */
  readonly potentialEnergy: Measurable<number>
  /** ⟨ψ(0)|ψ(t)⟩ */
  readonly autocorrelation: Measurable<ComplexNumber>
  /** The probability of a level without fields, counted from 0, or of any in a list. */
  population(level: number | readonly number[]): Measurable<number>
  /** The probability within a region, on an electronic level, or both. */
  probability(options: ElectronicLevel & { readonly within?: Region }): Measurable<number>
  /** The energies of the lowest levels without fields, ascending. */
  levels(count: number): Measurable<number[]>
  /** How the eigensolver fared with a level: the final ‖Hψ − Eψ‖, and its products of H with a vector on this grid. */
  convergence(level: number): Measurable<{ readonly residual: number; readonly products: number }>
  /** A level's wave function. */
  eigenstate(level: number, options?: { readonly diabatic?: number }): Measurable<ComplexGridData>
  /** ∫x|ψ|² along an axis. */
  position(along: AxisName): Measurable<number>
  /** The variance of a coordinate, of what is left on the grid. */
  variance(along: AxisName): Measurable<number>
  /** ∫f|ψ|² for any function, such as a higher moment. The name labels it. */
  expectation(name: string, value: (position: Position) => number, dimension?: Dimension): Measurable<number>
  /** The mechanical momentum. */
  momentum(along: AxisName): Measurable<number>
  /** The charge times the position. */
  dipole(along: AxisName): Measurable<number>
  /** The dipole's second derivative in time, from the forces. Its spectrum is that of the emitted light. */
  dipoleAcceleration(along: AxisName): Measurable<number>
  /** The probability that leaves a region per time. */
  flux(outOf: Region): Measurable<number>
  /** |ψ|² on the whole grid, or along some axes and integrated over the others. */
  density(options?: ElectronicLevel & { readonly along?: AxisName | readonly AxisName[] }): Measurable<GridData>
  /** One component of the probability current. */
  current(along: AxisName): Measurable<GridData>
  /** ψ itself, with the vector potential gauged away. Default: the first orbital, on the first electronic level. */
  wavefunction(options?: { readonly orbital?: number; readonly diabatic?: number }): Measurable<ComplexGridData>
  /** The energy of an adiabatic surface. */
  surface(adiabatic: number): Measurable<GridData>
  /** ⟨from|∂|to⟩ between two adiabatic states, along an axis. */
  derivativeCoupling(from: number, to: number, along: AxisName): Measurable<GridData>
  /** Under `leapfrog()`: the exactly balanced contents and flows of a box with its faces on nodes, or of the whole grid. */
  balance(of?: Region): Measurable<Balance>
  /** The numerical dispersion of a free plane wave, at this spacing and step. */
  dispersion(wavevector: Wavevector): Measurable<Dispersion>
}

export const directionOf = (along: AxisName, units: Units): number =>
  parseOptions(({ axis }) => ({ along: axis() }), { along }, units).along

const index = ({ z }: OptionKit): Schema<number, number> => z.int().min(0)
const electronic = (kit: OptionKit) => ({ diabatic: index(kit).optional(), adiabatic: index(kit).optional() })
const perRoot = ({ grid }: WaveSystem): Dimension => `m^${-grid.axes.length / 2}`

export function waveMeasurables(define: DefineMeasurable<WaveSystem>): WaveMeasurables {
  // Keys cannot tell functions apart, so each gets a number.
  let functions = 0
  const directed =
    <Value>(
      name: string,
      dimension: Dimension | ((system: WaveSystem) => Dimension),
      bind: (system: WaveSystem, direction: number) => () => Value,
    ) =>
    (along: AxisName): Measurable<Value> =>
      define({
        name: name.replace('#', along),
        dimension,
        bind: (system, { units }) => bind(system, directionOf(along, units)),
      })
  return {
    norm: define({ name: 'norm', dimension: 'dimensionless', bind: (system) => mean(system, 1) }),
    energy: define({ name: 'energy', dimension: 'energy', bind: (system) => energy(system, true) }),
    kineticEnergy: define({
      name: 'kinetic energy',
      dimension: 'energy',
      bind: (system) => kineticEnergy(system),
    }),
    potentialEnergy: define({
      name: 'potential energy',
      dimension: 'energy',
      bind: (system) => energy(system, false),
    }),
    autocorrelation: define({ name: 'autocorrelation', dimension: 'dimensionless', bind: autocorrelation }),
    population: (level) =>
      define({
        name: `population of level ${level}`,
        dimension: 'dimensionless',
        bind: (system) => population(system, [...new Set([level].flat())]),
      }),
    probability: (options) =>
      define({
        name: 'probability',
        key: options,
        dimension: 'dimensionless',
        bind: (system, { units }) =>
          probability(
            system,
            parseOptions((kit) => ({ ...electronic(kit), within: kit.z.custom<Region>().optional() }), options, units),
          ),
      }),
    levels: (count) =>
      define({
        name: `lowest ${count} levels`,
        dimension: 'energy',
        bind(system) {
          const levels = system.levels(count)
          return () => levels.map((level) => level.energy)
        },
      }),
    convergence: (level) =>
      define({
        name: `convergence of level ${level}`,
        dimension: 'energy',
        bind(system) {
          const { convergence } = system.levels(level + 1)[level]
          if (convergence) return () => convergence
          const problem = `The eigensolver (${system.settings.eigensolver.summary}) reports no residual under the Hamiltonian.`
          throw new PsiluxError({ code: 'unsupported', problem, remedy: 'Use chebyshevFilter() or imaginaryTime().' })
        },
      }),
    eigenstate: (level, options) =>
      define({
        name: `level ${level}`,
        key: options,
        dimension: perRoot,
        bind: (system, { units }) =>
          system.space.valuesOf(
            system.levels(level + 1)[level].state,
            parseOptions((kit) => ({ diabatic: index(kit).default(0) }), options, units).diabatic,
          ),
      }),
    position: directed('⟨#⟩', 'length', (system, direction) => mean(system, system.space.coordinate(direction))),
    variance: directed('variance of #', 'm^2', variance),
    expectation: (name, value, dimension = 'dimensionless') =>
      define({ name, key: ++functions, dimension, bind: (system) => meanOf(system, value) }),
    momentum: directed('momentum along #', 'kg m/s', momentum),
    dipole: directed('dipole along #', 'dipole moment', (system, direction) =>
      mean(system, system.space.coordinate(direction).times(system.charge)),
    ),
    dipoleAcceleration: directed('dipole acceleration along #', 'C m/s^2', dipoleAcceleration),
    flux: (region) => define({ name: 'flux', key: region, dimension: 'rate', bind: (system) => flux(system, region) }),
    density: (options) =>
      define({
        name: '|ψ|²',
        key: options,
        dimension: ({ grid }) => `m^-${options?.along ? new Set([options.along].flat()).size : grid.axes.length}`,
        bind: (system, { units }) =>
          density(
            system,
            parseOptions((kit) => ({ ...electronic(kit), along: kit.list(kit.axis()).optional() }), options, units),
          ),
      }),
    current: directed('current along #', ({ grid }) => `m^${1 - grid.axes.length} s^-1`, current),
    wavefunction: (options) =>
      define({
        name: 'ψ',
        key: options,
        dimension: perRoot,
        bind: (system, { units }) =>
          wavefunction(
            system,
            parseOptions(
              (kit) => ({ orbital: index(kit).default(0), diabatic: index(kit).default(0) }),
              options,
              units,
            ),
          ),
      }),
    surface: (level) =>
      define({ name: `surface ${level}`, dimension: 'energy', bind: (system) => surface(system, level) }),
    derivativeCoupling: (from, to, along) =>
      directed(`⟨${from}|∂#|${to}⟩`, 'm^-1', (system, direction) => derivativeCoupling(system, from, to, direction))(
        along,
      ),
    balance: (region) =>
      define({ name: 'balance', key: region, dimension: 'dimensionless', bind: (system) => balance(system, region) }),
    dispersion: (wavevector) =>
      define({
        name: 'dispersion',
        key: wavevector,
        dimension: 'rate',
        bind: (system) => dispersion(system, wavevector),
      }),
    ...propagatorMeasurables(define, ({ evolution }) => evolution),
  }
}
