/**
 * The modes of a guide, from its motion in time. Random kicks excite all modes within a band, and snapshots of the ringing
 * are gathered until a fresh kick brings nothing new. Their span then holds every mode of the band, however close or
 * degenerate (Halko et al. 2011).
 */
import { type Measurable, type PluginContext, PsiluxError, refuse, type Simulation } from '@psilux/core'
import { checkResolution } from '../lattice/resolution.ts'
import { FEATURES } from '../media/medium.ts'
import { type Kicks, randomNumbers, type Window } from './kicks.ts'
import type { Layout } from './layout.ts'
import type { WaveguideMode } from './mode.ts'
import { ModeCount } from './mode-count.ts'
import { CAPACITY, type Ritz, Snapshots } from './snapshots.ts'
import { magneticExcess, phaseOf, turnOf } from './time-error.ts'
import type { WaveguideSolver } from './waveguide.ts'

/** A kick whose field lies within the span but for this share ends the search. */
const COMPLETE = 1e-7
/** The most snapshots after one kick. They take somewhat longer than the kick itself. */
const STRETCH = 40
/** Relative to the window's width: the largest residual of a mode, and the gap below which modes are degenerate. */
const [SOUND, DEGENERATE] = [1e-2, 1e-6]

/** A mode with less than this share of itself outside the absorbers is theirs, not the guide's. */
const CONFINED = 2 / 3
/** What dies within a period is no mode. Loss up to that lowers a frequency by this factor at most. */
const [LEAST_QUALITY, LOWERED] = [2, 0.97]

/** What a search needs from within its simulation. */
export interface Parts {
  readonly solver: WaveguideSolver
  readonly kicks: Kicks
  readonly layout: Layout
  readonly context: PluginContext
}

export class Search {
  private readonly snapshots = new Snapshots()
  private readonly random = randomNumbers()

  constructor(
    private readonly sim: Simulation,
    private readonly snapshot: Measurable<Float64Array>,
    private readonly parts: Parts,
  ) {}

  async lowest(count: number): Promise<WaveguideMode[]> {
    const { solver } = this.parts
    if (solver.media.materials.some(FEATURES.poles))
      refuse('With poles, modes can lie at any low frequency.', 'Give "beta" and a "band" in which to look for them.')
    const estimate = new ModeCount(solver, this.sim.units.c)
    for (let expected = count + 1; expected < CAPACITY; expected *= 2) {
      const top = estimate.holding(expected)
      const window = this.windowOn(estimate.lowest, top, true)
      const found = await this.within(window, LOWERED * estimate.lowest, top)
      if (found.length >= count) return this.finish(found, count, window)
    }
    throw new PsiluxError({
      code: 'not-converged',
      problem: `Fewer than ${count} modes ring for long enough to be found.`,
      remedy: 'Ask for fewer, or refine the grid.',
    })
  }

  async between(low: number, high: number): Promise<WaveguideMode[]> {
    checkResolution(this.parts.solver, high, 'Across the guide, the top of the band', this.parts.context)
    const window = this.windowOn(low, high, false)
    const found = await this.within(window, low, high)
    return this.finish(found, found.length, window)
  }

  /** Absorbers have a host of damped modes of their own, which only a long kick with steep edges leaves quiet. */
  private windowOn(low: number, high: number, isEmptyBelow: boolean): Window {
    const [centre, span] = [(low + high) / 2, high - low]
    if (this.parts.solver.absorbers.length > 0) return { centre, width: span / 14, flat: (3 * span) / 7 }
    return isEmptyBelow ? { centre: low, width: span / 2.5, flat: 0 } : { centre, width: span / 4, flat: 0 }
  }

  /** The modes of the guide between two angular frequencies. */
  private async within({ centre, width, flat }: Window, low: number, high: number): Promise<Ritz[]> {
    const { solver, layout } = this.parts
    const { step } = solver.clock
    while ((await this.ring({ centre: turnOf(centre * step) / step, width, flat })) > COMPLETE);
    const [first, last] = [Math.max(width / 100, low), high].map((omega) => turnOf(omega * step))
    return this.snapshots
      .modes()
      .filter(({ turn, decay }) => turn >= first && turn <= last && 2 * LEAST_QUALITY * decay < turn)
      .filter(({ residual }) => residual() < SOUND * width * step)
      .filter(({ field }) => solver.absorbers.length === 0 || layout.confinement(field()) > CONFINED)
      .sort((a, b) => a.turn - b.turn)
  }

  /** Kicks, and takes snapshots at uneven times while they are new. Returns the share that was new in the first. */
  private async ring(window: Window): Promise<number> {
    const { sim, snapshots } = this
    const { kicks, solver } = this.parts
    const news: number[] = []
    let until = kicks.start(sim.time, window) + solver.clock.step
    do {
      if (snapshots.size === CAPACITY) {
        refuse(
          `Over ${CAPACITY / 2} modes lie in or near the range that is searched.`,
          'Ask for fewer, give a narrower "band", or leave less room round the guide.',
        )
      }
      await sim.run({ until })
      const field = sim.measure(this.snapshot)
      await sim.run({ until: sim.time + solver.clock.step / 2 })
      news.push(snapshots.add(field, sim.measure(this.snapshot)))
      until = sim.time + (0.25 + this.random() / 2) / (window.width + window.flat / 2)
    } while (news.length < STRETCH && news[news.length - 1] > COMPLETE / 10)
    return news[0]
  }

  private finish(found: readonly Ritz[], count: number, { width }: Window): WaveguideMode[] {
    const { solver, context, layout } = this.parts
    const { step } = solver.clock
    const beta = solver.guide.waveNumber
    const isLossy = solver.absorbers.length > 0 || solver.media.materials.some(FEATURES.loss)
    const modes: WaveguideMode[] = []
    while (modes.length < count) {
      const rest = found.slice(modes.length)
      const apart = rest.findIndex(
        ({ turn, decay }) => Math.hypot(turn - rest[0].turn, decay - rest[0].decay) > DEGENERATE * width * step,
      )
      const alike = apart < 0 ? rest : rest.slice(0, apart)
      for (const [n, field] of layout.separate(alike.map((ritz) => ritz.field())).entries()) {
        const angularFrequency = phaseOf(alike[n].turn) / step
        const effectiveIndex = (context.units.c * beta) / angularFrequency
        const decayRate = isLossy && alike[n].decay > DEGENERATE * width * step ? (2 * alike[n].decay) / step : 0
        modes.push(
          layout.mode(
            { beta, angularFrequency, effectiveIndex, decayRate },
            field,
            magneticExcess(angularFrequency * step),
          ),
        )
      }
    }
    if (count > 0)
      checkResolution(solver, modes[count - 1].angularFrequency, 'Across the guide, the highest mode', context)
    return modes.slice(0, count)
  }
}
