/** What all kinds of matter share in measuring the flows of their energy and norm. */
import type { Clock, Meter } from '@psilux/core'
import {
  boxOf,
  type ComplexView,
  type Engine,
  type Expr,
  ifLess,
  type Kernel,
  type Statement,
  type View,
} from '@psilux/kernels'
import { overOrbitals } from './orbital-meters.ts'

/** Below this factor a mask leaves too little of ψ to tell what there was. */
const OPAQUE = 0.05

/** The powers that change the energy of matter. Each builds its meter, and one that is left out is a remainder. */
export interface Flows {
  /** The work of uniform drives and feedback. */
  readonly drives?: () => Meter<number>
  /** That of the Hamiltonian's own driven terms. */
  readonly terms?: () => Meter<number>
  /** What absorbers, masks and decay take of the energy, and of the norm. */
  readonly absorption?: Readonly<Record<'rate' | 'normRate', () => Meter<number>>>
  /** Runs before any of them is read. */
  readonly before?: () => void
  /** What reading them all costs, in products with the Hamiltonian. */
  readonly products: number
}

/** A value that is built when it is first needed. */
export function once<Value>(build: () => Value): () => Value {
  let value: Value | undefined
  return () => (value ??= build())
}

/** The W in −iW that takes as much in a step as a mask has just taken. */
export function dampingOfMask(mask: Expr, step: number, hbar: number): Expr {
  const kept = ifLess(mask, OPAQUE, OPAQUE, mask)
  const square = kept.times(kept)
  return square
    .negate()
    .plus(1)
    .over(square.times((2 * step) / hbar))
}

/**
 * Calls `add` with times up to the clock's, and with the weights that make a derivative of second order of the values at
 * those times. Its sum over all steps is the whole change, even across a jump. The last time is the clock's.
 */
export function differentiate({ count, step, time }: Clock, add: (time: number, weight: number) => void): void {
  if (count >= 2) {
    add((count - 2) * step, 0.5 / step)
    add((count - 1) * step, -2 / step)
    add(time, 1.5 / step)
    return
  }
  const sign = count === 0 ? 1 : -1
  add(time + sign * step, sign / step)
  add(time, -sign / step)
}

/** Some sums over a block, each with one number for every orbital. */
export class OrbitalSums {
  private readonly values: Float64Array
  private readonly into: readonly View[]
  private readonly orbitals: number

  constructor(
    count: number,
    psi: ComplexView,
    private readonly occupations: readonly number[],
    private readonly engine: Engine,
  ) {
    this.orbitals = occupations.length
    const array = engine.array(boxOf(count, this.orbitals))
    const axes = psi.re.box.lo.map((_, axis) => (axis === 0 ? 0 : null))
    this.values = array.data as Float64Array
    this.into = Array.from({ length: count }, (_, n) => array.slice(0, n).arrange(axes))
  }

  /** The statement that adds a value at each point to one of the sums. */
  add(which: number, value: Expr): Statement {
    return this.into[which].add(value)
  }

  /** Builds the function that runs some kernels. */
  program(kernels: readonly Kernel[]): () => void {
    const program = this.engine.program(kernels)
    return () => program.run()
  }

  clear(): void {
    this.values.fill(0)
  }

  raise(which: number, orbital: number, by: number): void {
    this.values[which * this.orbitals + orbital] += by
  }

  at(which: number, orbital: number): number {
    return this.values[which * this.orbitals + orbital]
  }

  /** The meter of one sum as it stands, over the orbitals by their occupations. */
  meter(which: number): Meter<number> {
    const valueIn = (orbital: number): number => this.at(which, orbital)
    return overOrbitals(this.occupations, () => valueIn)
  }
}
