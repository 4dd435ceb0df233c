import {
  AXIS_NAMES,
  DIRECTIONS,
  type Direction,
  definePlugin,
  type Energy,
  type Extent,
  type Grid,
  type Inlet,
  type Length,
  type MatterSystem,
  type Measurable,
  matterSystem,
  type Plugin,
  PsiluxError,
  refuse,
  type Time,
  type Token,
  token,
} from '@psilux/core'
import { FreeMotion } from './free-motion.ts'
import { injection } from './injection.ts'
import { packet, type Signal, steadyWave, WIDTHS } from './signals.ts'
import { describeZones, requireFiniteRange, type Zones, zonesOf } from './zones.ts'

/** The options of {@link matterWave}. */
export interface MatterWaveOptions {
  /** The wave function, which starts with `initial: { empty: true }`. Default: the only one. */
  readonly on?: Plugin<MatterSystem>
  /** The direction in which it travels. */
  readonly direction: Direction
  /** Its kinetic energy; for a packet, that of its central wavenumber. */
  readonly energy: Energy
  /** Makes it a packet that starts outside the box as exp(−s²/2·width²). At least 1.2 wavelengths. Default: it is steady. */
  readonly width?: Length
  /** The time over which a steady wave sets in. Default: four periods. */
  readonly rise?: Time
  /** @deprecated Use `rise`. */
  readonly ramp?: Time
  /** The box that holds the total field and all of the potential. Default: the largest that leaves room for a monitor. */
  readonly within?: Extent
  /** The thickness over which the incident wave fades outside that box. Default: one cell with a stencil, and else eight. */
  readonly transition?: Length
}

/** An incident wave as a plugin, with what can be measured of it. */
export interface MatterWave extends Plugin {
  /** When a steady wave has reached its full amplitude, or a packet has left the box. */
  readonly readyAt: Measurable<number>
}

/** What monitors know of an incident wave. Its zones and signal exist from `prepare` on. */
export interface Incidence {
  readonly matter: MatterSystem
  readonly inlet: Inlet
  readonly motion: FreeMotion
  readonly energy: number
  readonly width: number | undefined
  readonly zones: readonly Zones[]
  readonly signal: Signal
}

export const incidence: Token<Incidence> = token('incident matter wave', 'matterWave({ direction, energy })')

const RISE_PERIODS = 4
/** The least width of a packet in wavelengths, which keeps its slowest part moving. */
const LEAST_WIDTH = 1.2

/** Refuses a vector with a part along an axis that the grid lacks. */
export function requireInGrid(vector: readonly number[], grid: Grid, what: string): readonly number[] {
  const absent = DIRECTIONS.find((direction) => vector[direction] !== 0 && !grid.axis(direction))
  if (absent === undefined) return vector
  return refuse(
    `${what} has a part along ${AXIS_NAMES[absent]}, but the grid has no such axis.`,
    'Leave that part out.',
  )
}

/** The least and the greatest distance along a direction at which the source reads the incident wave. */
const extentAlong = (zones: readonly Zones[], direction: readonly number[], reach: number): number[] =>
  [Math.min, Math.max].map((extreme) =>
    zones.reduce((sum, { axis, total: [first, last], transition }) => {
      const ends = [first - transition - reach, last + transition + reach]
      return sum + extreme(...ends.map((node) => direction[axis.direction] * axis.coordinate(node)))
    }, 0),
  )

/** Sends a plane wave of unit amplitude at a potential. Inside a box ψ is the total wave, and outside it the scattered one. */
export const matterWave: (options: MatterWaveOptions) => MatterWave = definePlugin({
  name: 'matterWave',
  requires: { on: matterSystem },
  provides: [incidence],
  options: (kit) => ({
    direction: kit.direction(),
    energy: kit.quantity('energy', 'positive'),
    width: kit.quantity('length', 'positive').optional(),
    rise: kit.quantity('time', 'positive').optional(),
    ramp: kit.aliasOf('rise'),
    within: kit.extent().prefault({}),
    transition: kit.quantity('length', 'positive').optional(),
  }),
  setup(context, { on: matter, direction, energy, width, rise, within, transition }): Incidence {
    const { engine, units } = context
    const { grid } = matter
    const inlet =
      matter.openInlet?.() ?? refuse('A wave needs a grid to travel on.', 'Use schrodinger().', 'unsupported')
    const motion = new FreeMotion(grid, inlet, requireInGrid(direction, grid, 'The direction'), units)
    const wavenumber = motion.wavenumber(energy)
    if (width !== undefined) {
      if (rise !== undefined)
        refuse('A packet has no "rise".', 'Give "width" for a packet, or "rise" for a steady wave.')
      const least = (LEAST_WIDTH * 2 * Math.PI) / motion.exactWavenumber(energy)
      if (width < least * (1 - 1e-9))
        refuse(
          'So short a packet holds waves that hardly move.',
          `Give a "width" of at least ${units.format(least, 'length')}.`,
        )
    }
    let [zones, signal]: [Zones[], Signal | undefined] = [[], undefined]
    const build = (): ReturnType<Parameters<Inlet['feed']>[0]> => {
      zones = zonesOf(grid, inlet, within, transition, units)
      requireFiniteRange(grid, inlet, zones, energy, units)
      const reach = inlet.kinetic.weights?.length ?? 0
      signal =
        width === undefined
          ? steadyWave(engine, motion, wavenumber, rise ?? (RISE_PERIODS * 2 * Math.PI * units.hbar) / energy)
          : packet(engine, motion, wavenumber, width, extentAlong(zones, direction, reach))
      return { ...injection(grid, zones, direction, signal, inlet, context), start: signal.start, end: signal.end }
    }
    inlet.feed(() => {
      try {
        return build()
      } catch (error) {
        throw error instanceof PsiluxError ? new PsiluxError({ ...error, plugin: 'matterWave' }) : error
      }
    })
    context.prepare(() => {
      const { highestWavenumber, prepare } = signal as Signal
      const longest =
        units.hbar /
        (2 * motion.energy(width === undefined ? highestWavenumber : highestWavenumber - (WIDTHS - 3) / width))
      if (matter.clock.step > longest)
        refuse(
          `A step of ${units.format(matter.clock.step, 'time')} does not resolve the wave's period.`,
          `Give the wave function a step well below ${units.format(longest, 'time')}.`,
        )
      prepare()
    })
    context.describe(() => ({
      wavelength: units.format((2 * Math.PI) / wavenumber, 'length'),
      'total field': describeZones(zones, units),
      [width === undefined ? 'steady from' : 'gone by']: units.format((signal as Signal).readyAt, 'time'),
    }))
    return {
      matter,
      inlet,
      motion,
      energy,
      width,
      get zones() {
        return zones
      },
      get signal() {
        return signal as Signal
      },
    }
  },
  measurables: (define) => ({
    readyAt: define({ name: 'ready at', dimension: 'time', bind: (wave) => () => wave.signal.readyAt }),
  }),
})
