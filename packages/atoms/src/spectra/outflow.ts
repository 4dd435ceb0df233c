/**
 * The amplitudes of the electrons that have left. A bound state that reaches beyond the radius adds a part that turns at
 * another frequency than the free one, so a mean over time removes it (Zielinski, Majety and Scrinzi 2016).
 */
import type { PluginContext } from '@psilux/core'
import { refuse } from '@psilux/core'
import { type Box, Complex, ComplexView, kernel } from '@psilux/kernels'
import type { AtomicSystem } from '../atomic-system.ts'
import { FIRST, SECOND } from '../hamiltonian/space.ts'
import type { TruncationWatch } from '../truncation-watch.ts'
import { Audit } from './audit.ts'

/** Complex numbers, packed as a part of a state is read. */
export interface Amplitudes {
  readonly re: Float64Array
  readonly im: Float64Array
}

export class Outflow {
  readonly audit: Audit
  /** Where every electron has left. */
  private readonly box: Box
  private readonly average: { readonly sum: ComplexView; readonly count: Float64Array } | undefined

  constructor(
    private readonly system: AtomicSystem,
    watch: TruncationWatch,
    averageFrom: number | undefined,
    private readonly context: PluginContext,
  ) {
    const { space } = system
    this.box = space.part({ first: space.free, second: space.free })
    this.audit = new Audit(system, watch, context)
    this.average = averageFrom === undefined ? undefined : this.averaging(averageFrom)
  }

  /** By channel and by the momentum of each electron. */
  read(): Amplitudes {
    const { average, box } = this
    const count = average?.count[0] ?? 0
    if (average && count === 0)
      this.audit.warn('average', 'The spectrum was taken before "averageFrom", and is not averaged. Run for longer.')
    const source = average && count > 0 ? average.sum : this.system.state()
    const [re, im] = [source.re, source.im].map((part) => part.read(box).map((value) => value / (count || 1)))
    return { re, im }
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
