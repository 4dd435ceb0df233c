import {
  blockOf,
  type Level,
  type MatterSystem,
  orbitalsOf,
  type PluginContext,
  type Position,
  refuse,
  type StateSpace,
  type Units,
} from '@psilux/core'
import {
  type Box,
  type Complex,
  type ComplexView,
  forEachCell,
  type Kernel,
  type Statement,
  sizeOf,
  type View,
} from '@psilux/kernels'
import { lanczos, maxNorm, plainVectors } from '@psilux/numerics'
import { irregular, type Vector } from './vectors.ts'

/** The kernels that hand Oψ to `use`. */
type Action = (psi: ComplexView, use: (result: Complex) => Statement[]) => Kernel[]

/** A Hermitian operator. */
export interface Operator {
  /** Its value at each point, if it only multiplies by one. */
  readonly diagonal?: Float64Array
  /** About its largest eigenvalue in magnitude. */
  readonly bound: number
  /** The same as kernels, if it is the matter's. */
  readonly action?: Action
  apply(vector: Vector): Vector
}

const LANCZOS_PRODUCTS = 12

/** A quantum system as pulse design sees it: vectors, and the operators of the matter's contract. */
export class ControlledSystem implements StateSpace {
  readonly units: Units
  readonly hasGrid: boolean
  readonly size: number
  private readonly dipoles = new Map<number, Operator>()
  private readonly known: { readonly energy: number; readonly vector: Vector }[] = []
  private readonly argument: ComplexView
  private readonly image: ComplexView
  private readonly positions: Int32Array
  private bareOperator: Operator | undefined

  constructor(
    readonly matter: MatterSystem,
    readonly context: PluginContext,
  ) {
    this.units = context.units
    this.hasGrid = matter.grid.axes.length > 0
    this.size = sizeOf(matter.bare.box)
    this.argument = this.block(1)
    this.image = this.block(1)
    const positions: number[] = []
    forEachCell(matter.bare.box, (index) => positions.push(this.argument.re.positionOf([0, ...index])))
    this.positions = Int32Array.from(positions)
  }

  /** A new block of zeros. */
  block(states: number): ComplexView {
    const { storage, layout } = this.matter.bare
    return this.context.engine.complexArray(blockOf(storage, states), layout)
  }

  /** The points of a block that kernels work on. */
  boxOf(block: ComplexView): Box {
    return blockOf(this.matter.bare.box, orbitalsOf(block))
  }

  /** An array with these values at the points of one state. */
  spread(values: ArrayLike<number>): View {
    let next = 0
    return this.context.engine.array(this.matter.bare.box).fill(() => values[next++])
  }

  write({ re, im }: ComplexView, vectors: readonly Vector[]): void {
    const { positions } = this
    for (const [state, vector] of vectors.entries()) {
      const offset = state * re.layout.strides[0]
      for (let n = 0; n < positions.length; n++) {
        re.data[offset + positions[n]] = vector[2 * n]
        im.data[offset + positions[n]] = vector[2 * n + 1]
      }
    }
  }

  read(block: ComplexView): Vector[] {
    const { positions } = this
    const { re, im } = block
    return Array.from({ length: orbitalsOf(block) }, (_, state) => {
      const [offset, vector] = [state * re.layout.strides[0], new Float64Array(2 * positions.length)]
      for (let n = 0; n < positions.length; n++) {
        vector[2 * n] = re.data[offset + positions[n]]
        vector[2 * n + 1] = im.data[offset + positions[n]]
      }
      return vector
    })
  }

  warn(message: string): void {
    this.context.warn(message)
  }

  initial(): Vector {
    const psi = this.matter.state()
    if (orbitalsOf(psi) === 1) return this.vectorOf(psi.map((part) => part.slice(0, 0)))
    return refuse(
      `The objective needs one initial state, and the system starts with ${orbitalsOf(psi)}.`,
      'Start from one state, or design a gate().',
      'unsupported',
    )
  }

  levels(count: number): readonly { readonly energy: number; readonly vector: Vector }[] {
    const found: readonly Level[] = count > this.known.length ? this.matter.levels(count) : []
    for (const { energy, state } of found.slice(this.known.length))
      this.known.push({ energy, vector: this.vectorOf(state) })
    return this.known.slice(0, count)
  }

  /** A function's value at each point of a state on a grid. */
  sample(value: (position: Position, index: readonly number[]) => number): Float64Array {
    const values: number[] = []
    forEachCell(this.matter.bare.box, (index) =>
      values.push(value(this.matter.grid.position(index.slice(-3)), index.slice(-3))),
    )
    return Float64Array.from(values)
  }

  /** How many levels have been asked for. */
  get levelsKnown(): number {
    return this.known.length
  }

  applyHamiltonian(state: Vector): Vector {
    return this.hamiltonian.apply(state)
  }

  get hamiltonian(): Operator {
    this.bareOperator ??= this.operator((psi, use) => this.matter.bare.apply(psi, use))
    return this.bareOperator
  }

  dipole(direction: number): Operator {
    const dipole =
      this.dipoles.get(direction) ?? this.operator((psi, use) => this.matter.applyDipole(direction, psi, use))
    this.dipoles.set(direction, dipole)
    return dipole
  }

  private operator(action: Action): Operator {
    const program = this.context.engine.program(action(this.argument, (result) => this.image.set(result)))
    const apply = (vector: Vector): Vector => {
      this.write(this.argument, [vector])
      program.run()
      return this.read(this.image)[0]
    }
    const probe = irregular(2 * this.size)
    const [ofOnes, ofProbe] = [apply(probe.map((_, n) => 1 - (n % 2))), apply(probe)]
    const diagonal = ofOnes.filter((_, n) => n % 2 === 0)
    const peak = maxNorm(diagonal)
    if (ofProbe.every((value, n) => Math.abs(value - diagonal[n >> 1] * probe[n]) <= 4 * Number.EPSILON * peak))
      return { apply, action, diagonal, bound: peak }
    const product = (vector: Vector, image: Vector): void => image.set(apply(vector))
    const { lower, upper } = lanczos(plainVectors(probe.length), product, LANCZOS_PRODUCTS)(probe)
    return { apply, action, bound: Math.max(-lower, upper) }
  }

  private vectorOf({ re, im }: ComplexView): Vector {
    const { box, weight } = this.matter.bare
    const parts = [re.read(box), im.read(box)]
    return Float64Array.from({ length: 2 * this.size }, (_, n) => Math.sqrt(weight) * parts[n % 2][n >> 1])
  }
}
