/**
 * Anderson mixing (Anderson 1965), which finds the x at which a residual r(x) vanishes. With the changes ΔX and ΔR
 * between the last few iterates as columns,
 *
 *     γ minimises ‖r − ΔR γ‖,   x ← x + αr − (ΔX + αΔR)γ.
 *
 * The weights γ are real, so r need not be analytic: a complex unknown is two real arrays.
 */
import { boxOf, type Engine, type Expr, kernel, type Program, total, type View } from '@psilux/kernels'
import { type Shape, Stack } from './stack.ts'

/** A fixed-point problem on a box. */
export interface FixedPoint extends Shape {
  /** The arrays that make up x. Mixing overwrites them. */
  readonly unknowns: readonly View[]
  /** For each, its part of r: the map's output less its input, perhaps preconditioned. */
  readonly residuals: readonly Expr[]
  /** How many changes are kept. Each costs two copies of x. */
  readonly history: number
  /** α, the share of the residual that is added. */
  readonly mixing: number
}

/** A change is left out if the newer ones account for all but this share of its square. */
const DEPENDENT = 1e-12

export class AndersonMixer {
  private readonly history: number
  private readonly stacks: readonly Stack[]
  private readonly programs: Readonly<Record<'measure' | 'record' | 'project' | 'correct', Program>>
  private readonly square: View
  /** By slot: the products of its ΔR with the newest ΔR and with r, and its weight. */
  private readonly overlaps: View
  private readonly projections: View
  private readonly weights: View
  private readonly gram: Float64Array
  private readonly factor: Float64Array
  private readonly kept: Int32Array
  private iterates = 0

  constructor(engine: Engine, { box, layout, unknowns, residuals, history, mixing }: FixedPoint) {
    const line = (): View => engine.array(boxOf(history))
    this.history = history
    this.square = engine.scalar()
    ;[this.overlaps, this.projections, this.weights] = [line(), line(), line()]
    this.gram = new Float64Array(history * history)
    this.factor = new Float64Array(history * (history + 1))
    this.kept = new Int32Array(history)
    const parts = unknowns.map((x, n) => ({
      x,
      r: residuals[n],
      lastResidual: engine.array(box, layout),
      lastTrial: engine.array(box, layout),
      residualChanges: new Stack(engine, { box, layout }, history),
      trialChanges: new Stack(engine, { box, layout }, history),
    }))
    this.stacks = parts.flatMap(({ residualChanges, trialChanges }) => [residualChanges, trialChanges])
    const program = (...statements: Parameters<typeof kernel>[1]): Program => engine.program([kernel(box, statements)])
    this.programs = {
      measure: program(this.square.sum(total(parts.map(({ r }) => r.times(r))))),
      record: program(
        ...parts.flatMap(({ x, r, lastResidual, lastTrial, residualChanges, trialChanges }) => {
          const trial = x.plus(r.times(mixing))
          return [
            residualChanges.entry.set(r.minus(lastResidual)),
            trialChanges.entry.set(trial.minus(lastTrial)),
            lastResidual.set(r),
            lastTrial.set(trial),
            x.set(trial),
          ]
        }),
      ),
      project: program(
        this.overlaps.sweep(0).sum(total(parts.map(({ residualChanges: { each, entry } }) => each.times(entry)))),
        this.projections.sweep(0).sum(total(parts.map((part) => part.residualChanges.each.times(part.lastResidual)))),
      ),
      correct: program(
        ...parts.map(({ x, trialChanges }) => x.set(x.minus(trialChanges.each.times(this.weights.sweep(0))))),
      ),
    }
  }

  /** Forgets all iterates, before a new problem. */
  reset(): void {
    this.iterates = 0
  }

  /** The root of the plain sum of r². */
  residual(): number {
    this.programs.measure.run()
    return Math.sqrt(this.square.data[0])
  }

  /** Replaces x, whose residual must be up to date, by the next iterate. */
  mix(): void {
    const { programs, history, gram } = this
    programs.record.run()
    const count = Math.min(this.iterates++, history)
    if (count === 0) return
    const newest = (this.iterates - 2) % history
    for (const stack of this.stacks) stack.save(newest)
    programs.project.run(count)
    for (let slot = 0; slot < count; slot++)
      gram[slot * history + newest] = gram[newest * history + slot] = this.overlaps.data[slot]
    this.fit(newest, count)
    programs.correct.run(count)
  }

  /** The normal equations by Cholesky's factors, newest change first. The right side is the factor's last row. */
  private fit(newest: number, count: number): void {
    const { history, gram, factor, kept } = this
    const weights = this.weights.data
    const right = history * history
    let rank = 0
    for (let age = 0; age < count; age++) {
      const slot = (newest - age + history) % history
      const row = rank * history
      let pivot = gram[slot * history + slot]
      let projection = this.projections.data[slot]
      for (let j = 0; j < rank; j++) {
        let sum = gram[slot * history + kept[j]]
        for (let k = 0; k < j; k++) sum -= factor[row + k] * factor[j * history + k]
        factor[row + j] = sum / factor[j * history + j]
        pivot -= factor[row + j] ** 2
        projection -= factor[row + j] * factor[right + j]
      }
      if (!(pivot > DEPENDENT * gram[slot * history + slot])) continue
      factor[row + rank] = Math.sqrt(pivot)
      factor[right + rank] = projection / factor[row + rank]
      kept[rank++] = slot
    }
    weights.fill(0)
    for (let j = rank - 1; j >= 0; j--) {
      let sum = factor[right + j]
      for (let k = j + 1; k < rank; k++) sum -= factor[k * history + j] * weights[kept[k]]
      weights[kept[j]] = sum / factor[j * history + j]
    }
  }
}
