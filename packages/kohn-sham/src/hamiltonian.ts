/** What the other electrons and the ions add to each electron's Hamiltonian: a mean field and non-local projectors. */
import { type Interval, type MatterPort, refuse } from '@psilux/core'
import { type ComplexView, ifLess, kernel, sqrt, total, type View } from '@psilux/kernels'
import type {
  EdgePotential,
  HamiltonianTerm,
  OrbitalSpace,
  OrbitalSystem,
  TermContext,
  TermOperator,
} from '@psilux/matter'
import type { Ehrenfest } from './ions/ehrenfest.ts'
import type { IonVectors } from './ions/vectors.ts'
import { MeanField } from './mean-field.ts'
import { NonLocalIons } from './terms/non-local-ions.ts'
import type { Cluster } from './terms/term.ts'

/** How far the potential may rise above its initial range, as shares of that range and of the largest kinetic energy. */
const RISE = { range: 0.25, kinetic: 0.05 } as const

/** Builds the function that writes −∂E/∂R for each ion, once the fields are up to date. It leaves out the field of A. */
export function forcesOf(
  field: MeanField,
  projectors: NonLocalIons | undefined,
  psi: ComplexView,
): (forces: IonVectors) => void {
  const parts = [...field.forces(), ...(projectors ? [projectors.forces(psi)] : [])]
  return (forces) => {
    for (const force of forces) force.fill(0)
    for (const add of parts) add(forces)
  }
}

export class KohnShamHamiltonian {
  /** The ground state's mean field, which the levels feel. */
  readonly ground: MeanField
  /** The bounds of {@link ground}. While it is still sought, the iteration adds them itself. */
  range: Interval = { lower: 0, upper: 0 }
  /** By how much the sum of the terms' bounds overstates the highest level. */
  spareAbove = 0
  /** The mean field of steps, and the bounds that it must keep. */
  stepField!: MeanField
  stepRange!: Interval
  /** Whether a coupled field differs from edge to edge. */
  feelsEveryEdge = false
  /** Whether steps split the mean field off. Known once the step is. */
  isSplit = false
  /** Those of measurements, within the system's `measuring`. Steps have their own, so measuring cannot disturb them. */
  measuredField!: MeanField
  measuredProjectors: NonLocalIons | undefined
  readonly terms: readonly HamiltonianTerm[] = [
    {
      isMeanField: true,
      operator: (context) => this.meanField(context),
      extendPort: (port, space) => this.withPositiveCharge(port, space),
    },
    {
      operator: ({ purpose, space, vectorPotential, largestKineticEnergy }) => {
        const projectors = this.projectors(space, vectorPotential, purpose !== 'levels')
        if (purpose === 'measurements') this.measuredProjectors = projectors
        this.spareAbove = projectors?.spareBeside(largestKineticEnergy) ?? 0
        return projectors
      },
    },
  ]
  private readonly start: IonVectors
  /** The positive charge that an open port shows, if it moves. */
  private shownCharge: View | undefined

  constructor(
    readonly cluster: Cluster,
    readonly ehrenfest: Ehrenfest | undefined,
  ) {
    this.ground = new MeanField(cluster)
    this.start = cluster.ions.map(({ at }) => Float64Array.from(at))
  }

  /** The ions' places at a time within the present step. */
  locate(time: number): IonVectors {
    return this.ehrenfest?.locate(time) ?? this.start
  }

  /** Builds the function that writes the forces for the ions' steps, and shows their charge to the port. */
  stepForces(system: OrbitalSystem): (time: number, forces: IonVectors) => void {
    const { space, psi } = system
    const { engine } = space.context
    const field = new MeanField(this.cluster)
    const projectors = this.projectors(space, system.vectorPotential('steps'), true)
    const density = engine.program(space.density(psi, field.densities.slice(0, 1)))
    const measure = forcesOf(field, projectors, psi)
    const show = engine.program(
      this.shownCharge ? [kernel(space.nodes, [this.shownCharge.set(field.positiveCharge)])] : [],
    )
    return (time, forces) => {
      field.moveIons(this.locate(time))
      projectors?.setTime(time)
      density.run()
      field.updateElectrostatics()
      measure(forces)
      show.run()
    }
  }

  private meanField({ purpose, space, largestKineticEnergy }: TermContext): TermOperator {
    if (purpose === 'levels')
      return { potential: this.ground.potential, spinField: this.ground.spinField, spectrum: this.range }
    const field = new MeanField(this.cluster)
    if (purpose === 'measurements') this.measuredField = field
    const { lower, upper } = this.range
    const rise =
      RISE.range * (upper - lower) +
      RISE.kinetic * largestKineticEnergy * (this.cluster.functional.usesGradient ? 2 : 1)
    // Taking electrons away deepens the potential far more than anything raises it.
    const spectrum = {
      lower: Math.min(lower - (upper - lower) - rise, -upper - largestKineticEnergy / 4),
      upper: upper + rise,
    }
    if (purpose === 'steps') [this.stepField, this.stepRange] = [field, spectrum]
    const check = purpose === 'steps' ? boundsCheck(field, spectrum, space) : undefined
    return {
      potential: field.potential,
      spinField: field.spinField,
      spectrum,
      lacks: { linear: 'its electrons interact', ...(this.ehrenfest && { static: 'its ions move' }) },
      setTime: this.ehrenfest && ((time) => field.moveIons(this.locate(time))),
      energies: () => field.energies(),
      refresher(psi) {
        const density = space.context.engine.program(space.density(psi, field.densities))
        return () => {
          density.run()
          field.update()
          check?.()
        }
      },
    }
  }

  private projectors(space: OrbitalSpace, field: EdgePotential, followIons: boolean): NonLocalIons | undefined {
    const { ions } = this.cluster
    if (ions.every(({ species }) => species.projectors.length === 0)) return undefined
    return new NonLocalIons(space, ions, field, (time) => (followIons ? this.locate(time) : this.start))
  }

  private withPositiveCharge(port: MatterPort, { nodes, padded, grid, context }: OrbitalSpace): MatterPort {
    const { positiveCharge } = this.ground
    this.feelsEveryEdge = !port.isUniform
    if (this.ehrenfest)
      this.shownCharge = context.store.array('positive charge', padded).write(positiveCharge.read(nodes), nodes)
    const positive = (this.shownCharge ?? positiveCharge).times(context.units.elementaryCharge * grid.cellVolume)
    return { ...port, nodeCharge: positive.plus(port.nodeCharge ?? 0), holdsCoulomb: true }
  }
}

/** Builds the function that stops the run if a mean field has left its bounds. */
function boundsCheck({ potential, spinField }: MeanField, { lower, upper }: Interval, space: OrbitalSpace): () => void {
  const { engine, units } = space.context
  const splitting = spinField ? sqrt(total(spinField.map((part) => part.times(part)))) : 0
  const outside = engine.scalar()
  const beyond = ifLess(upper, potential.plus(splitting), 1, ifLess(potential.minus(splitting), lower, 1, 0))
  const count = engine.program([kernel(space.nodes, [outside.sum(beyond)])])
  return () => {
    count.run()
    if (outside.data[0] === 0) return
    refuse(
      `The Kohn–Sham potential has left the range from ${units.format(lower, 'energy')} to ${units.format(upper, 'energy')}, for which the time step was chosen.`,
      'Take a shorter step; if the electrons are driven that hard, refine the grid.',
      'diverged',
    )
  }
}
