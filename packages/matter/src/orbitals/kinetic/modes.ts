/**
 * Functions of the kinetic energy in the basis where it is diagonal: sines, cosines or plane waves, by the walls.
 *
 * A uniform vector potential shifts a plane wave's momentum, which is then folded back into the grid's range, so the
 * spectrum's bounds hold for any A. Between walls it is gauged away instead: T(A) = exp(iqAx/ħ) T exp(−iqAx/ħ).
 */
import { type Axis, type Lacks, orbitalsOf, type SpectralBounds } from '@psilux/core'
import {
  type Basis,
  Complex,
  ComplexView,
  type Expr,
  type Kernel,
  kernel,
  Transform,
  total,
  type View,
} from '@psilux/kernels'
import { boxOfLine, byOrbital, lineOf, type VectorPotential } from '../hamiltonians/vector-potential.ts'
import type { WaveWall } from '../space.ts'
import { type Action, hopping, type Kinetic, type Motion, topOf } from './kinetic.ts'

const BASES: Readonly<Record<WaveWall, Basis>> = { dirichlet: 'sine', neumann: 'cosine', periodic: 'fourier' }

const folded = (phase: number): number => phase - 2 * Math.PI * Math.round(phase / (2 * Math.PI))

/** The lines along one axis. */
interface Lines {
  readonly axis: Axis
  readonly energy: View
  readonly velocity: View
  /** For each atom that has a field of its own, the qA/ħ that the lines hold. Between pulses it stays the same. */
  readonly filledFor: Float64Array
  /** The factors into the transform and out of it, where they are not 1. */
  readonly frame?: { readonly into: ComplexView; readonly out: ComplexView }
}

/** By the number of orbitals. */
interface Scratch {
  readonly transforms: Map<number, Transform>
  readonly results: Map<number, ComplexView>
}

const scratches: WeakMap<object, Scratch> = new WeakMap()

/** Each use overwrites these before it reads them, so all Hamiltonians on one space share them. */
function scratchOf(space: Motion['space']): Scratch {
  const scratch = scratches.get(space) ?? { transforms: new Map(), results: new Map() }
  scratches.set(space, scratch)
  return scratch
}

export class Modes implements Kinetic {
  readonly spectrum: SpectralBounds
  readonly lacks: Lacks = { local: 'the spectral operator joins all nodes' }
  private readonly lines: readonly Lines[]
  private readonly driven: readonly Lines[]

  constructor(
    private readonly motion: Motion,
    private readonly field?: VectorPotential,
  ) {
    const { space } = motion
    this.spectrum = { lower: 0, upper: topOf(motion) }
    const isDriven = (axis: Axis): boolean => field?.axes.includes(axis) ?? false
    this.lines = space.grid.axes.map((axis) => {
      const pair = (): ComplexView => new ComplexView(this.line(axis), this.line(axis))
      const walls = space.walls(axis)
      const isFramed = walls === 'neumann' || (walls === 'dirichlet' && isDriven(axis))
      const frame = isFramed ? { into: pair(), out: pair() } : undefined
      const filledFor = new Float64Array(this.atomsAlong(axis) ?? 1).fill(Number.NaN)
      return { axis, energy: this.line(axis), velocity: this.line(axis), filledFor, frame }
    })
    this.driven = this.lines.filter(({ axis }) => isDriven(axis))
    for (const lines of this.lines) this.fill(lines)
  }

  /** The kinetic energy of each mode. */
  get energy(): Expr {
    return total(this.lines.map(({ energy }) => energy))
  }

  update(): void {
    for (const lines of this.driven) this.fill(lines)
  }

  apply(psi: ComplexView): Action {
    return this.act(psi, new Complex(this.energy))
  }

  velocity(psi: ComplexView, axis: Axis): Action {
    const { space } = this.motion
    if (space.walls(axis) === 'periodic') {
      return this.act(psi, new Complex((this.lines.find((lines) => lines.axis === axis) as Lines).velocity))
    }
    // A sine's derivative is a cosine, which the same transform cannot give; the commutator can.
    const [x, moved] = [space.coordinate(axis.direction), space.block(orbitalsOf(psi))]
    const energy = new Complex((this.lines.find((lines) => lines.axis === axis) as Lines).energy)
    const plain = this.act(psi, energy)
    return {
      before: [...this.filter(psi.times(x), energy, moved), ...plain.before],
      value: moved.minus(plain.value.times(x)).times(new Complex(0, 1 / space.context.units.hbar)),
    }
  }

  deposit(psi: ComplexView, duration: number): Kernel[] {
    const { space, charge } = this.motion
    const weight = space.occupation.times(charge * duration * space.grid.cellVolume)
    return (this.field?.links ?? []).flatMap(({ direction, dipoleChange }) => {
      const { before, value } = this.velocity(psi, space.axis(direction))
      const current = psi.conjugate().times(value).re.times(weight)
      return [...before, kernel(space.blockBox(psi), [byOrbital(dipoleChange).add(current)])]
    })
  }

  /** exp(−iTτ/ħ) of each mode, as a product of one line for each axis. */
  phases(duration: number): Action {
    const { space } = this.motion
    const { engine, units } = space.context
    const factors = this.lines.map((lines) => {
      const { axis, energy } = lines
      const factor = new ComplexView(this.line(axis), this.line(axis))
      const box = boxOfLine(space, axis, this.atomsAlong(axis))
      const store = kernel(box, factor.set(Complex.phase(energy.times(-duration / units.hbar))))
      if (this.driven.includes(lines)) return { factor, before: [store] }
      engine.program([store]).run()
      return { factor, before: [] }
    })
    return {
      before: factors.flatMap(({ before }) => before),
      value: factors.reduce((product, { factor }) => product.times(factor), new Complex(1)),
    }
  }

  /** The kernels that multiply each mode of `source` by `symbol`. */
  filter(source: Complex, symbol: Complex, target: ComplexView): Kernel[] {
    const kernels = this.transform(orbitalsOf(target)).filter(source.times(this.frame('into')), symbol, target)
    if (this.lines.every(({ frame }) => !frame)) return kernels
    return [...kernels, kernel(this.motion.space.blockBox(target), target.set(target.times(this.frame('out'))))]
  }

  /** Multiplies each mode of ψ by `symbol`. */
  act(psi: ComplexView, symbol: Complex): Action {
    const orbitals = orbitalsOf(psi)
    const { results } = scratchOf(this.motion.space)
    const result = results.get(orbitals) ?? this.motion.space.block(orbitals)
    results.set(orbitals, result)
    return {
      before: this.transform(orbitals).filter(psi.times(this.frame('into')), symbol, result),
      value: result.times(this.frame('out')),
    }
  }

  private atomsAlong(axis: Axis): number | undefined {
    return this.field?.axes.includes(axis) ? this.field.atoms : undefined
  }

  private line(axis: Axis): View {
    return lineOf(this.motion.space, axis, this.atomsAlong(axis))
  }

  private frame(side: 'into' | 'out'): Complex {
    return this.lines.reduce((product, { frame }) => (frame ? product.times(frame[side]) : product), new Complex(1))
  }

  private transform(orbitals: number): Transform {
    const { space } = this.motion
    const bases = [0, 1, 2].map((direction) => {
      const axis = space.grid.axis(direction)
      return axis && BASES[space.walls(axis)]
    })
    const box = { lo: [0, ...space.box.lo], hi: [orbitals, ...space.box.hi] }
    const { transforms } = scratchOf(space)
    const transform =
      transforms.get(orbitals) ?? new Transform(space.context.engine, box, [undefined, undefined, ...bases])
    transforms.set(orbitals, transform)
    return transform
  }

  private fill(lines: Lines): void {
    for (let atom = 0; atom < lines.filledFor.length; atom++) this.fillFor(lines, atom)
  }

  private fillFor({ axis, energy, velocity, filledFor, frame }: Lines, atom: number): void {
    const { motion } = this
    const { space, operator, charge } = motion
    const { hbar } = space.context.units
    const { direction, cells, spacing } = axis
    const wavenumber = (charge * (this.field?.uniform(direction, atom) ?? 0)) / hbar
    if (filledFor[atom] === wavenumber) return
    filledFor[atom] = wavenumber
    const start = energy.layout.offset + atom * energy.layout.strides[0]
    const isPeriodic = space.walls(axis) === 'periodic'
    const unit = hopping(motion, axis)
    for (let index = space.nodes.lo[direction]; index < space.nodes.hi[direction]; index++) {
      const at = start + index
      const phase = isPeriodic
        ? folded((2 * Math.PI * index) / cells - wavenumber * spacing)
        : (Math.PI * index) / cells
      energy.data[at] = unit * operator.symbol(phase)
      velocity.data[at] = Math.abs(phase) < Math.PI - 1e-12 ? (unit * spacing * operator.slope(phase)) / hbar : 0
      if (!frame) continue
      const root = Math.sqrt(space.share(axis, index))
      const angle = wavenumber * axis.coordinate(index)
      frame.into.re.data[at] = Math.cos(angle) / root
      frame.into.im.data[at] = -Math.sin(angle) / root
      frame.out.re.data[at] = Math.cos(angle) * root
      frame.out.im.data[at] = Math.sin(angle) * root
    }
  }
}
