/** The kinetic energy of an operator that brings its own kernels. Velocities are measured by transform, from its symbol. */
import { type Axis, type KineticOperator, type Lacks, orbitalsOf, PsiluxError, type SpectralBounds } from '@psilux/core'
import { Complex, type ComplexView, type Kernel, kernel } from '@psilux/kernels'
import type { VectorPotential } from '../hamiltonians/vector-potential.ts'
import { type Action, hopping, type Kinetic, type Motion } from './kinetic.ts'
import { Modes } from './modes.ts'

type Along = NonNullable<KineticOperator['along']>

export class OwnWay implements Kinetic {
  readonly spectrum: SpectralBounds
  readonly lacks: Lacks
  private readonly modes: Modes
  private readonly built = new Map<number, { result: ComplexView; terms: readonly ReturnType<Along>[] }>()

  constructor(
    private readonly motion: Motion,
    private readonly along: Along,
    field?: VectorPotential,
  ) {
    const { space, operator } = motion
    const refuse = (need: string, remedy: string): never => {
      throw new PsiluxError({
        code: 'unsupported',
        problem: `The kinetic operator (${operator.summary}) ${need}.`,
        remedy,
      })
    }
    if (space.grid.axes.some((axis) => space.walls(axis) !== 'periodic'))
      refuse('needs periodic walls', "Set walls: 'periodic'.")
    if (field && field.axes.length > 0) refuse('takes no vector potential', 'Use spectral() or stencil().')
    this.modes = new Modes(motion)
    this.spectrum = this.modes.spectrum
    const reason = `its kinetic operator (${operator.summary}) has no modes of its own`
    this.lacks = { ...this.modes.lacks, splittable: reason }
  }

  update(): void {}

  apply(psi: ComplexView): Action {
    const { space } = this.motion
    const [orbitals, box] = [orbitalsOf(psi), space.blockBox(psi)]
    const { result, terms } = this.built.get(orbitals) ?? {
      result: space.block(orbitals),
      terms: space.grid.axes.map((axis) => this.along(space.context.engine, axis, box, hopping(this.motion, axis))),
    }
    this.built.set(orbitals, { result, terms })
    return {
      before: [kernel(box, result.set(new Complex(0))), ...terms.flatMap((add) => add(psi, result))],
      value: result,
    }
  }

  velocity(psi: ComplexView, axis: Axis): Action {
    return this.modes.velocity(psi, axis)
  }

  deposit(): Kernel[] {
    return []
  }
}
