import type { FieldPort } from '@psilux/core'
import { type Box, type Kernel, kernel, type View } from '@psilux/kernels'
import { addPort, type Port } from '../port.ts'
import type { Nodes } from './nodes.ts'
import { LAST, type Stage } from './taylor.ts'

/** The ports of a solver. Their potential −∫E dt is part of the Taylor series. They may reach beyond the walls. */
export class Ports {
  readonly all: Port[] = []

  constructor(private readonly nodes: Nodes) {}

  open(direction: number, box: Box, used?: readonly Box[]): FieldPort {
    return addPort(this.all, this.nodes, direction, box, used)
  }

  /** The stage before the last gives the mean potential over the step, and the last its change. */
  exchange(stage: Stage): Kernel[] {
    const { nodes } = this
    const [electric] = nodes.fields
    return this.all.flatMap(({ direction, box, current, potential, potentialSum }) => {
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
