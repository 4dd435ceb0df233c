/** H = (p − qA)²/2m + any terms, on the nodes of a grid and for any number of coupled electronic levels. */
import { type Axis, type Hamiltonian, type Lacks, refuse, type SpectralBounds, type Splitting } from '@psilux/core'
import {
  type ArrayOptions,
  type Box,
  type Complex,
  type ComplexView,
  type Expr,
  type Kernel,
  kernel,
  type Statement,
  total,
} from '@psilux/kernels'
import { CustomKinetic } from '../kinetic/custom.ts'
import { type Action, hopping, type Kinetic, type Motion, type Stretch } from '../kinetic/kinetic.ts'
import { Lattice } from '../kinetic/lattice.ts'
import { Modes } from '../kinetic/modes.ts'
import { applyTerms, type Term } from '../terms/term.ts'
import { sumOf } from './bounds.ts'
import { GridSplitting } from './splitting.ts'
import type { VectorPotential } from './vector-potential.ts'

/** What acts on a particle. */
export interface Surroundings {
  readonly terms: readonly Term[]
  readonly field?: VectorPotential
  readonly stretch?: Stretch
  /** 0 within an impenetrable wall, where ψ stays zero, and else 1. */
  readonly open?: Expr
}

/** Why the kinetic energy is not diagonal in any transform's basis, if it is not. */
function obstacle({ space }: Motion, { field, stretch }: Surroundings): string | undefined {
  if (space.grid.axes.some(({ isUniform }) => !isUniform)) return 'the grid is mapped'
  if (field?.varies) return 'the vector potential varies in space'
  return stretch && 'an absorber makes the coordinates complex'
}

function lacksOf(field: VectorPotential | undefined): Lacks {
  if (!field) return {}
  return {
    ...(field.axes.length > 0 && { real: 'a vector potential makes it complex' }),
    ...((field.isDriven || (field.varies && !field.isStatic)) && { static: 'a field drives it' }),
    ...(field.links.length > 0 && { uncoupled: 'its current feeds a field' }),
    ...(field.atoms && { shared: 'each atom of an ensemble feels its own field' }),
  }
}

export class GridHamiltonian implements Hamiltonian {
  readonly box: Box
  readonly storage: Box
  readonly layout: ArrayOptions
  readonly weight: number
  readonly spectrum: SpectralBounds
  readonly lacks: Lacks
  readonly splitting?: Splitting
  readonly interaction?: Expr
  readonly kineticEnergy?: (wavevector: readonly number[]) => number
  readonly ofKinetic?: Hamiltonian['ofKinetic']
  readonly kinetic: Kinetic
  /** The stencil's modes, once a split operator or a preconditioner has asked for them. */
  private modes: Modes | undefined

  constructor(
    private readonly motion: Motion,
    private readonly surroundings: Surroundings,
  ) {
    const { space, operator } = motion
    const { terms, field, stretch } = surroundings
    const reason = obstacle(motion, surroundings)
    if (reason && !operator.weights)
      refuse(
        `The kinetic operator (${operator.summary}) works by transforms, but ${reason}.`,
        'Use stencil().',
        'unsupported',
      )
    this.box = space.box
    this.storage = space.storage
    this.layout = space.layout
    this.weight = space.grid.cellVolume
    if (operator.along) this.kinetic = new CustomKinetic(motion, operator.along, field)
    else this.kinetic = operator.weights ? new Lattice(motion, field, stretch) : new Modes(motion, field)
    this.spectrum = sumOf([this.kinetic, ...terms].map(({ spectrum }) => spectrum))
    const own = { ...lacksOf(field), ...(reason ? { splittable: reason } : {}), ...this.kinetic.lacks }
    this.lacks = Object.assign(own, ...terms.map(({ lacks }) => lacks))
    if (!this.lacks.splittable) this.splitting = new GridSplitting(space, () => this.diagonal(), terms)
    if (!reason && !surroundings.open)
      this.ofKinetic = (psi, factor) => this.diagonal().filter(psi, factor(this.diagonal().energy), psi)
    const interactions = terms.flatMap(({ potential, refresher }) => (refresher && potential) ?? [])
    if (interactions.length > 0) this.interaction = total(interactions)
    const along = (axis: Axis, wavenumber: number): number =>
      hopping(motion, axis) * operator.symbol(wavenumber * axis.spacing)
    if (space.grid.axes.every(({ isUniform }) => isUniform))
      this.kineticEnergy = (wavevector) =>
        space.grid.axes.reduce((sum, axis) => sum + along(axis, wavevector[axis.direction]), 0)
    if (field?.isStatic) this.kinetic.update()
  }

  get hasHeldCurrent(): boolean {
    const { field, terms } = this.surroundings
    return !field?.isDriven && terms.every(({ lacks }) => !lacks.static)
  }

  setTime(time: number): void {
    const { field, terms } = this.surroundings
    for (const term of terms) term.setTime?.(time)
    if (!field || field.isStatic) return
    field.setTime(time)
    this.kinetic.update()
    this.modes?.update()
  }

  refresher(psi: ComplexView): () => void {
    const refreshers = this.surroundings.terms.flatMap((term) => term.refresher?.(psi) ?? [])
    return () => {
      for (const refresh of refreshers) refresh()
    }
  }

  apply(
    psi: ComplexView,
    use: (result: Complex) => Statement[],
    linear?: Parameters<Hamiltonian['apply']>[2],
  ): Kernel[] {
    const { terms, open = 1 } = this.surroundings
    const { space } = this.motion
    const atOnce = terms.map((term) => (linear && term.addTo ? { ...term, apply: undefined } : term))
    const [kinetic, potential] = [this.kinetic.apply(psi), applyTerms(atOnce, space, psi)]
    const finish = (value: Complex): Statement[] => use(value.plus(potential.value).times(open))
    const products = kinetic.kernels?.(finish) ?? [kernel(space.blockBox(psi), finish(kinetic.value))]
    const later = linear ? terms.flatMap((term) => term.addTo?.(psi, linear.into, linear.factor.times(open)) ?? []) : []
    return [...kinetic.before, ...potential.before, ...products, ...later]
  }

  /** The part of the potential that is a real number at each node. */
  get localPotential(): Expr {
    return total(this.surroundings.terms.flatMap(({ potential }) => potential ?? []))
  }

  /** (H − T)ψ */
  potential(psi: ComplexView): Action {
    return applyTerms(this.surroundings.terms, this.motion.space, psi)
  }

  deposit(psi: ComplexView, duration: number): Kernel[] {
    return [this.kinetic, ...this.surroundings.terms].flatMap((part) => part.deposit?.(psi, duration) ?? [])
  }

  private diagonal(): Modes {
    if (this.kinetic instanceof Modes) return this.kinetic
    this.modes ??= new Modes(this.motion, this.surroundings.field)
    return this.modes
  }
}
