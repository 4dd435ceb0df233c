import { type CurrentSource, DIRECTIONS, type PluginContext } from '@psilux/core'
import type { View } from '@psilux/kernels'
import type { WaveguideSolver } from './waveguide.ts'

/** A spectrum of angular frequencies: a Gaussian of some width, smeared evenly over centre ± flat. */
export interface Window {
  readonly centre: number
  readonly width: number
  readonly flat: number
}

/** A kick is cut off this many widths from its peak, at 10⁻⁹. */
const REACH = 6.5

/** Numbers in [0, 1) that are the same on every run (Park and Miller 1988). */
export function randomNumbers(): () => number {
  let state = 20_220_101
  return () => {
    state = (state * 48_271) % 2_147_483_647
    return state / 2_147_483_647
  }
}

/** Pulses of current that are random in space, and so excite every mode within their spectrum. They leave no charge. */
export class Kicks implements CurrentSource {
  readonly end: number = Infinity
  private readonly random = randomNumbers()
  private patterns: readonly View[] | undefined
  private window: Window = { centre: 0, width: 0, flat: 0 }
  private peakTime = 0

  constructor(
    private readonly solver: WaveguideSolver,
    private readonly context: PluginContext,
  ) {}

  readonly currents: CurrentSource['currents'] = (kind, instant) => {
    if (kind !== 'electric') return []
    const { solver, context } = this
    const { grid, interior } = solver
    this.patterns ??= DIRECTIONS.map((d) => {
      const stagger = solver.electricStagger(d)
      return context.engine.array(grid.box(({ direction: a }) => [interior.lo[a], interior.hi[a] - 2 * stagger[a]]))
    })
    const amplitude = instant.signal((time) => this.value(time))
    return this.patterns.map((pattern, direction) => ({
      direction,
      box: pattern.box,
      density: pattern.times(amplitude),
    }))
  }

  /** Starts a new kick, and returns the time at which it ends. */
  start(time: number, window: Window): number {
    for (const pattern of this.patterns ?? []) pattern.fill(() => (this.random() - 0.5) * this.context.units.epsilon0)
    this.window = window
    this.peakTime = time + REACH / window.width
    return time + (2 * REACH) / window.width
  }

  /** The rate of change of a carrier under a Gaussian and a sinc. */
  private value(time: number): number {
    const { centre, width, flat } = this.window
    const late = time - this.peakTime
    if (Math.abs(late * width) > REACH) return 0
    const angle = flat * late
    const sinc = Math.abs(angle) < 1e-4 ? 1 - angle ** 2 / 6 : Math.sin(angle) / angle
    const fall = flat * (Math.abs(angle) < 1e-4 ? angle / 3 : (sinc - Math.cos(angle)) / angle)
    const slope = (width ** 2 * late * sinc + fall) * Math.cos(centre * late) + centre * sinc * Math.sin(centre * late)
    return (-slope * Math.exp(-((late * width) ** 2) / 2) * width) / (centre + width)
  }
}
