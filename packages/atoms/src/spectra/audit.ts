/** What can make a spectrum wrong, judged from the run itself each time one is measured. */

import { brief, DIRECTIONS, type PluginContext, refuse } from '@psilux/core'
import { addTo, dot } from '@psilux/numerics'
import { type Crossing, duringPulse, Laser, requireBeyondQuiver, tooShort } from '@psilux/photoelectrons'
import type { AtomicSystem } from '../atomic-system.ts'
import { isOutlying } from '../bound-states/orbitals.ts'
import type { Range } from '../hamiltonian/space.ts'
import { probability } from '../observables/expectations.ts'
import type { TruncationWatch } from '../truncation-watch.ts'

/** The share of a step in momentum by which a vector potential that remains may shift the spectrum. */
const SHIFT = 0.05
/** The shares of the yield that may be unaccounted for, and by which the even and the odd momenta may differ. */
const [UNACCOUNTED, UNEVEN] = [0.05, 0.2]
/** A smaller loss of norm may be the propagator's, and a smaller yield is round-off. */
const [DRIFT, NOISE] = [1e-7, 1e-16]

export class Audit {
  private readonly crossing: Crossing
  private readonly said = new Set<string>()
  private readonly measure: Readonly<Record<'inside' | 'known' | 'outlying', () => number>>
  private readonly outlyingAtStart: number

  constructor(
    private readonly system: AtomicSystem,
    private readonly watch: TruncationWatch,
    private readonly context: PluginContext,
  ) {
    const { space, model, drives } = system
    const { basis, momentumStep } = space
    const { units, scales } = model
    const laser = new Laser(drives, -scales.charge, units.electronMass)
    this.crossing = { laser, radius: basis.radius * scales.length, mass: units.electronMass, units }
    requireBeyondQuiver(this.crossing, 'Raise "radius" beyond that.')
    if (
      Math.hypot(...DIRECTIONS.map((d) => laser.drift(d))) > SHIFT * momentumStep * scales.momentum &&
      laser.end < Infinity
    ) {
      const problem = 'The field has a net area, so its vector potential remains and would shift every momentum.'
      refuse(problem, 'Give the pulse envelopeOn: "potential", or more cycles.', 'unsupported')
    }
    const [from, to] = basis.inner
    const inside = (point: number): number => basis.shares[point] ?? 0
    const known = (point: number): number => basis.shares[point] ?? 1
    const outlying = (point: number): number => Number(point >= from && point < to && isOutlying(basis, point - from))
    this.measure = {
      inside: probability(system, inside, inside),
      known: probability(system, known, known),
      outlying: probability(system, outlying, inside),
    }
    this.outlyingAtStart = model.electrons === 2 ? this.measure.outlying() : 0
  }

  /** Warns once of each kind of fault. Returns whether there is one. */
  warn(kind: string, message: string | undefined): boolean {
    if (message !== undefined && !this.said.has(kind)) {
      this.said.add(kind)
      this.context.warn(message)
    }
    return message !== undefined
  }

  /** Checks a spectrum, given the probability of each momentum, and whether an electron stays behind in the ion. */
  review(probabilities: Float64Array, leavesIon: boolean): void {
    const { crossing, measure } = this
    const { space, model, clock } = this.system
    if (this.warn('pulse', duringPulse(crossing, clock.time))) return
    const mean = (of: (k: number) => number): number =>
      space.momenta.reduce((sum, k, n) => sum + of(k) * probabilities[n], 0)
    const electrons = mean(() => 1)
    const gone = 1 - measure.inside()
    const lost = 1 - measure.known()
    // Those in the outer fifth of the radius stand for all that are on their way, and a channel gets its share of them.
    const moving = leavesIon
      ? (10 * (measure.outlying() - this.outlyingAtStart) * electrons) / Math.max(gone, electrons, NOISE)
      : this.unbound()
    if (Math.max(electrons, moving) < NOISE) return
    const energy = (mean((k) => k ** 2 / 2) * model.scales.energy) / (electrons || 1)
    if (this.warn('slow', tooShort(crossing, clock.time, { electrons, energy, moving }))) return
    if (model.electrons === 1) this.watch.check(electrons)
    const remedy = 'Raise "maxEnergy" if faster ones are missing, and "points" if its lines are narrow.'
    if (Math.abs(mean((k) => (-1) ** Math.floor(Math.abs(k) / space.momentumStep))) > UNEVEN * electrons)
      this.warn(
        'coarse',
        'The momenta are too far apart for the lines of the spectrum. Raise "points", or lower "maxEnergy".',
      )
    else if (Math.abs(lost) > UNACCOUNTED * gone + DRIFT)
      this.warn(
        'lost',
        `The momenta hold ${brief(gone - lost, 3)} electrons, but ${brief(gone, 3)} have left. ${remedy}`,
      )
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
