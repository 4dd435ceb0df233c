import {
  type AxisName,
  type DefineMeasurable,
  type Energy,
  type Measurable,
  type OptionKit,
  parseOptions,
  type Quantity,
} from '@psilux/core'
import type { ComplexArray } from '@psilux/numerics'
import { PhotoelectronSpectrum } from '@psilux/photoelectrons'
import type { AtomicSystem } from '../atomic-system.ts'
import type { Space } from '../hamiltonian/space.ts'
import { type AtomicLevel, levelSchema } from '../options.ts'
import {
  coincidences,
  type DifferentialCrossSection,
  type JointAngles,
  type JointEnergies,
  type JointMomenta,
  jointAngles,
  jointEnergies,
  jointMomenta,
  nearestShell,
} from './joint-distributions.ts'
import { crossSection, dimensionOf, freeElectrons, perExposure } from './measurables.ts'
import { outflowOf } from './outflow.ts'
import { allFree, channelSpectrum } from './single-spectrum.ts'

/** What has left an atom with two electrons so far, each electron up to `maxEnergy`. */
export interface IonisationMeasurables {
  /** The electron that leaves the ion in a level. */
  singleIonisation(ionLevel: AtomicLevel): Measurable<PhotoelectronSpectrum>
  /** Either electron, where both have left. Its yield is the probability of that. */
  readonly doubleIonisation: Measurable<PhotoelectronSpectrum>
  /** Both, by their energies. */
  readonly jointEnergies: Measurable<JointEnergies>
  /** Both, by their momenta. */
  readonly jointMomenta: Measurable<JointMomenta>
  /** Both, by their directions in a plane, with the measure of their correlation. In 3D only. */
  jointAngles(options: {
    /** Those of the first and the second electron. */
    readonly energies: readonly [Energy, Energy]
    /** Angles count from the first axis towards the second. Default: z and x. */
    readonly plane?: readonly [AxisName, AxisName]
    /** Keeps only the part of one parity, which from the ground state is that of the number of photons. */
    readonly parity?: 'even' | 'odd'
  }): Measurable<JointAngles>
  /** (ħω)ᴺY/∫Iᴺdt for N photons, from the double yield Y and the pulse's intensity I and mean frequency ω. */
  crossSection(photons: number): Measurable<number>
  /** The same by the first electron's energy and by both directions: the triply differential one. In 3D only. */
  differentialCrossSection(options: {
    /** N. */
    readonly photons: number
    /** That of the first electron. */
    readonly energy: Energy
    /** Its direction within the plane. */
    readonly angle: Quantity
    /** Angles count from the first axis towards the second. Default: z and x. */
    readonly plane?: readonly [AxisName, AxisName]
  }): Measurable<DifferentialCrossSection>
}

const planeSchema = ({ z, axis }: OptionKit) =>
  z
    .tuple([axis(), axis()])
    .refine(([first, second]) => first !== second, 'Give two different axes')
    .default([2, 0])

/** Builds the function that reads the amplitudes of two free electrons. */
function bothFree(system: AtomicSystem): () => ComplexArray {
  outflowOf(system)
  return () => allFree(system).amplitudes
}

export function ionisationMeasurables(define: DefineMeasurable<AtomicSystem>): IonisationMeasurables {
  const joint = <Value>(name: string, dimension: string, view: (space: Space, amplitudes: ComplexArray) => Value) =>
    define({
      name,
      dimension,
      bind(system): () => Value {
        const read = bothFree(system)
        return () => view(system.space, read())
      },
    })
  return {
    singleIonisation: (ionLevel) =>
      define({
        name: `photoelectrons that leave the ion in level ${JSON.stringify(ionLevel)}`,
        dimension: 'dimensionless',
        packing: PhotoelectronSpectrum.packing,
        bind(system, { units }) {
          outflowOf(system)
          const given = parseOptions((kit) => ({ ionLevel: levelSchema(kit) }), { ionLevel }, units)
          const ion = system.orbitals.find(given.ionLevel)
          return () => channelSpectrum(system, ion)
        },
      }),
    doubleIonisation: freeElectrons(define, 'photoelectrons of double ionisation'),
    jointEnergies: joint('joint energy distribution', 'J^-2', jointEnergies),
    jointMomenta: joint('joint momentum distribution', 'm^2 J^-2 s^-2', jointMomenta),
    jointAngles: (options) =>
      define({
        name: 'joint angular distribution',
        dimension: 'J^-2',
        key: options,
        bind(system, { units }) {
          const read = bothFree(system)
          const { energies, plane, parity } = parseOptions(
            (kit) => ({
              energies: kit.z.tuple([kit.quantity('energy', 'positive'), kit.quantity('energy', 'positive')]),
              plane: planeSchema(kit),
              parity: kit.z.enum(['even', 'odd']).optional(),
            }),
            options,
            units,
          )
          const shells = energies.map((energy) => nearestShell(system.space, energy))
          return () => jointAngles(system.space, read(), shells, plane, parity && Number(parity === 'odd'))
        },
      }),
    crossSection: crossSection(define),
    differentialCrossSection: (options) =>
      define({
        name: 'triply differential cross-section',
        dimension: () => `${dimensionOf(options.photons)} J^-1`,
        key: options,
        bind(system, { units }) {
          const read = bothFree(system)
          const { photons, energy, ...geometry } = parseOptions(
            (kit) => ({
              photons: kit.z.number(),
              energy: kit.quantity('energy', 'positive'),
              angle: kit.quantity('angle'),
              plane: planeSchema(kit),
            }),
            options,
            units,
          )
          const first = { ...geometry, shell: nearestShell(system.space, energy) }
          const factor = perExposure(system, photons)
          return () => coincidences(system.space, read(), first, factor())
        },
      }),
  }
}
