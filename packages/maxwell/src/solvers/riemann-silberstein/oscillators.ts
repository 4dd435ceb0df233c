/**
 * Drude and Lorentz poles by auxiliary equations, in units of ε₀, advanced in the same Taylor series as the fields:
 *
 *     ∂J/∂t + γJ = ωₚ²E − ω₀²P,   ∂P/∂t = J.
 */
import { AXIS_NAMES } from '@psilux/core'
import { type Box, type Expr, expr, ifLess, type Kernel, kernel, total, type View } from '@psilux/kernels'
import type { Pole } from '../../media/medium.ts'
import type { Nodes } from './nodes.ts'
import type { Stage, Staged } from './taylor.ts'

/** One pole along one direction, for one part of the field. */
interface Strand {
  readonly direction: number
  readonly part: number
  readonly share: View
  readonly field: Staged
  readonly current: Staged
  readonly polarisation: Staged | undefined
}

/** One pole of one material, on the box round it. */
export class Oscillators {
  readonly box: Box
  readonly strands: readonly Strand[]

  /** `shares` holds how much of the material each component sees. */
  constructor(
    name: string,
    private readonly pole: Pole,
    shares: readonly View[],
    nodes: Nodes,
  ) {
    const { box } = shares[0]
    this.box = box
    this.strands = nodes.fields[0].parts.flatMap((vector, part) =>
      vector.map((field, direction) => {
        const declare = (symbol: string): Staged =>
          nodes.local(`${part === 0 ? '' : 'Im '}${name} ${symbol}${AXIS_NAMES[direction]}`, box)
        const polarisation = pole.resonance > 0 ? declare('P') : undefined
        return { direction, part, share: shares[direction], field, current: declare('J'), polarisation }
      }),
    )
  }

  /** One stage. It also takes J, times `scale`, from the rate of E. */
  advance(stage: Stage, scale: number): Kernel {
    const { weight, resonance, damping } = this.pole
    const { duration } = stage
    return kernel(
      this.box,
      this.strands.flatMap(({ share, field, current, polarisation }) => {
        const j = current.input(stage)
        // The step goes into each factor first, since ω₀² alone may overflow single precision.
        const change = field
          .input(stage)
          .times(share)
          .times(weight * duration)
          .minus(j.times(damping * duration))
          .minus(polarisation?.input(stage).times(resonance ** 2 * duration) ?? 0)
        return [
          field.output(stage).add(j.times(-duration * scale)),
          current.output(stage).set(current.state.plus(change)),
          ...(polarisation ? [polarisation.advance(stage, j)] : []),
        ]
      }),
    )
  }

  /** Twice the energy per volume, over ε₀. */
  get energy(): Expr {
    const { weight, resonance } = this.pole
    return total(
      this.strands.map(({ share, current: { state: j }, polarisation }) => {
        const p = polarisation?.state.times(resonance) ?? expr(0)
        return j
          .times(j)
          .plus(p.times(p))
          .over(ifLess(0, share, share, 1).times(weight))
      }),
    )
  }
}
