/**
 * The amplitudes of the electrons that have left. A bound state that reaches beyond the radius adds a part that turns at
 * another frequency than the free one, so a mean over time removes it (Zielinski, Majety and Scrinzi 2016).
 */
import { DIRECTIONS, type PhotoelectronSpectrum, type PluginContext } from '@psilux/core'
import { type Box, Complex, ComplexView, kernel } from '@psilux/kernels'
import type { AtomicSystem } from '../atomic-system.ts'
import { FIRST, SECOND } from '../hamiltonian/space.ts'
import { refuse } from '../model.ts'
import type { TruncationWatch } from '../truncation-watch.ts'

/** Complex numbers, packed as a part of a state is read. */
export interface Amplitudes {
  readonly re: Float64Array
  readonly im: Float64Array
}

/** The share of a step in momentum by which a vector potential that remains may shift the spectrum. */
const DRIFT = 0.05
/** The share by which the yields from the even and the odd momenta may differ. */
const UNEVEN = 0.2
/** A smaller yield is round-off. */
const NOISE = 1e-16

export class Outflow {
  /** Where every electron has left. */
  private readonly box: Box
  private readonly average: { readonly sum: ComplexView; readonly count: Float64Array } | undefined
  private readonly warned = new Set<string>()

  constructor(
    private readonly system: AtomicSystem,
    private readonly watch: TruncationWatch,
    averageFrom: number | undefined,
    private readonly context: PluginContext,
  ) {
    const { space, light } = system
    this.box = space.part({ first: space.free, second: space.free })
    const left = light.end < Infinity ? Math.hypot(...DIRECTIONS.map((d) => light.potential(d, light.end))) : 0
    if (left > DRIFT * space.momentumStep) {
      const problem = 'The field has a net area, so its vector potential remains and would shift every momentum.'
      refuse(problem, 'Give the pulse envelopeOn: "potential", or more cycles.', 'unsupported')
    }
    this.average = averageFrom === undefined ? undefined : this.averaging(averageFrom)
  }

  /** By channel and by the momentum of each electron. */
  read(): Amplitudes {
    const { average, box } = this
    const count = average?.count[0] ?? 0
    const source = average && count > 0 ? average.sum : this.system.state()
    const [re, im] = [source.re, source.im].map((part) => part.read(box).map((value) => value / (count || 1)))
    return { re, im }
  }

  /** Warns of what spoils a spectrum, given the probability of each momentum. Returns the spectrum. */
  vet(spectrum: PhotoelectronSpectrum, probabilities: ArrayLike<number>): PhotoelectronSpectrum {
    const halves = [0, 0]
    for (let n = 0; n < probabilities.length; n++) halves[n % 2] += probabilities[n]
    const emitted = halves[0] + halves[1]
    if (emitted < NOISE) return spectrum
    if (this.system.model.electrons === 1) this.watch.check(emitted)
    if (Math.abs(halves[0] - halves[1]) > UNEVEN * emitted)
      this.warn(
        'points',
        'The momenta are too far apart for the lines of the spectrum. Raise "points" of "photoelectrons".',
      )
    return spectrum
  }

  private warn(kind: string, message: string | undefined): void {
    if (message === undefined || this.warned.has(kind)) return
    this.warned.add(kind)
    this.context.warn(message)
  }

  private averaging(from: number): { sum: ComplexView; count: Float64Array } {
    const { space, light, model, psi, clock, evolution } = this.system
    const { engine, store, units } = this.context
    const { box } = this
    if (from < light.end * (1 - 1e-12)) {
      const end = light.end < Infinity ? `ends at ${units.format(light.end, 'time')}` : 'never ends'
      refuse(`The average starts while the field is on, which ${end}.`, 'Give an "averageFrom" after that, or none.')
    }
    const sum = new ComplexView(store.array('Re summed amplitudes', box), store.array('Im summed amplitudes', box))
    const count = store.numbers('summed amplitudes', 1)
    const energyAt = (point: number): number => (space.momenta[point - space.free[0]] ?? 0) ** 2 / 2
    const energy = space.line(FIRST, energyAt).plus(model.electrons === 2 ? space.line(SECOND, energyAt) : 0)
    const elapsed = engine.scalar()
    const program = engine.program([kernel(box, sum.add(psi.times(Complex.phase(energy.times(elapsed)))))])
    const interval = (Math.PI * model.scales.time) / (4 * model.electrons * energyAt(space.free[1] - 1))
    evolution.monitors.push({
      every: Math.max(1, Math.floor(interval / clock.step)),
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
export const outflowOf = ({ outflow }: AtomicSystem): Outflow =>
  outflow ?? refuse('The atom keeps no photoelectrons.', 'Give it the option "photoelectrons", with a "maxEnergy".')
