import type { FieldPort } from '@psilux/core'
import { type Box, type Kernel, kernel } from '@psilux/kernels'
import { addPort, type Port } from '../port.ts'
import type { Component, Deposit, Lattice } from './lattice.ts'

/** The ports of a solver. Their potential −∫E dt advances while E stands still, as H does. */
export class Ports {
  readonly all: Port[] = []

  constructor(
    private readonly lattice: Lattice,
    private readonly e: readonly Component[],
  ) {}

  open(direction: number, box: Box, used?: readonly Box[]): FieldPort {
    return addPort(this.all, this.lattice, direction, box, used)
  }

  deposits(): Deposit[] {
    return this.all.flatMap(({ direction, box, current }) => this.lattice.fold('electric', direction, box, current))
  }

  /** Advances the potentials for a time, and adds them with a weight to their sums. */
  advance(duration: number, weight: number): Kernel[] {
    return this.all.map(({ direction, box, potential, potentialSum }) => {
      const next = potential.minus(this.e[direction].parts[0].times(duration))
      return kernel(box, [potential.set(next), ...(weight === 0 ? [] : [potentialSum.add(next.times(weight))])])
    })
  }
}
