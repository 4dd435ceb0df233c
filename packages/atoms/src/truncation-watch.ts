import { brief, type PluginContext } from '@psilux/core'
import { kernel } from '@psilux/kernels'
import type { Electrons } from './electrons.ts'
import { FIRST, SECOND } from './hamiltonian/space.ts'
import { PLAIN } from './model.ts'

/** The most that the last partial wave may hold: of all that light has moved to other waves, and of the yield. */
const SHARES = { moved: 1e-3, emitted: 0.02 }
/** Less probability than this is round-off. */
const NOISE = 1e-20
const EVERY = 50
const [LAST, MOVED] = [0, 1]

/** Warns when the light drives the electrons into the last partial wave, from which they would have gone on. */
export class TruncationWatch {
  /** The highest probabilities so far. */
  private readonly peaks: Float64Array
  private hasWarned = false

  constructor(
    private readonly system: Electrons,
    private readonly context: PluginContext,
  ) {
    const { space, psi, model, light } = system
    const { engine, store } = context
    this.peaks = store.numbers('peaks of partial waves', 2)
    if (model.isLine || !light.isOn) return
    const { channels, basis } = space
    const weight = (point: number): number => basis.shares[point] ?? 1
    // In the length gauge the quiver itself is angular momentum far out, of electrons that do not come back.
    const reach = light.gauged ? Math.max(PLAIN.radius, basis.radius / 3) : Infinity
    const near = (point: number): number => (basis.positions[point]?.[0] > reach ? 0 : weight(point))
    const density = psi.abs2().times(space.line(FIRST, near)).times(space.line(SECOND, weight))
    const sums = engine.array({ lo: [0], hi: [channels.length] })
    const program = engine.program([kernel(space.part(), [sums.arrange([0, null, null]).sum(density)])])
    program.run()
    const initial = sums.read()
    const starts = new Set(channels.flatMap(({ L }, n) => (initial[n] > 0 ? L : [])))
    const isLast = engine.array(sums.box).fill(([n]) => Number(channels[n].L === model.maxTotalL))
    const isMoved = engine.array(sums.box).fill(([n]) => Number(!starts.has(channels[n].L)))
    const [last, moved] = [engine.scalar(), engine.scalar()]
    const tally = engine.program([kernel(sums.box, [last.sum(sums.times(isLast)), moved.sum(sums.times(isMoved))])])
    system.addMonitor({
      every: EVERY,
      takesStrides: true,
      ignoresPhases: true,
      afterStep: () => {
        program.run()
        tally.run()
        this.peaks[LAST] = Math.max(this.peaks[LAST], last.data[0])
        this.peaks[MOVED] = Math.max(this.peaks[MOVED], moved.data[0])
        this.warnAbove(SHARES.moved * this.peaks[MOVED])
      },
    })
  }

  /** For a spectrum, which may hold far less than the light moves about. */
  check(emitted: number): void {
    this.warnAbove(SHARES.emitted * emitted)
  }

  private warnAbove(limit: number): void {
    const { peaks } = this
    if (this.hasWarned || peaks[LAST] <= Math.max(limit, NOISE)) return
    this.hasWarned = true
    const { electrons, maxTotalL } = this.system.model
    const names = electrons === 1 ? '"maxL"' : '"maxTotalL", and "maxL" with it,'
    this.context.warn(
      `The last partial wave, ${maxTotalL}, has held a probability of ${brief(peaks[LAST], 2)}. Raise ${names} until the results stop changing.`,
    )
  }
}
