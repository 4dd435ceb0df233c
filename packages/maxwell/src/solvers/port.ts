import type { FieldPort, PluginContext } from '@psilux/core'
import { refuse } from '@psilux/core'
import { type Box, disjointHulls, type View } from '@psilux/kernels'
import type { FieldSolver } from './field-solver.ts'

/** A port, or one of its separate parts, as its solver keeps it. */
export interface Port extends FieldPort {
  readonly name: string
  readonly direction: number
  readonly box: Box
}

/** Each part takes kernels of its own, so a port is not cut round more places than this, nor at narrower gaps. */
const [MOST_PARTS, LEAST_GAP] = [128, 4]

/** Allocates a port, and adds its parts to a solver's list. */
export function addPort(
  ports: Port[],
  { solver, context }: { readonly solver: FieldSolver; readonly context: PluginContext },
  direction: number,
  box: Box,
  used: readonly Box[] = [box],
): FieldPort {
  if (solver.bloch) {
    refuse(
      'Fields between Bloch walls are complex, so matter cannot be coupled to them.',
      'Use periodic walls.',
      'unsupported',
    )
  }
  solver.hasMatter = true
  const { engine, store } = context
  const name = `potential at port ${new Set(ports.map((port) => port.name)).size}`
  const [potential, current, potentialSum] = [store.array(name, box), engine.array(box), engine.array(box)]
  for (const part of used.length > MOST_PARTS ? [box] : disjointHulls(used, LEAST_GAP)) {
    const on = (view: View): View => view.with({ box: part })
    ports.push({
      name,
      direction,
      box: part,
      potential: on(potential),
      current: on(current),
      potentialSum: on(potentialSum),
    })
  }
  return { potential, current, potentialSum }
}
