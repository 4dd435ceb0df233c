/**
 * Anderson mixing (Anderson 1965), which finds the x at which a residual r(x) vanishes. With the changes ΔX and ΔR
 * between the last few iterates as columns,
 *
 *     γ minimises ‖r − ΔR γ‖,   x ← x + αr − (ΔX + αΔR)γ.
 *
 * For a linear r it is GMRES (Walker and Ni 2011). A complex unknown is two real arrays. The weights γ are real, so that
 * r need not be analytic; if it is, iΔR is a change too, and the weights are complex.
 */
import {
  type ArrayOptions,
  type Box,
  boxOf,
  type Engine,
  type Expr,
  kernel,
  type Program,
  type Statement,
  total,
  type View,
} from '@psilux/kernels'
import { Stack } from './stack.ts'

/** A fixed-point problem on a box. */
export interface FixedPoint {
  /** The cells that hold x. */
  readonly box: Box
  /** How the mixer's own arrays are laid out. */
  readonly layout?: ArrayOptions
  /** The arrays that make up x. Mixing overwrites them. */
  readonly unknowns: readonly View[]
  /** For each, its part of r: the map's output less its input, perhaps preconditioned. */
  readonly residuals: readonly Expr[]
  /** How many changes are kept. Each costs two copies of x. With none, the mixing is linear. */
  readonly history: number
  /** α, the share of the residual that is added. */
  readonly mixing: number
  /** Whether the unknowns are real and imaginary parts in turn, and r is analytic in x. It then takes fewer iterates. */
  readonly isAnalytic?: boolean
}

/** A change is left out if the newer ones account for all but this share of its square. */
const DEPENDENT = 1e-12

/** Speeds up a fixed-point iteration on an engine's arrays, by Anderson's method. Mixing allocates nothing. */
export class AndersonMixer {
  private readonly history: number
  /** The columns that each change gives: ΔR, and iΔR if r is analytic. */
  private readonly width: number
  private readonly stacks: readonly Stack[]
  private readonly programs: Readonly<Record<'measure' | 'record' | 'project' | 'correct', Program>>
  private readonly square: View
  /** By column: its products with the newest ΔR and with r, and its weight. */
  private readonly overlaps: View
  private readonly projections: View
  private readonly weights: View
  /** The products of all columns, and the rows of their Cholesky factor. */
  private readonly gram: readonly Float64Array[]
  private readonly factor: readonly Float64Array[]
  private readonly projected: Float64Array
  private readonly kept: Int32Array
  private iterates = 0

  /** Allocates the history. */
  constructor(engine: Engine, { box, layout, unknowns, residuals, history, mixing, isAnalytic }: FixedPoint) {
    const slots = Math.max(1, history)
    this.history = history
    this.width = isAnalytic ? 2 : 1
    const length = this.width * slots
    this.square = engine.scalar()
    ;[this.overlaps, this.projections, this.weights] = [0, 1, 2].map(() => engine.array(boxOf(slots, this.width)))
    ;[this.gram, this.factor] = [0, 1].map(() => Array.from({ length }, () => new Float64Array(length)))
    this.projected = new Float64Array(length)
    this.kept = new Int32Array(length)
    const parts = unknowns.map((x, n) => ({
      x,
      r: residuals[n],
      lastResidual: engine.array(box, layout),
      lastTrial: engine.array(box, layout),
      residualChanges: new Stack(engine, { box, layout }, slots),
      trialChanges: new Stack(engine, { box, layout }, slots),
    }))
    /** The columns of the change whose number is the program's repeat, each with all its parts. */
    const columnsOf = (changes: 'residualChanges' | 'trialChanges'): Expr[][] => {
      const own = parts.map((part) => part[changes].each)
      return isAnalytic ? [own, own.map((_, n) => (n % 2 === 0 ? own[n + 1].negate() : own[n - 1]))] : [own]
    }
    const project = (into: View, other: readonly View[]): Statement[] =>
      columnsOf('residualChanges').map((column, c) =>
        into
          .slice(1, c)
          .sweep(0)
          .sum(total(column.map((part, n) => part.times(other[n])))),
      )
    const correction = (n: number): Expr =>
      total(columnsOf('trialChanges').map((column, c) => column[n].times(this.weights.slice(1, c).sweep(0))))
    const program = (...statements: Statement[]): Program => engine.program([kernel(box, statements)])
    this.stacks = parts.flatMap(({ residualChanges, trialChanges }) => [residualChanges, trialChanges])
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
        ...project(
          this.overlaps,
          parts.map((part) => part.residualChanges.entry),
        ),
        ...project(
          this.projections,
          parts.map((part) => part.lastResidual),
        ),
      ),
      correct: program(...parts.map(({ x }, n) => x.set(x.minus(correction(n))))),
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
    const { programs, history, gram, width } = this
    programs.record.run()
    const count = Math.min(this.iterates++, history)
    if (count === 0) return
    const slot = (this.iterates - 2) % history
    for (const stack of this.stacks) stack.save(slot)
    programs.project.run(count)
    const overlaps = this.overlaps.data
    const newest = width * slot
    for (let column = 0; column < width * count; column++) {
      gram[column][newest] = gram[newest][column] = overlaps[column]
      // ⟨a, ib⟩ = −⟨ia, b⟩ and ⟨ia, ib⟩ = ⟨a, b⟩.
      if (width === 2)
        gram[column][newest + 1] = gram[newest + 1][column] =
          column % 2 === 0 ? -overlaps[column + 1] : overlaps[column - 1]
    }
    this.fit(newest + width - 1, width * count)
    programs.correct.run(count)
  }

  /** Solves the normal equations by Cholesky's factors, with the newest column first. */
  private fit(newest: number, count: number): void {
    const { gram, factor, projected, kept } = this
    const weights = this.weights.data
    let rank = 0
    for (let age = 0; age < count; age++) {
      const column = (newest - age + count) % count
      const row = factor[rank]
      let pivot = gram[column][column]
      let projection = this.projections.data[column]
      for (let j = 0; j < rank; j++) {
        let sum = gram[column][kept[j]]
        for (let k = 0; k < j; k++) sum -= row[k] * factor[j][k]
        row[j] = sum / factor[j][j]
        pivot -= row[j] ** 2
        projection -= row[j] * projected[j]
      }
      if (!(pivot > DEPENDENT * gram[column][column])) continue
      row[rank] = Math.sqrt(pivot)
      projected[rank] = projection / row[rank]
      kept[rank++] = column
    }
    weights.fill(0)
    for (let j = rank - 1; j >= 0; j--) {
      let sum = projected[j]
      for (let k = j + 1; k < rank; k++) sum -= factor[k][j] * weights[kept[k]]
      weights[kept[j]] = sum / factor[j][j]
    }
  }
}
