/** Counts the electrons of an atom for the audit of a spectrum. */

import { addTo, dot } from '@psilux/numerics'
import type { ElectronCount } from '@psilux/photoelectrons'
import { isOutlying } from '../bound-states/orbitals.ts'
import type { Electrons } from '../electrons.ts'
import type { Range } from '../hamiltonian/space.ts'
import { probability } from '../observables/expectations.ts'

/** The share of the yield by which the even and the odd momenta may differ. */
const UNEVEN = 0.2

export class ElectronCounter {
  private readonly measure: Readonly<Record<'inside' | 'known' | 'outlying', () => number>>
  private readonly outlyingAtStart: number

  constructor(private readonly system: Electrons) {
    const { basis } = system.space
    const [from, to] = basis.inner
    const inside = (point: number): number => basis.shares[point] ?? 0
    const known = (point: number): number => basis.shares[point] ?? 1
    const outlying = (point: number): number => Number(point >= from && point < to && isOutlying(basis, point - from))
    this.measure = {
      inside: probability(system, inside, inside),
      known: probability(system, known, known),
      outlying: probability(system, outlying, inside),
    }
    this.outlyingAtStart = system.model.electrons === 2 ? this.measure.outlying() : 0
  }

  /** Takes the probability of each momentum, whether an electron stays in the ion, and whether those within the radius count. */
  count(probabilities: Float64Array, leavesIon: boolean, isComplete: boolean): ElectronCount {
    const { measure } = this
    const { space, model } = this.system
    const mean = (of: (k: number) => number): number =>
      space.momenta.reduce((sum, k, n) => sum + of(k) * probabilities[n], 0)
    const [emitted, inside] = [mean(() => 1), measure.inside()]
    const left = space.count - inside
    // Those in the outer fifth of the radius stand for all that are on their way, and a channel gets its share of them.
    const moving = leavesIon
      ? (10 * (measure.outlying() - this.outlyingAtStart) * emitted) / (Math.max(left, emitted) || 1)
      : this.unbound()
    const gone = isComplete ? Math.max(left + moving, emitted) : left
    const held = isComplete ? emitted : measure.known() - inside
    // Rydberg states pass the radius too. They continue the spectrum below the threshold, so its start bounds them.
    const rydberg = mean((k) => Number(k ** 2 < (4 * model.tailCharge) / space.basis.radius))
    return {
      radius: space.basis.radius * model.scales.length,
      initial: space.count,
      emitted,
      energy: (mean((k) => k ** 2 / 2) * model.scales.energy) / (emitted || 1),
      moving: isComplete ? 0 : moving,
      gone,
      held: Math.max(held, Math.min(gone, held + rydberg)),
      isCoarse: Math.abs(mean((k) => (-1) ** Math.floor(Math.abs(k) / space.momentumStep))) > UNEVEN * emitted,
    }
  }

  /** The probability that the last electron is within the radius, but in none of its bound states. */
  private unbound(): number {
    const { space, model, orbitals } = this.system
    const psi = this.system.state()
    const { inner } = space.basis
    const nodes = inner[1] - inner[0]
    const ranges: { first: Range; second?: Range } =
      model.electrons === 1 ? { first: inner } : { first: space.free, second: inner }
    let sum = 0
    for (const [n, { l1, l2 }] of space.channels.entries()) {
      const bound = orbitals.bound(model.electrons === 1 ? l1 : l2)
      for (const part of [psi.re, psi.im]) {
        const rows = part.read(space.part({ channels: [n, n + 1], ...ranges }))
        for (let start = 0; start < rows.length; start += nodes) {
          const row = rows.subarray(start, start + nodes)
          for (const state of bound) addTo(row, -dot(state, row), state)
          sum += dot(row, row)
        }
      }
    }
    return model.electrons * sum
  }
}
