import {
  type FreeMotion,
  type Hamiltonian,
  type Level,
  type PluginContext,
  refuse,
  type UniformDrive,
  type WaveAbsorber,
} from '@psilux/core'
import { type Complex, type ComplexView, type Kernel, kernel, type Statement, sizeOf } from '@psilux/kernels'
import { eigenproblemOf } from '../eigenstates/eigenproblem.ts'
import { freeMotionOf } from './free-motion.ts'
import { Model, type Settings } from './model.ts'
import { GaugeFrame } from './observables/gauge-frame.ts'
import { orbitalOf, projection } from './observables/sums.ts'
import { checkSettings, type OrbitalSettings } from './options.ts'
import type { OrbitalSpace } from './orbital-space.ts'
import { Space } from './space.ts'
import { type SubspaceIteration, TrialOrbitals } from './subspace-iteration.ts'

/** A particle on a grid without a state or a clock: for a plugin that seeks a ground state, or takes its own steps. */
export interface OrbitalModel {
  /** Where its orbitals live. */
  readonly space: OrbitalSpace
  /** The Hamiltonian without drives, fields and absorbers, whose eigenstates are the levels. */
  readonly bare: Hamiltonian
  /** The lowest levels, ascending. */
  levels(count: number): readonly Level[]
  /** Adds a uniform field, of which {@link projector} and {@link freeMotion} take account. */
  addDrive(drive: UniformDrive): void
  /** Adds an absorber, for {@link freeMotion} to report. */
  addAbsorber(absorber: WaveAbsorber): void
  /** The kernels that hand the dipole operator's result to `use`. */
  applyDipole(direction: number, psi: ComplexView, use: (result: Complex) => Statement[]): Kernel[]
  /** Once all drives are added: `MatterSystem.projector` for a block of one, as a function of the block's time. */
  projector(psi: ComplexView, level: number, direction: number): (time: number) => ArrayLike<number>
  /** How particles move once they have left. Its `overwriter` does nothing. */
  freeMotion(): FreeMotion
  /** Starts a search for levels, during which terms may change their arrays. */
  subspaceIteration(): SubspaceIteration
}

/** A model with its levels. */
export class SolvedModel implements OrbitalModel {
  readonly model: Model
  readonly space: Space
  readonly bare: Hamiltonian
  private readonly eigenstates: (count: number) => readonly Level[]

  constructor(settings: Settings, context: PluginContext) {
    this.model = new Model(settings, context)
    this.space = this.model.space
    this.bare = this.model.bare
    this.eigenstates = settings.eigensolver.open(eigenproblemOf(this.model), context)
  }

  levels(count: number): readonly Level[] {
    const size = sizeOf(this.space.box)
    if (Number.isInteger(count) && count >= 1 && count <= size - 2) return this.eigenstates(count)
    return refuse(
      `There is no level ${count - 1} on a grid of ${size} inner nodes.`,
      'Levels are whole numbers from 0, the ground state; high ones need a finer grid.',
      'invalid-option',
      { value: count - 1, limit: size - 3 },
    )
  }

  addDrive(drive: UniformDrive): void {
    this.model.drives.add(drive)
  }

  addAbsorber(absorber: WaveAbsorber): void {
    this.model.absorption.all.push(absorber)
  }

  applyDipole(direction: number, psi: ComplexView, use: (result: Complex) => Statement[]): Kernel[] {
    const dipole = this.space.coordinate(direction).times(this.model.settings.charge)
    return [kernel(this.space.blockBox(psi), use(psi.times(dipole)))]
  }

  projector(psi: ComplexView, level: number, direction: number): (time: number) => ArrayLike<number> {
    const { model } = this
    const frame = new GaugeFrame(psi, this.space, model.settings.charge, model.field('potential', false))
    const project = this.projection(frame.psi, level, direction)
    return (time) => {
      frame.update(time)
      return project()
    }
  }

  /** The same for a block from which the vector potential is gauged away already. */
  projection(block: ComplexView, level: number, direction: number, orbital = 0): () => ArrayLike<number> {
    const { space } = this
    const psi = orbitalOf(block, orbital)
    return projection(space.context.engine, this.bare, this.levels(level + 1)[level], psi, (use) => [
      kernel(space.blockBox(psi), use(psi.times(space.coordinate(direction)))),
    ])
  }

  freeMotion(): FreeMotion {
    return freeMotionOf(this.model, () => () => undefined)
  }

  subspaceIteration(): SubspaceIteration {
    const { spin, motion } = this.model
    return new TrialOrbitals(this.bare, this.space, spin?.easyAxis(motion))
  }
}

/** Builds the Hamiltonian and the levels of a particle on a grid. It declares no state and takes no steps. */
export function orbitalModel(context: PluginContext, settings: OrbitalSettings): OrbitalModel {
  return new SolvedModel(checkSettings(settings, context.units), context)
}

/** The nodes of a scalar orbital, without a halo: for the arrays that a plugin needs before it has a system. */
export function orbitalSpace(context: PluginContext, settings: Pick<OrbitalSettings, 'grid' | 'walls'>): OrbitalSpace {
  const { grid, walls } = checkSettings({ grid: settings.grid, walls: settings.walls }, context.units)
  return new Space({ grid, walls, reach: 0, components: 1, occupations: [1] }, context)
}
