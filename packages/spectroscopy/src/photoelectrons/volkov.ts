/**
 * Free motion in a uniform field (Volkov 1935), with the grid's own kinetic energy T along each axis. Between two times
 * a plane wave gains the factor exp(−iΦ), with Φ(k) = ∫T(k − qA(t)/ħ) dt/ħ.
 *
 * T is a sum of cosines or a square, so Φ follows for all k from a few integrals of A alone. Those are taken by Gauss's
 * rule with two nodes to a step, which is of fourth order. A field that is not known in advance is summed step by
 * step, for each atom of an ensemble.
 */
import { type Axis, refuse } from '@psilux/core'
import { type Box, type Complex, type Expr, floor, type Kernel, total, type View } from '@psilux/kernels'
import { gaussLegendre } from '@psilux/numerics'
import type { Emitter, PerAtom } from './emitter.ts'
import { lineOf, productOf } from './lines.ts'

const GAUSS = gaussLegendre(2)

/** A factor on each plane wave, once some kernels have run. */
export interface Factor {
  readonly before: readonly Kernel[]
  readonly value: Complex
}

export class Volkov {
  private readonly weights: readonly number[] | undefined
  /** By axis, with β = qAΔ/ħ: ∫cos rβ and ∫sin rβ for each hop r, or else the duration and the mean and spread of β. */
  private readonly integrals: readonly (readonly PerAtom[])[]
  /** The sums that they come from, by axis and atom: the same for hops, or else ∫β⁰, ∫β¹ and ∫β². */
  private readonly sums: Float64Array
  private readonly terms: number

  /** The run is divided into intervals of `every` steps. */
  constructor(
    private readonly emitter: Emitter,
    every: number,
  ) {
    const { motion, axes, laser, context } = emitter
    const { kinetic } = motion
    this.weights = kinetic.weights
    if (!kinetic.weights && Math.abs(kinetic.symbol(2) - 4) > 1e-12)
      refuse(`Free motion under the ${kinetic.summary} is not known.`, 'Use stencil() or spectral().', 'unsupported')
    this.terms = kinetic.weights ? 2 * kinetic.weights.length : 3
    const size = axes.length * laser.atoms * this.terms
    this.sums = laser.isForeseen ? new Float64Array(size) : context.store.numbers('integrals of the field', size)
    this.integrals = axes.map(() => Array.from({ length: this.terms }, () => emitter.perAtom()))
    emitter.followers.push((time) => {
      if ((Math.round(time / emitter.step) - 1) % every === 0) this.sums.fill(0)
      this.addStep(time, 1)
    })
  }

  /** Makes the factors those of the present interval's first steps, which end at a time. */
  span(steps: number, until: number): void {
    const { emitter, weights, sums, terms } = this
    const { axes, laser } = emitter
    if (laser.isForeseen) {
      sums.fill(0)
      for (let back = steps; back > 0; back--) this.addStep(until, back)
    }
    for (let n = 0, first = 0; n < axes.length; n++) {
      const integrals = this.integrals[n]
      for (let atom = 0; atom < laser.atoms; atom++, first += terms) {
        for (let term = 0; term < terms; term++) integrals[term].array.data[atom] = steps > 0 ? sums[first + term] : 0
        if (weights || steps === 0) continue
        const mean = sums[first + 1] / sums[first]
        integrals[1].array.data[atom] = mean
        integrals[2].array.data[atom] -= sums[first] * mean ** 2
      }
    }
  }

  /** exp(−iΦ) on a box of modes, given kΔ at each index along an axis. */
  factor(box: Box, phasePerCell: (axis: Axis, index: number) => number): Factor {
    const { axes, motion, context } = this.emitter
    const parts = axes.map((axis, n) => {
      const line = (of: (phase: number) => number): View =>
        lineOf(context.engine, box, axis.direction, (index) => of(phasePerCell(axis, index)))
      const angle = this.symbol(
        this.integrals[n].map(({ value }) => value),
        line,
      ).times(-context.units.hbar / (2 * motion.mass * axis.spacing ** 2))
      return this.emitter.phases(box, axis.direction, angle)
    })
    return { before: parts.map(({ update }) => update), value: productOf(parts.map(({ value }) => value)) }
  }

  /** Adds the step that starts so many steps before a time. */
  private addStep(until: number, back: number): void {
    const { emitter, weights, sums, terms } = this
    const { step, axes, laser } = emitter
    for (let n = 0, first = 0; n < axes.length; n++) {
      const scale = axes[n].spacing / emitter.context.units.hbar
      for (let atom = 0; atom < laser.atoms; atom++, first += terms) {
        for (const { node, weight } of GAUSS) {
          const shift = scale * laser.momentum(axes[n].direction, until - (back - node) * step, atom)
          for (let r = 0; r < (weights?.length ?? 0); r++) {
            sums[first + 2 * r] += weight * step * Math.cos(r * shift)
            sums[first + 2 * r + 1] += weight * step * Math.sin(r * shift)
          }
          if (!weights) for (let power = 0; power < 3; power++) sums[first + power] += weight * step * shift ** power
        }
      }
    }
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
