/**
 * The kinetic energy of an operator that brings its own kernels. What a uniform vector potential adds, T(A) − T(0), is
 * taken from its symbol by one transform of the whole grid, and so are velocities and currents.
 */
import { type Axis, type KineticOperator, type Lacks, orbitalsOf, refuse, type SpectralBounds } from '@psilux/core'
import { Complex, type ComplexView, type Kernel, kernel } from '@psilux/kernels'
import type { VectorPotential } from '../hamiltonians/vector-potential.ts'
import { type Action, hopping, type Kinetic, type Motion } from './kinetic.ts'
import { Modes } from './modes.ts'

type Along = NonNullable<KineticOperator['along']>

/** The operator differs from its symbol on the shortest waves, so in a field its bounds get this share more. */
const MARGIN = 0.1

export class CustomKinetic implements Kinetic {
  readonly spectrum: SpectralBounds
  readonly lacks: Lacks
  private readonly modes: Modes
  /** The modes without the vector potential, if there is one. */
  private readonly atRest: Modes | undefined
  private readonly built = new Map<number, { result: ComplexView; terms: readonly ReturnType<Along>[] }>()

  constructor(
    private readonly motion: Motion,
    private readonly along: Along,
    field?: VectorPotential,
  ) {
    const { space, operator } = motion
    if (space.grid.axes.some((axis) => space.walls(axis) !== 'periodic'))
      refuse(
        `The kinetic operator (${operator.summary}) needs periodic walls.`,
        "Set walls: 'periodic'.",
        'unsupported',
      )
    this.modes = new Modes(motion, field)
    this.atRest = field && field.axes.length > 0 ? new Modes(motion) : undefined
    const { lower, upper } = this.modes.spectrum
    const margin = this.atRest ? MARGIN * upper : 0
    this.spectrum = { lower: lower - margin, upper: upper + margin }
    const reason = `its kinetic operator (${operator.summary}) has no modes of its own`
    this.lacks = { ...this.modes.lacks, splittable: reason }
  }

  update(): void {
    this.modes.update()
  }

  apply(psi: ComplexView): Action {
    const { space } = this.motion
    const [orbitals, box] = [orbitalsOf(psi), space.blockBox(psi)]
    const { result, terms } = this.built.get(orbitals) ?? {
      result: space.block(orbitals),
      terms: space.grid.axes.map((axis) => this.along(space.context.engine, axis, box, hopping(this.motion, axis))),
    }
    this.built.set(orbitals, { result, terms })
    const { modes, atRest } = this
    const { before, value } = atRest
      ? modes.act(psi, new Complex(modes.energy.minus(atRest.energy)))
      : { before: [], value: new Complex(0) }
    return {
      before: [...before, kernel(box, result.set(value)), ...terms.flatMap((add) => add(psi, result))],
      value: result,
    }
  }

  velocity(psi: ComplexView, axis: Axis): Action {
    return this.modes.velocity(psi, axis)
  }

  deposit(psi: ComplexView, duration: number): Kernel[] {
    return this.modes.deposit(psi, duration)
  }
}
