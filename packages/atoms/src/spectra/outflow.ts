/**
 * The amplitudes of the electrons that have left. A bound state that reaches beyond the radius adds a part that turns at
 * another frequency than the free one, so a mean over time removes it (Zielinski, Majety and Scrinzi 2016). At a point
 * nucleus there is an exact way: once the light is over, the overlap within the radius completes the projection.
 */
import { DIRECTIONS, type PluginContext, refuse } from '@psilux/core'
import { Complex, ComplexView, kernel } from '@psilux/kernels'
import type { ComplexArray } from '@psilux/numerics'
import { Laser, SpectrumAudit } from '@psilux/photoelectrons'
import type { Electrons } from '../electrons.ts'
import { FIRST, SECOND, type Space } from '../hamiltonian/space.ts'
import type { TruncationWatch } from '../truncation-watch.ts'
import { ElectronCounter } from './electron-counter.ts'
import { Exposure } from './exposure.ts'
import { InnerOverlaps } from './inner-overlaps.ts'

/** The share of a step in momentum by which a vector potential that remains may shift the spectrum. */
const SHIFT = 0.05
/** The error of a yield that a default taper may cause. */
const REFLECTED = 0.01

export class Outflow {
  readonly exposure: Exposure
  private readonly laser: Laser
  private readonly audit: SpectrumAudit
  private readonly counter: ElectronCounter
  private inner: InnerOverlaps | undefined
  private readonly average: { readonly sum: ComplexView; readonly count: Float64Array } | undefined

  constructor(
    /** All atoms. */
    readonly system: Electrons,
    private readonly watch: TruncationWatch,
    averageFrom: number | undefined,
    private readonly context: PluginContext,
  ) {
    const { space, model, light, clock } = system
    const { units, scales } = model
    const laser = new Laser(
      {
        drives: light.isForeseen ? [light.pulses] : light.drives,
        charge: -scales.charge,
        mass: units.electronMass,
        clock,
      },
      context,
    )
    if (!laser.isForeseen) system.addMonitor({ afterStep: (time) => laser.follow(time) })
    this.laser = laser
    this.audit = new SpectrumAudit(laser, context)
    this.audit.requireBeyondQuiver(space.basis.radius * scales.length, 'Raise "radius" beyond that.')
    const drift = (atom: number): number =>
      Math.hypot(...DIRECTIONS.map((d) => laser.drift(d) + laser.unforeseenDrift(d, atom)))
    this.audit.forbid(() =>
      laser.end < (laser.isForeseen ? Infinity : clock.time) &&
      laser.particles.drives.some((_, atom) => drift(atom) > SHIFT * space.momentumStep * scales.momentum)
        ? [
            'The field has a net area, so its vector potential remains and would shift every momentum.',
            'Give the pulse envelopeOn: "potential", or more cycles.',
            'unsupported',
          ]
        : undefined,
    )
    this.counter = new ElectronCounter(system)
    this.exposure = new Exposure(system, context)
    this.average = averageFrom === undefined ? undefined : this.averaging(averageFrom)
  }

  /** Where every electron has left: by atom of a space, by channel and by the momentum of each electron. */
  read(space: Space): ComplexArray {
    const { average } = this
    const box = space.part({ first: space.free, second: space.free })
    const count = average?.count[0] ?? 0
    if (average && count === 0)
      this.audit.warn('average', 'The spectrum was taken before "averageFrom", and is not averaged. Run for longer.')
    const source = average && count > 0 ? average.sum : this.system.state()
    const [re, im] = [source.re, source.im].map((part) => part.read(box).map((value) => value / (count || 1)))
    if (this.isComplete) {
      this.inner ??= new InnerOverlaps(this.system)
      this.inner.addTo({ re, im }, space)
    }
    return { re, im }
  }

  /** Warns of what spoils the amplitudes of all atoms, which have so many states of the other electron to a momentum. */
  review({ re, im }: ComplexArray, states: number, leavesIon: boolean): void {
    const { space, model } = this.system
    const sums = new Float64Array(space.momenta.length)
    for (let n = 0; n < re.length; n++) sums[Math.floor(n / states) % sums.length] += re[n] ** 2 + im[n] ** 2
    const count = this.counter.count(sums, leavesIon, this.isComplete)
    if (!this.audit.review(count) || count.moving >= count.emitted) return
    if (model.electrons === 1) this.watch.check(count.emitted)
    if (states === 1) this.checkTaper(count.energy / model.scales.energy)
  }

  /** Whether the amplitudes take in the free electrons within the radius. */
  private get isComplete(): boolean {
    const { model, clock } = this.system
    return model.tailCharge > 0 && !this.average && clock.time >= this.laser.end
  }

  /** What a taper reflects interferes with the electron's source. Born's approximation gives the size of that. */
  private checkTaper(energy: number): void {
    const { model, space } = this.system
    const { radius } = space.basis
    if (!model.defaultTaper) return
    const depth = Math.abs(model.potential(radius - model.defaultTaper)) / model.electrons
    const error = (size: number, width: number): number => {
      const step = (depth * radius) / size
      return (step / (4 * (energy + step))) * Math.min(1, 3 / (2 * (energy + step) * width ** 2))
    }
    if (error(radius, model.defaultTaper) < REFLECTED) return
    let enough = radius
    while (error(enough, enough / 2) > REFLECTED / 10) enough *= 1.1
    const length = (value: number): string => this.audit.rough(value * model.scales.length, 'length')
    this.audit.warn(
      'taper',
      `Electrons of ${this.audit.rough(energy * model.scales.energy, 'energy')} are partly reflected where the potential fades out, which can change their yield by several per cent. Give a "radius" of ${length(enough)} and a "taper" of half that.`,
    )
  }

  private averaging(from: number): { sum: ComplexView; count: Float64Array } {
    const { space, light, model, psi, clock } = this.system
    const { engine, store, units } = this.context
    const box = space.part({ first: space.free, second: space.free })
    this.audit.forbid(() => {
      const end = Math.max(light.end, this.laser.end)
      if (from >= end * (1 - 1e-12)) return undefined
      const ending = end < Infinity ? `ends at ${units.format(end, 'time')}` : 'never ends'
      return [
        `The average starts while the field is on, which ${ending}.`,
        'Give an "averageFrom" after that, or none.',
      ]
    })
    const sum = new ComplexView(store.array('Re summed amplitudes', box), store.array('Im summed amplitudes', box))
    const count = store.numbers('summed amplitudes', 1)
    const energyAt = (point: number): number => (space.momenta[point - space.free[0]] ?? 0) ** 2 / 2
    const energy = space.line(FIRST, energyAt).plus(model.electrons === 2 ? space.line(SECOND, energyAt) : 0)
    const { shifts = [0] } = this.system
    const raised = space.spread(space.perAtom().fill(([atom]) => shifts[atom % shifts.length] / model.scales.energy))
    const elapsed = engine.scalar()
    const program = engine.program([kernel(box, sum.add(psi.times(Complex.phase(energy.plus(raised).times(elapsed)))))])
    const interval = (Math.PI * model.scales.time) / (4 * model.electrons * energyAt(space.free[1] - 1))
    this.system.addMonitor({
      every: Math.max(1, Math.floor(interval / clock.step)),
      takesStrides: true,
      afterStep(time) {
        if (time < from) return
        elapsed.data[0] = (time - from) / model.scales.time
        program.run()
        count[0]++
      },
    })
    return { sum, count }
  }
}

/** The outflow of an atom that has momenta. */
export const outflowOf = ({ outflow }: { readonly outflow?: Outflow }): Outflow =>
  outflow ?? refuse('The atom keeps no photoelectrons.', 'Give it the option "photoelectrons", with a "maxEnergy".')
