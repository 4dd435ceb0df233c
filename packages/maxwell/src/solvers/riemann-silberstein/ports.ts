import type { FieldPort } from '@psilux/core'
import { type Box, type Kernel, kernel, type View } from '@psilux/kernels'
import { refuse } from '../../refuse.ts'
import type { Nodes } from './nodes.ts'
import { LAST, type Stage } from './taylor.ts'

interface Port extends FieldPort {
  readonly direction: number
  readonly box: Box
}

/** The ports of a solver. Their potential −∫E dt is part of the Taylor series. They may reach beyond the walls. */
export class Ports {
  private readonly ports: Port[] = []

  constructor(private readonly nodes: Nodes) {}

  open(direction: number, box: Box): FieldPort {
    const { context, solver } = this.nodes
    if (solver.bloch)
      refuse(
        'Fields between Bloch walls are complex, so matter cannot be coupled to them.',
        'Use periodic walls.',
        'unsupported',
      )
    const potential = context.store.array(`potential at port ${this.ports.length}`, box)
    const [current, potentialSum] = [context.engine.array(box), context.engine.array(box)]
    const port = { direction, box, potential, current, potentialSum }
    this.ports.push(port)
    return port
  }

  /** The stage before the last gives the mean potential over the step, and the last its change. */
  exchange(stage: Stage): Kernel[] {
    const { nodes } = this
    const [electric] = nodes.fields
    return this.ports.flatMap(({ direction, box, current, potential, potentialSum }) => {
      const fall = (target: View): Kernel[] =>
        nodes.gather(box, electric.symmetries[direction], [electric.parts[0][direction].input(stage)], 0, (e) =>
          target.add(e.times(-stage.duration)),
        )
      return [
        ...nodes.drive(electric, stage, [{ direction, box, density: current }], 1),
        ...(stage.index === LAST - 1 ? [kernel(box, [potentialSum.add(potential)]), ...fall(potentialSum)] : []),
        ...(stage.index === LAST ? fall(potential) : []),
      ]
    })
  }
}
