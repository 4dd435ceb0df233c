/** The current of a step: Δd = Δt (qħ/m) Im ∫ψ̄*∂ψ̄ over the boxes' cores, where ψ̄ is the mean of the step's two ends. */
import type { MatterLinks, PluginContext } from '@psilux/core'
import { kernel } from '@psilux/kernels'
import { dot } from '@psilux/numerics'
import type { Rule } from './decomposition/strip.ts'
import { type Table, transposed } from './decomposition/tensor.ts'
import { alongSides } from './relaxation/along-sides.ts'
import type { Relaxation } from './relaxation/relaxation.ts'

/** ∫vw or ∫vw′ of a strip's functions. */
function integrals({ weights, values, slopes }: Rule, isDerived: boolean): Table {
  const columns = transposed(isDerived ? slopes : values)
  return transposed(values).map((row) => {
    const weighted = row.map((value, point) => value * weights[point])
    return columns.map((column) => dot(weighted, column))
  })
}

/** Builds the function that adds the current of the step just taken to the links. */
export function depositing(
  relaxation: Relaxation,
  links: readonly MatterLinks[],
  { engine, units }: PluginContext,
): () => void {
  const { problem, sweep, clock, allocate } = relaxation
  const { charge, mass } = problem.settings
  const { box } = sweep.mean.parts[0]
  const [flow, norm] = [engine.scalar(), engine.scalar()]
  const program = engine.program(
    problem.directions.flatMap((direction, along) => {
      const tables = problem.decomposition.strips.map((strips, a) =>
        strips.map((strip) => integrals(strip.rule(strip.core), a === along)),
      )
      const { kernels, result } = alongSides(sweep.mean, tables, engine, allocate)
      const { dipoleChange } = links.find((link) => link.direction === direction) as MatterLinks
      return [
        ...kernels,
        kernel(box, [flow.sum(sweep.mean.conjugate().times(result).im)]),
        kernel(dipoleChange.box, [dipoleChange.add(flow.times(norm).times((clock.step * charge * units.hbar) / mass))]),
      ]
    }),
  )
  return () => {
    norm.data[0] = relaxation.scale ** 2
    program.run()
  }
}
