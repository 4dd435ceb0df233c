/**
 * A sum over a grid takes in its terms in a fixed order, which tiles would change. If nothing in a program reads it, each
 * repeat need only record the sum along every row, and the rows are added up once the tiles are done.
 */
import { type Box, loopedAxes, sizeOf, withRange } from './box.ts'
import { scatters } from './indexed.ts'
import { type Kernel, kernel } from './kernel.ts'
import type { Memory } from './memory.ts'
import { DEPTHS } from './planning/plan.ts'
import { isGrid, isSmall, sweptAxes } from './planning/sweeps.ts'
import type { Program } from './program.ts'
import { Recorder } from './recording.ts'
import { viewsOf } from './rewrite.ts'
import type { Statement, View } from './view.ts'

/** What is needed of an engine. */
interface Builder {
  array(box: Box): View
  program(kernels: readonly Kernel[]): Program
}

/** The axis of a kernel's rows, if a statement sums along them and across them. */
function rowAxisOf({ box, isProduct }: Kernel, statement: Statement): number | undefined {
  const { kind, target } = statement
  const looped = loopedAxes(box)
  const summed = looped.filter((axis) => target.ignores(axis - box.lo.length))
  const isPlain = isGrid(box) && !isProduct && kind !== 'set' && !scatters(statement) && !target.layout.repeatStride
  return isPlain && summed.length > 1 && summed.at(-1) === looped.at(-1) ? summed.at(-1) : undefined
}

/** The same kernels, but for their large sums, which are finished at the end of each run of their program. */
export function withRowSums(engine: Builder, kernels: readonly Kernel[]): readonly Kernel[] {
  const uses = kernels
    .filter(({ box }) => sizeOf(box) > 0)
    .flatMap((one) => one.statements.map((statement) => ({ one, statement })))
  const read = new Set(viewsOf(uses.map(({ statement }) => statement.value)).map(({ memory }) => memory))
  const targetsOf = (some: typeof uses): Set<Memory> => new Set(some.map(({ statement }) => statement.target.memory))
  const otherwise = targetsOf(uses.filter(({ one, statement }) => rowAxisOf(one, statement) === undefined))
  const large = [...targetsOf(uses.filter(({ one }) => !isSmall(one.box)))]
  const deferred = new Set(large.filter((memory) => !read.has(memory) && !otherwise.has(memory)))
  if (deferred.size === 0 || sweptAxes(kernels).length === 0) return kernels

  const finishing: ((row: number) => Kernel)[] = []
  const fold = (filled: number): void => {
    for (let row = 0; row < filled; row++) finish[row].run()
  }
  const recorder = new Recorder(DEPTHS[0], fold, (box) => engine.array(box), true)
  const changed = kernels.map((one) => {
    const statements = one.statements.map((statement): Statement => {
      const { kind, target, value } = statement
      if (sizeOf(one.box) === 0 || !deferred.has(target.memory)) return statement
      const axis = rowAxisOf(one, statement) as number
      const rowStarts = withRange(one.box, axis, one.box.lo[axis], one.box.lo[axis] + 1)
      const { next, rows } = recorder.array(rowStarts)
      recorder.results.push(target)
      finishing.push((row) => kernel(rowStarts, [{ kind, target, value: rows.slice(0, row) }]))
      return next.pin(axis, one.box.lo[axis]).sum(value)
    })
    return { ...one, statements }
  })
  const finish = Array.from({ length: DEPTHS[0] }, (_, row) => engine.program(finishing.map((on) => on(row))))
  return changed
}
