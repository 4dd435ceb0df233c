import type { FieldPort, PluginContext } from '@psilux/core'
import { refuse } from '@psilux/core'
import type { Box } from '@psilux/kernels'
import type { FieldSolver } from './field-solver.ts'

/** A port as its solver keeps it. */
export interface Port extends FieldPort {
  readonly direction: number
  readonly box: Box
}

/** Allocates a port, and adds it to a solver's list. */
export function addPort(
  ports: Port[],
  { solver, context }: { readonly solver: FieldSolver; readonly context: PluginContext },
  direction: number,
  box: Box,
): Port {
  if (solver.bloch) {
    refuse(
      'Fields between Bloch walls are complex, so matter cannot be coupled to them.',
      'Use periodic walls.',
      'unsupported',
    )
  }
  const { engine, store } = context
  const potential = store.array(`potential at port ${ports.length}`, box)
  const port = { direction, box, potential, current: engine.array(box), potentialSum: engine.array(box) }
  ports.push(port)
  return port
}
