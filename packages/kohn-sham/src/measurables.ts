import {
  type AxisName,
  type DefineMeasurable,
  type GridData,
  gridData,
  type Length,
  type Measurable,
  NODES,
  type Place,
  parseOptions,
  refuse,
  type Units,
} from '@psilux/core'
import { forEachCell, kernel } from '@psilux/kernels'
import { orbitalMeasurables, type SpinMeasurables, type WaveMeasurables } from '@psilux/matter'
import { forcesOf } from './hamiltonian.ts'
import { type IonVectors, zeroVectors } from './ions/vectors.ts'
import type { KohnShamSystem } from './system.ts'

/** The parts of the total energy. */
export interface KohnShamEnergies {
  /** Of the orbitals, with the mechanical momentum. */
  readonly kinetic: number
  /** Of all charges, less that of each ion in its own field. The ions count as Gaussians a little wider than a cell. */
  readonly electrostatic: number
  /** By the functional. */
  readonly exchangeCorrelation: number
  /** Of the electrons in the rest of the pseudopotentials, in `potential` and `drivenPotential`, and of their spins in B. */
  readonly external: number
  /** The kinetic energy of the ions. */
  readonly ions: number
}

/**
 * What can be measured of Kohn–Sham electrons. `norm` counts them, and `levels` are those of the ground state's
 * potential, empty ones included. `current` and `flux` leave out what flows through the non-local cores.
 */
export interface KohnShamMeasurables
  extends Omit<
      WaveMeasurables,
      'potentialEnergy' | 'autocorrelation' | 'momentum' | 'dipoleAcceleration' | 'surface' | 'derivativeCoupling'
    >,
    SpinMeasurables {
  /** The total energy of electrons, ions and jellium. A drive's −qE·r is not part of it. */
  readonly energy: Measurable<number>
  /** Its parts. */
  readonly energies: Measurable<KohnShamEnergies>
  /** The occupied orbitals of the ground state, and the iterations and final residual of its search. */
  readonly groundState: Measurable<{
    readonly levels: readonly number[]
    readonly occupations: readonly number[]
    readonly iterations: number
    readonly residual: number
  }>
  /** The local Kohn–Sham potential, without `potential`, drives and the part that acts on spin. */
  readonly potential: Measurable<GridData>
  /** The electrostatic field of electrons, ions and jellium at a point. Default: the origin. Drives are not part of it. */
  electrostaticField(along: AxisName, at?: Place<Length>): Measurable<number>
  /** The dipole moment of electrons, ions and jellium. Along a periodic axis there is none: use `totalCurrent`. */
  dipole(along: AxisName): Measurable<number>
  /** The charges times their velocities, the non-local current included: the dipole's rate of change. */
  totalCurrent(along: AxisName): Measurable<number>
  /** Each ion's x, y and z. */
  readonly ionPositions: Measurable<number[][]>
  /** Each ion's velocity. */
  readonly ionVelocities: Measurable<number[][]>
  /** The force of electrons, jellium and other ions on each ion, fixed or not. */
  readonly ionForces: Measurable<number[][]>
}

const listed = (vectors: IonVectors): number[][] => vectors.map((vector) => [...vector])

const directionOf = (along: AxisName, units: Units): number =>
  parseOptions(({ axis }) => ({ along: axis() }), { along }, units).along

const velocitiesOf = ({ hamiltonian: { ehrenfest, cluster } }: KohnShamSystem): IonVectors =>
  ehrenfest?.presentVelocities() ?? zeroVectors(cluster.ions.length)

/** The sum of the ions' charges, in units of e, times one component of a vector of each. */
const chargeWeighted = ({ hamiltonian }: KohnShamSystem, vectors: IonVectors, direction: number): number =>
  hamiltonian.cluster.ions.reduce((sum, { species }, ion) => sum + species.valence * vectors[ion][direction], 0)

function energies(system: KohnShamSystem): () => KohnShamEnergies {
  const measure = system.energies()
  return () => {
    const { kinetic, electrostatic, exchangeCorrelation, external } = measure()
    const ions = velocitiesOf(system).reduce(
      (sum, velocity, ion) => sum + (system.hamiltonian.cluster.ions[ion].mass * Math.hypot(...velocity) ** 2) / 2,
      0,
    )
    return { kinetic, electrostatic, exchangeCorrelation, external, ions }
  }
}

/** That of the electrons and of moving ions. */
export function totalEnergy(system: KohnShamSystem): () => number {
  const parts = energies(system)
  return () => Object.values(parts()).reduce((a, b) => a + b, 0)
}

function dipole(system: KohnShamSystem, direction: number): () => number {
  const { space, hamiltonian, charge } = system
  const axis = space.axis(direction)
  if (space.walls(axis) === 'periodic')
    refuse(
      `There is no dipole moment along the periodic axis ${axis.name}.`,
      'Measure totalCurrent() instead.',
      'unsupported',
    )
  const { engine } = space.context
  const background = engine.scalar()
  engine
    .program([kernel(space.nodes, [background.sum(hamiltonian.cluster.jellium.times(space.coordinate(direction)))])])
    .run()
  const electrons = system.mean(space.coordinate(direction))
  return () => {
    const ions = chargeWeighted(system, hamiltonian.locate(system.clock.time), direction)
    return charge * (electrons() - ions - background.data[0] * space.grid.cellVolume)
  }
}

/** Σ qv of the ions along a direction. */
export const ionCurrent = (system: KohnShamSystem, direction: number): number =>
  -system.charge * chargeWeighted(system, velocitiesOf(system), direction)

function totalCurrent(system: KohnShamSystem, direction: number): () => number {
  const electrons = system.velocity(direction)
  return () => system.charge * (electrons() - chargeWeighted(system, velocitiesOf(system), direction))
}

/** Differences of fourth order on the nodes round a point, interpolated linearly. */
function electrostaticField(system: KohnShamSystem, direction: number, at: readonly number[]): () => number {
  const { grid, space, charge } = system
  for (const axis of grid.axes.filter((one) => space.walls(one) !== 'periodic'))
    grid.requireWithin(axis, [at[axis.direction]], [3, axis.cells - 3], 'The probe')
  const { box, weight } = grid.around(at, NODES, 'The probe')
  const energy = (index: readonly number[], by: number): number => {
    const { electrostatic } = system.hamiltonian.measuredField
    const node = grid.axes.map(({ cells }, d) => (index[d] + (d === direction ? by : 0) + cells) % cells)
    return electrostatic.data[electrostatic.positionOf(node)]
  }
  return system.measuring(() => () => {
    let rise = 0
    forEachCell(box, (index) => {
      rise += weight(index) * (8 * (energy(index, 1) - energy(index, -1)) - energy(index, 2) + energy(index, -2))
    })
    return -rise / (12 * space.axis(direction).spacing * charge)
  })
}

export function kohnShamMeasurables(define: DefineMeasurable<KohnShamSystem>): KohnShamMeasurables {
  const { potentialEnergy, autocorrelation, momentum, dipoleAcceleration, surface, derivativeCoupling, ...shared } =
    orbitalMeasurables(define)
  return {
    ...shared,
    energy: define({
      name: 'energy',
      dimension: 'energy',
      bind(system) {
        const measure = totalEnergy(system)
        return () => {
          const energy = measure()
          system.checkEnergy?.(energy)
          return energy
        }
      },
    }),
    energies: define({ name: 'energies', dimension: 'energy', bind: energies }),
    groundState: define({
      name: 'ground state',
      dimension: 'energy',
      bind:
        ({ ground }) =>
        () => ({ ...ground, levels: ground.levels.map((level) => level.energy) }),
    }),
    potential: define({
      name: 'Kohn–Sham potential',
      dimension: 'energy',
      bind: (system) =>
        system.measuring(
          () => () => gridData(system.grid, system.hamiltonian.measuredField.potential, system.space.nodes, NODES),
        ),
    }),
    electrostaticField: (along, at = {}) =>
      define({
        name: `electrostatic field along ${along}`,
        key: at,
        dimension: 'electric field',
        bind: (system, { units }) =>
          electrostaticField(
            system,
            directionOf(along, units),
            parseOptions((kit) => ({ at: kit.position() }), { at }, units).at,
          ),
      }),
    dipole: (along) =>
      define({
        name: `dipole along ${along}`,
        dimension: 'dipole moment',
        bind: (system, { units }) => dipole(system, directionOf(along, units)),
      }),
    totalCurrent: (along) =>
      define({
        name: `total current along ${along}`,
        dimension: 'A m',
        bind: (system, { units }) => totalCurrent(system, directionOf(along, units)),
      }),
    ionPositions: define({
      name: 'ion positions',
      dimension: 'length',
      bind: (system) => () => listed(system.hamiltonian.locate(system.clock.time)),
    }),
    ionVelocities: define({
      name: 'ion velocities',
      dimension: 'm/s',
      bind: (system) => () => listed(velocitiesOf(system)),
    }),
    ionForces: define({
      name: 'ion forces',
      dimension: 'N',
      bind: (system) =>
        system.measuring(() => {
          const { measuredField, measuredProjectors, cluster } = system.hamiltonian
          const measure = forcesOf(measuredField, measuredProjectors, system.psi)
          const forces = zeroVectors(cluster.ions.length)
          return () => {
            measure(forces)
            return listed(forces)
          }
        }),
    }),
  }
}
