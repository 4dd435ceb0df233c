/**
 * Density matrices of any size, stepped by series in their Liouvillian. Steps and turns act on a copy, so that the state can also
 * be shown at a time or in a field that it has not reached.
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

/** A copy of the state, on which steps and turns act. */
interface Copy {
  readonly evolution: DensityEvolution
  /** Its integral over time since it was loaded, if the ledger needs that. */
  readonly integral: PackedMatrices | undefined
  readonly load: Program
  readonly commit: Program
  turn(): void
}

export class MatrixBlock implements DensityBlock {
  /** The state moves on once in so many steps. */
  stride = 1
  protected readonly atoms: number
  protected readonly state: View
  private readonly packed: PackedMatrices
  private readonly flows: readonly Float64Array[]
  private built: Copy | undefined
  /** The step that the copy shows, under a stride of several. The state then depends on the step alone. */
  private shown = -1

  constructor(protected readonly settings: BlockSettings) {
    const { context, initial, powers } = settings
    const [atoms, { size }] = [sizeOf(settings.box), initial[0]]
    this.atoms = atoms
    this.state = context.store.array('Re ρ + Im ρ', boxOf(atoms, size, size), { limit: LARGEST_ENTRY })
    this.packed = new PackedMatrices(this.state)
    for (let atom = 0; atom < atoms; atom++) this.packed.write(atom, initial[atom % initial.length])
    this.flows = powers.map(({ name }) => context.ledger.store.numbers(name, atoms))
  }

  /** Makes an array the state. A step keeps the trace but for round-off, which would add up over millions of them. */
  protected committing(array: View): Program {
    const { engine } = this.settings.context
    const { state, atoms } = this
    const { size } = this.packed
    if (!this.settings.keepsTrace) return engine.program([kernel(state.box, [state.set(array)])])
    const traces = engine.array(boxOf(atoms))
    const diagonal = array.with({ strides: [size * size, size + 1], box: boxOf(atoms, size) })
    return engine.program([
      kernel(diagonal.box, [traces.arrange([0, null]).sum(diagonal)]),
      kernel(state.box, [state.set(array.times(expr(1).over(traces.arrange([0, null, null]))))]),
    ])
  }

  private get copy(): Copy {
    if (this.built) return this.built
    const { context, dynamics, shifts, powers, turns, resolution } = this.settings
    const { engine } = context
    const { box } = this.state
    const [matrices, integral] = [engine.array(box), powers.length > 0 ? engine.array(box) : undefined]
    this.built = {
      evolution: new DensityEvolution(dynamics, { matrices, integral, shifts, resolution }),
      integral: integral && new PackedMatrices(integral),
      load: engine.program([kernel(box, [matrices.set(this.state), ...(integral ? [integral.set(0)] : [])])]),
      commit: this.committing(matrices),
      turn: turns.length > 0 ? densityTurn(matrices, turns, context) : () => undefined,
    }
    return this.built
  }

  advance(first: number, steps: number): void {
    const { flows } = this
    for (let count = first; count < first + steps; count++) {
      this.evolveCopy(count, 1)
      this.copy.commit.run()
      for (let power = 0; power < flows.length; power++) this.addFlow(power, flows[power])
    }
  }

  turn(): void {
    const { powers, turns } = this.settings
    for (let power = 0; power < powers.length; power++) {
      const { ofDipoles } = powers[power]
      for (let axis = 0; axis < ofDipoles.length; axis++)
        for (let atom = 0; atom < this.atoms; atom++)
          this.flows[power][atom] += turns[axis].change.data[atom] * this.packed.mean(atom, ofDipoles[axis])
    }
    this.copy.load.run()
    this.copy.turn()
    this.copy.commit.run()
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
    if (!isTurned && count % stride === 0) return this.packed
    if (this.shown !== count) this.evolveCopy(count - (count % stride), count % stride)
    if (isTurned) this.copy.turn()
    else if (stride > 1) this.shown = count
    return this.copy.evolution.matrices
  }

  flow(power: number, _count: number): ArrayLike<number> {
    return this.flows[power]
  }

  private evolveCopy(from: number, steps: number): void {
    const { evolve, clock } = this.settings
    this.shown = -1
    this.copy.load.run()
    if (steps > 0) evolve(this.copy.evolution, from * clock.step, steps * clock.step)
  }

  private addFlow(power: number, flows: Float64Array): void {
    const { powers, shifts } = this.settings
    const { operator, ofShift } = powers[power]
    const integral = this.copy.integral as PackedMatrices
    for (let atom = 0; atom < flows.length; atom++) {
      flows[atom] += integral.mean(atom, operator)
      if (shifts && ofShift) flows[atom] += shifts.energies[atom] * integral.mean(atom, ofShift)
    }
  }
}
