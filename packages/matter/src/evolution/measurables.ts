import { type AxisName, blockOf, type DefineMeasurable, type Measurable, orbitalsOf, parseOptions } from '@psilux/core'
import { kernel } from '@psilux/kernels'
import type { EvolvingMatter } from './matter-definition.ts'
import { overOrbitals } from './orbital-meters.ts'

/** What every propagator reports. */
export interface PropagatorMeasurables {
  /** The step beyond which the propagator is unstable; Infinity if there is none. */
  readonly stepLimit: Measurable<number>
  /** A number that the propagator reports about itself, such as `'products'` with the Hamiltonian so far. */
  diagnostic(name: string): Measurable<number>
}

/** What can be measured of any matter from `evolve`. Each number adds up the orbitals by their occupations. */
export interface MatterMeasurables extends PropagatorMeasurables {
  /** ⟨ψ|ψ⟩ */
  readonly norm: Measurable<number>
  /** The energy without fields. */
  readonly energy: Measurable<number>
  /** The dipole moment along an axis. */
  dipole(along: AxisName): Measurable<number>
  /** The probability of a level without fields, counted from the lowest. */
  population(level: number): Measurable<number>
  /** The energies of the lowest levels without fields, ascending. */
  levels(count: number): Measurable<number[]>
}

export function propagatorMeasurables<System>(
  define: DefineMeasurable<System>,
  of: (system: System) => Pick<EvolvingMatter, 'stepLimit' | 'diagnostic'>,
): PropagatorMeasurables {
  return {
    stepLimit: define({
      name: 'step limit',
      dimension: 'time',
      isIntensive: true,
      bind: (system) => () => of(system).stepLimit,
    }),
    diagnostic: (name) =>
      define({ name, dimension: 'dimensionless', isIntensive: true, bind: (system) => of(system).diagnostic(name) }),
  }
}

/** Defines them, for a plugin's `measurables`. */
export function matterMeasurables<Matter extends EvolvingMatter>(define: DefineMeasurable<Matter>): MatterMeasurables {
  return {
    ...propagatorMeasurables(define, (matter) => matter),
    norm: define({
      name: 'norm',
      dimension: 'dimensionless',
      bind: (matter) => matter.expectation((psi, use) => [kernel(blockOf(matter.bare.box, orbitalsOf(psi)), use(psi))]),
    }),
    energy: define({
      name: 'energy',
      dimension: 'energy',
      bind: (matter) => matter.energy((psi, use) => matter.bare.apply(psi, use)),
    }),
    dipole: (along) =>
      define({
        name: `dipole along ${along}`,
        dimension: 'dipole moment',
        bind(matter, { units }) {
          const direction = parseOptions(({ axis }) => ({ along: axis() }), { along }, units).along
          return matter.expectation((psi, use) => matter.applyDipole(direction, psi, use))
        },
      }),
    population: (level) =>
      define({
        name: `population of level ${level}`,
        dimension: 'dimensionless',
        bind(matter) {
          const { occupations } = matter
          const measure = matter.overlaps(matter.levels(level + 1)[level].state)
          return overOrbitals(occupations, () => {
            const parts = measure()
            return (orbital) => parts[2 * orbital] ** 2 + parts[2 * orbital + 1] ** 2
          })
        },
      }),
    levels: (count) =>
      define({
        name: `lowest ${count} levels`,
        dimension: 'energy',
        bind(matter) {
          const levels = matter.levels(count)
          return () => levels.map(({ energy }) => energy)
        },
      }),
  }
}
