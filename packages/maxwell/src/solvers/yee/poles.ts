/**
 * Drude and Lorentz poles by auxiliary equations, in units of ε₀:
 *
 *     ∂J/∂t + γJ = ωₚ²E − ω₀²P,   ∂P/∂t = J.
 *
 * J advances with H and P with E, so the scheme keeps its order, and the damping is integrated exactly. It is stable
 * while every root of ε(ω)ω² = c²k², at the lattice's largest k and without damping, is within the integrator's limit.
 */
import { DIRECTIONS } from '@psilux/core'
import { type Box, type Expr, expr, ifLess, type Kernel, kernel, type View } from '@psilux/kernels'
import type { Material, Pole } from '../../media/medium.ts'
import type { Component, Lattice } from './lattice.ts'

/** (1 − e⁻ˣ)/x */
export const meanDecay = (x: number): number => (x === 0 ? 1 : -Math.expm1(-x) / x)

/** The highest angular frequency of a wave in a material, where `vacuum` is that of the same wave in vacuum. */
export function fastestMode({ epsilon, poles }: Material, vacuum: number): number {
  const limit = typeof epsilon === 'number' ? epsilon : 1
  const excess = (square: number): number =>
    poles.reduce((sum, { weight, resonance }) => sum - weight / (square - resonance ** 2), limit - vacuum ** 2 / square)
  let lo = Math.max(0, ...poles.map(({ resonance }) => resonance ** 2))
  let hi = poles.reduce((sum, { weight }) => sum + weight, lo + vacuum ** 2)
  for (let n = 0; n < 60; n++) {
    if (excess((lo + hi) / 2) < 0) lo = (lo + hi) / 2
    else hi = (lo + hi) / 2
  }
  return Math.sqrt(hi)
}

/** One pole along one direction, for one part of the field. */
interface Strand {
  readonly direction: number
  readonly part: number
  readonly field: View
  readonly current: View
  readonly polarisation: View | undefined
}

/** One pole of one material, on the box round it. */
export class Oscillators {
  readonly box: Box
  readonly strands: readonly Strand[]

  constructor(
    name: string,
    private readonly pole: Pole,
    private readonly shares: readonly View[],
    e: readonly Component[],
    lattice: Lattice,
    lag: number,
  ) {
    this.box = shares[0].box
    const current = lattice.vector(`${name} J`, 'electric', 'V/(m s)', -lag, this.box)
    const polarisation =
      pole.resonance > 0 ? lattice.vector(`${name} P`, 'electric', 'electric field', 0, this.box) : undefined
    this.strands = lattice.parts.flatMap((part) =>
      DIRECTIONS.map((direction) => ({
        direction,
        part,
        field: e[direction].parts[part],
        current: current[direction].parts[part],
        polarisation: polarisation?.[direction].parts[part],
      })),
    )
  }

  /** Advances J for a time. */
  accelerate(duration: number): Kernel {
    return kernel(
      this.box,
      this.strands.map((strand) => strand.current.set(this.currentAfter(strand, duration))),
    )
  }

  /** Advances P for a time, and takes its change, times `scale`, from the field's array. */
  displace(duration: number, scale: number): Kernel {
    return kernel(
      this.box,
      this.strands.flatMap(({ field, current, polarisation }) => [
        field.add(current.times(-duration * scale)),
        ...(polarisation ? [polarisation.add(current.times(duration))] : []),
      ]),
    )
  }

  /** Twice the energy per volume, over ε₀. `straddle` is the time between J before and after the clock's. */
  energy(strand: Strand, straddle: number): Expr {
    const { weight, resonance } = this.pole
    const { current, polarisation = expr(0), direction } = strand
    const sum = current
      .times(this.currentAfter(strand, straddle))
      .plus(polarisation.times(polarisation).times(resonance ** 2))
    const share = this.shares[direction]
    return sum.over(ifLess(0, share, share, 1).times(weight))
  }

  private currentAfter({ direction, field, current, polarisation }: Strand, duration: number): Expr {
    const { weight, resonance, damping } = this.pole
    const gain = duration * meanDecay(damping * duration)
    const push = field.times(this.shares[direction]).times(weight * gain)
    return current
      .times(Math.exp(-damping * duration))
      .plus(polarisation ? push.minus(polarisation.times(resonance * (resonance * gain))) : push)
  }
}
