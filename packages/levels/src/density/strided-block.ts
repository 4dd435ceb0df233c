/**
 * Density matrices on which nothing acts between steps. The state moves on once in a stride of
 * many steps. The stride ahead is worked out when it is first needed, and gives the means of sparse operators within it.
 */
import type { Program } from '@psilux/kernels'
import { DrivenStride, type QuantumOperator, StaticStride } from '@psilux/matter'
import type { BlockSettings } from './block.ts'
import { MatrixBlock } from './matrix-block.ts'

/** An operator with more entries than this in a row, on average, is read from a whole matrix. */
const SPARSE = 12

export class StridedBlock extends MatrixBlock {
  private readonly ahead: StaticStride | DrivenStride
  private readonly accept: Program
  /** Each power's integral up to the state's time. */
  private readonly sums: readonly { readonly operator: QuantumOperator; readonly values: Float64Array }[]
  /** The step from which that has been taken. The state depends on the step alone, so this holds after a rollback too. */
  private takenFrom = -1
  private stepsTaken = 0

  constructor(settings: BlockSettings, mostSteps: number) {
    super({ ...settings, powers: [] })
    const { dynamics, clock, context, powers, resolution } = settings
    const end = context.engine.array(this.state.box)
    const arrays = { start: this.state, end }
    this.ahead = dynamics.isStatic
      ? new StaticStride(dynamics, arrays, clock.step, mostSteps)
      : new DrivenStride(dynamics, arrays, clock.step, mostSteps, resolution)
    this.stride = this.ahead.steps
    this.accept = this.committing(end)
    this.sums = powers.map(({ name, operator }) => {
      this.ahead.follow(operator)
      return { operator, values: context.ledger.store.numbers(name, this.atoms) }
    })
  }

  override advance(first: number, steps: number): void {
    const { stride, ahead } = this
    for (let from = first - (first % stride); from + stride <= first + steps; from += stride) {
      this.take(from, stride)
      this.accept.run()
      this.takenFrom = -1
      for (const { operator, values } of this.sums) ahead.addMeans(values, operator, stride, true)
    }
  }

  override flow(power: number, count: number): ArrayLike<number> {
    const { operator, values } = this.sums[power]
    const [flows, steps] = [values.slice(), count % this.stride]
    if (steps === 0) return flows
    this.lookAhead(count - steps, steps)
    this.ahead.addMeans(flows, operator, steps, true)
    return flows
  }

  /** Writes each atom's mean of an operator after so many steps, unless the whole matrix is the better way to it. */
  writeMeans(operator: QuantumOperator, count: number, means: Float64Array): boolean {
    const steps = count % this.stride
    if (operator.sparse.re.length > SPARSE * operator.size) return false
    // The ledger looks at the ends of static strides only, and within the others, which are spared a second run in this way.
    const isNeeded = steps > 0 || this.ahead instanceof DrivenStride
    if (isNeeded && this.ahead.follow(operator)) this.takenFrom = -1
    if (steps === 0) return false
    this.lookAhead(count - steps, steps)
    this.ahead.addMeans(means.fill(0), operator, steps, false)
    return true
  }

  /** An amplitude need not be defined beyond the clock's time. If it fails there, the stride goes only as far as it must. */
  private lookAhead(from: number, steps: number): void {
    try {
      this.take(from, this.stride)
    } catch {
      this.take(from, steps)
    }
  }

  private take(from: number, steps: number): void {
    if (this.takenFrom === from && this.stepsTaken === steps) return
    this.takenFrom = -1
    this.ahead.run(from * this.settings.clock.step, steps)
    this.takenFrom = from
    this.stepsTaken = steps
  }
}
