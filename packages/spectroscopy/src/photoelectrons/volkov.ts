/**
 * Free motion in a uniform field (Volkov 1935), with the grid's own kinetic energy T along each axis. Between two times
 * a plane wave gains the factor exp(−iΦ), with Φ(k) = ∫T(k − qA(t)/ħ) dt/ħ.
 *
 * T is a sum of cosines or a square, so Φ follows for all k from a few integrals of A alone. Those are taken by Gauss's
 * rule with two nodes to a step, which is of fourth order.
 */
import { type Axis, refuse } from '@psilux/core'
import { type Box, Complex, type Expr, floor, type Kernel, kernel, total, type View } from '@psilux/kernels'
import { gaussLegendre } from '@psilux/numerics'
import type { Emitter } from './emitter.ts'
import { edgeOf, lineOf, phaseLine, productOf } from './lines.ts'

const GAUSS = gaussLegendre(2)

/** A factor on each plane wave, once some kernels have run. */
export interface Factor {
  readonly before: readonly Kernel[]
  readonly value: Complex
}

export class Volkov {
  private readonly weights: readonly number[] | undefined
  /** By axis, with β = qAΔ/ħ: ∫cos rβ and ∫sin rβ for each hop r, or else the duration and the mean and spread of β. */
  private readonly integrals: readonly (readonly View[])[]
  private readonly sums: Float64Array

  constructor(private readonly emitter: Emitter) {
    const { kinetic } = emitter.motion
    this.weights = kinetic.weights
    if (!kinetic.weights && Math.abs(kinetic.symbol(2) - 4) > 1e-12)
      refuse(`Free motion under the ${kinetic.summary} is not known.`, 'Use stencil() or spectral().', 'unsupported')
    this.sums = new Float64Array(kinetic.weights ? 2 * kinetic.weights.length : 3)
    this.integrals = emitter.axes.map(() => Array.from(this.sums, () => emitter.context.engine.scalar()))
  }

  /** Makes the factors those of so many steps, which end at a time. */
  span(steps: number, until: number): void {
    const { emitter, weights, sums } = this
    const { step, axes, laser } = emitter
    for (let n = 0; n < axes.length; n++) {
      const scale = axes[n].spacing / emitter.context.units.hbar
      sums.fill(0)
      for (let back = steps; back > 0; back--) {
        for (const { node, weight } of GAUSS) {
          const shift = scale * laser.momentum(axes[n].direction, until - (back - node) * step)
          for (let r = 0; r < (weights?.length ?? 0); r++) {
            sums[2 * r] += weight * step * Math.cos(r * shift)
            sums[2 * r + 1] += weight * step * Math.sin(r * shift)
          }
          if (!weights) for (let power = 0; power < 3; power++) sums[power] += weight * step * shift ** power
        }
      }
      if (!weights && steps > 0) {
        sums[1] /= sums[0]
        sums[2] -= sums[0] * sums[1] ** 2
      }
      for (let term = 0; term < sums.length; term++) this.integrals[n][term].data[0] = sums[term]
    }
  }

  /** exp(−iΦ) on a box of modes, given kΔ at each index along an axis. */
  factor(box: Box, phasePerCell: (axis: Axis, index: number) => number): Factor {
    const { axes, motion, context } = this.emitter
    const parts = axes.map((axis, n) => {
      const line = (of: (phase: number) => number): View =>
        lineOf(context.engine, box, axis.direction, (index) => of(phasePerCell(axis, index)))
      const angle = this.symbol(this.integrals[n], line).times(
        -context.units.hbar / (2 * motion.mass * axis.spacing ** 2),
      )
      const value = phaseLine(context.engine, box, axis.direction)
      return { value, store: kernel(edgeOf(box, axis.direction), value.set(Complex.phase(angle))) }
    })
    return { before: parts.map(({ store }) => store), value: productOf(parts.map(({ value }) => value)) }
  }

  /** The integral of the kinetic operator's symbol at kΔ − β. */
  private symbol(integrals: readonly View[], line: (of: (phase: number) => number) => View): Expr {
    if (this.weights) {
      const hop = (r: number, of: (x: number) => number): View => line((phase) => of(r * phase))
      return total(
        this.weights.map((weight, r) =>
          r === 0
            ? integrals[0].times(-weight)
            : total([hop(r, Math.cos).times(integrals[2 * r]), hop(r, Math.sin).times(integrals[2 * r + 1])]).times(
                -2 * weight,
              ),
        ),
      )
    }
    const [duration, mean, spread] = integrals
    const shifted = line((phase) => phase).minus(mean)
    const folded = shifted.minus(floor(shifted.over(2 * Math.PI).plus(0.5)).times(2 * Math.PI))
    return folded.times(folded).times(duration).plus(spread)
  }
}
