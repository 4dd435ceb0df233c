import type { Interval } from '@psilux/core'
import { type Extension, type Motion, type Purpose, type Term, topOf, type VectorPotential } from '@psilux/matter'
import type { Ehrenfest } from './ions/ehrenfest.ts'
import { Projectors } from './ions/projectors.ts'
import { type Cluster, MeanField } from './mean-field.ts'

/** How far the potential may rise above its initial range, as shares of that range and of the largest kinetic energy. */
const RISE = { range: 0.25, kinetic: 0.05 } as const

/** The mean field and the projectors of one Hamiltonian. */
export interface Surrounding {
  readonly field: MeanField
  readonly projectors: Projectors | undefined
}

/** What the other electrons and the ions add to each electron's Hamiltonian. */
export class Interaction implements Extension {
  /** The ground state's mean field, which the levels feel. */
  readonly ground: MeanField
  /** Once the Hamiltonian of measurements is built. Steps have their own, so measuring cannot disturb them. */
  measured: Surrounding | undefined
  /** The bounds of {@link ground}. While it is still sought, the iteration adds them itself. */
  range: Interval = { lower: 0, upper: 0 }
  private readonly initial: Float64Array

  constructor(
    readonly cluster: Cluster,
    readonly ehrenfest: Ehrenfest | undefined,
  ) {
    this.ground = new MeanField(cluster)
    this.initial = Float64Array.from(cluster.ions.flatMap(({ at }) => at))
  }

  /** The ions' coordinates at a time within the present step. */
  locate(time: number): Float64Array {
    return this.ehrenfest?.locate(time) ?? this.initial
  }

  terms(motion: Motion, potential: VectorPotential, purpose: Purpose): Term[] {
    const { space } = motion
    if (purpose === 'levels') {
      const projectors = this.projectors(motion, potential, () => this.initial)
      return [this.ground.frozen(space, this.range), ...(projectors ? [projectors] : [])]
    }
    const { field, projectors } = this.surrounding(motion, potential)
    if (purpose === 'measurements') this.measured = { field, projectors }
    const { lower, upper } = this.range
    const rise =
      RISE.range * (upper - lower) + RISE.kinetic * topOf(motion) * (this.cluster.functional.usesGradient ? 2 : 1)
    // Taking electrons away deepens the potential far more than anything raises it.
    const bounds = { lower: Math.min(lower - (upper - lower) - rise, -upper - topOf(motion) / 4), upper: upper + rise }
    const local = field.following(space, bounds, purpose === 'steps')
    const moving: Partial<Term> = {
      lacks: { ...local.lacks, static: 'its ions move' },
      setTime: (time) => field.cores.moveTo(this.locate(time)),
    }
    return [this.ehrenfest ? { ...local, ...moving } : local, ...(projectors ? [projectors] : [])]
  }

  /** A new mean field and new projectors, which follow the ions. */
  surrounding(motion: Motion, potential: VectorPotential): Surrounding {
    return {
      field: new MeanField(this.cluster),
      projectors: this.projectors(motion, potential, (time) => this.locate(time)),
    }
  }

  private projectors(
    motion: Motion,
    potential: VectorPotential,
    locate: (time: number) => Float64Array,
  ): Projectors | undefined {
    const { ions } = this.cluster
    return ions.some(({ species }) => species.projectors.length > 0)
      ? new Projectors(motion, ions, potential, locate)
      : undefined
  }
}
