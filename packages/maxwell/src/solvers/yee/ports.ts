import type { FieldPort } from '@psilux/core'
import { type Box, type Kernel, kernel, type View } from '@psilux/kernels'
import { addPort, type Port } from '../port.ts'
import type { Component, Deposit, Lattice } from './lattice.ts'

/** The ports of a solver. Their potential −∫E dt advances while E stands still, as H does. */
export class Ports {
  readonly all: Port[] = []
  /** Matter that may step within the solver's program, and its kernels once it has been asked for them. */
  private embedded: { readonly ports: readonly FieldPort[]; kernels(): readonly Kernel[] | undefined } | undefined

  constructor(
    private readonly lattice: Lattice,
    private readonly e: readonly Component[],
  ) {}

  open(direction: number, box: Box, used?: readonly Box[]): FieldPort {
    return addPort(this.all, this.lattice, direction, box, used)
  }

  embed(ports: readonly FieldPort[], step: (electric: readonly View[]) => readonly Kernel[] | undefined): void {
    let answer: { readonly kernels: readonly Kernel[] | undefined } | undefined
    const kernels = (): readonly Kernel[] | undefined => {
      answer ??= { kernels: step(this.e.map(({ parts }) => parts[0])) }
      return answer.kernels
    }
    this.embedded = { ports, kernels }
  }

  deposits(): Deposit[] {
    return this.all.flatMap(({ direction, box, current }) => this.lattice.fold('electric', direction, box, current))
  }

  /** Advances the potentials for a time, and adds them with a weight to their sums. Embedded matter steps along with those sums. */
  advance(duration: number, weight: number): Kernel[] {
    const matter = this.embedded?.kernels()
    const isEmbedded = ({ current }: Port): boolean =>
      matter !== undefined && this.embedded?.ports.some((port) => port.current.data === current.data) === true
    const potentials = this.all
      .filter((port) => !isEmbedded(port))
      .map(({ direction, box, potential, potentialSum }) => {
        const next = potential.minus(this.e[direction].parts[0].times(duration))
        return kernel(box, [potential.set(next), ...(weight === 0 ? [] : [potentialSum.add(next.times(weight))])])
      })
    return [...potentials, ...((weight !== 0 && matter) || [])]
  }
}
