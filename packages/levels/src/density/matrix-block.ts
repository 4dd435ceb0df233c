/**
 * Density matrices of any size, stepped by the exponential of their Liouvillian.
 *
 * A long exponential costs little more than a short one. So where nothing acts between steps, the state moves on once in a
 * stride of many, and what is measured in between is a copy that has gone the rest of the way.
 */
import {
  boxOf,
  type Expr,
  expr,
  type Kernel,
  kernel,
  type Program,
  type Statement,
  sizeOf,
  type View,
} from '@psilux/kernels'
import { DensityEvolution, densityTurn, PackedMatrices, type QuantumOperator } from '@psilux/matter'
import type { BlockSettings, DensityBlock } from './block.ts'

/** No entry of a density matrix comes near this. */
const LARGEST_ENTRY = 1000

export class MatrixBlock implements DensityBlock {
  private readonly atoms: number
  private readonly state: View
  /** It steps a copy of the state. */
  private readonly evolution: DensityEvolution
  private readonly integral: PackedMatrices | undefined
  private readonly flows: readonly Float64Array[]
  private readonly load: Program
  private readonly commit: Program
  private readonly turnCopy: () => void
  /** The step that the copy shows, under a stride of several. The state then depends on the step alone. */
  private shown = -1

  constructor(
    private readonly settings: BlockSettings,
    private readonly stride: number,
  ) {
    const { context, dynamics, initial, shifts, powers, turns, keepsTrace } = settings
    const { engine, store, ledger } = context
    const [atoms, { size }] = [sizeOf(settings.box), initial[0]]
    const box = boxOf(atoms, size, size)
    const state = store.array('Re ρ + Im ρ', box, { limit: LARGEST_ENTRY })
    const packed = new PackedMatrices(state)
    for (let atom = 0; atom < atoms; atom++) packed.write(atom, initial[atom % initial.length])
    const [copy, integral] = [engine.array(box), powers.length > 0 ? engine.array(box) : undefined]
    const traces = engine.array(boxOf(atoms))
    const diagonal = copy.with({ strides: [size * size, size + 1], box: boxOf(atoms, size) })
    this.atoms = atoms
    this.state = state
    this.evolution = new DensityEvolution(dynamics, { matrices: copy, integral, shifts })
    this.integral = integral && new PackedMatrices(integral)
    this.flows = powers.map(({ name }) => ledger.store.numbers(name, atoms))
    this.load = engine.program([kernel(box, [copy.set(state), ...(integral ? [integral.set(0)] : [])])])
    // A step keeps the trace but for round-off, which would add up over millions of them.
    this.commit = engine.program(
      keepsTrace
        ? [
            kernel(diagonal.box, [traces.arrange([0, null]).sum(diagonal)]),
            kernel(box, [state.set(copy.times(expr(1).over(traces.arrange([0, null, null]))))]),
          ]
        : [kernel(box, [state.set(copy)])],
    )
    this.turnCopy = turns.length > 0 ? densityTurn(copy, turns, context) : () => undefined
  }

  advance(first: number, steps: number): void {
    const { stride, flows } = this
    for (let from = first - (first % stride); from + stride <= first + steps; from += stride) {
      this.evolveCopy(from, stride)
      this.commit.run()
      for (let power = 0; power < flows.length; power++) this.addFlow(power, flows[power])
    }
  }

  turn(): void {
    this.load.run()
    this.turnCopy()
    this.commit.run()
  }

  mean(operator: QuantumOperator, use: (mean: Expr) => Statement[]): Kernel[] {
    const { engine } = this.settings.context
    const [weights, means] = [engine.array(boxOf(1, operator.size, operator.size)), engine.array(boxOf(this.atoms))]
    new PackedMatrices(weights).write(0, operator)
    return [
      kernel(this.state.box, [means.arrange([0, null, null]).sum(this.state.times(weights.pin(0, 0)))]),
      kernel(means.box, use(means)),
    ]
  }

  show(count: number, isTurned: boolean): PackedMatrices {
    const { stride } = this
    if (this.shown !== count) this.evolveCopy(count - (count % stride), count % stride)
    if (isTurned) this.turnCopy()
    else if (stride > 1) this.shown = count
    return this.evolution.matrices
  }

  flow(power: number, count: number): ArrayLike<number> {
    const flows = this.flows[power].slice()
    this.show(count, false)
    this.addFlow(power, flows)
    return flows
  }

  private evolveCopy(from: number, steps: number): void {
    const { evolve, clock } = this.settings
    this.shown = -1
    this.load.run()
    if (steps > 0) evolve(this.evolution, from * clock.step, steps * clock.step)
  }

  private addFlow(power: number, flows: Float64Array): void {
    const { powers, shifts } = this.settings
    const { operator, ofShift } = powers[power]
    const integral = this.integral as PackedMatrices
    for (let atom = 0; atom < flows.length; atom++) {
      flows[atom] += integral.mean(atom, operator)
      if (shifts && ofShift) flows[atom] += shifts.energies[atom] * integral.mean(atom, ofShift)
    }
  }
}
