import {
  type Axis,
  DIRECTIONS,
  definePlugin,
  type Extent,
  type FieldSystem,
  fieldSystem,
  type Length,
  type Measurable,
  type Part,
  type Place,
  type Plugin,
  type PluginContext,
  type Pulse,
  type PulseTerm,
  parseOptions,
  polarisedTerms,
  pulseContract,
  type Ranges,
  refuse,
} from '@psilux/core'
import { complex, dot } from '@psilux/numerics'
import { added, type Direction, type Vector } from '../geometry/vectors.ts'
import { requireOnGrid } from '../lattice/footprint.ts'
import { angularFrequencies, type Frequencies, frequencyOptions } from '../monitors/frequencies.ts'
import { type Enclosure, type Incidence, mediumOn } from './huygens-surface.ts'
import { checkWave, Propagation } from './illumination.ts'
import { IncidentSpectrum } from './incident-spectrum.ts'
import { cornerOf, faceAt, illuminate, incidentWave, isClearOutside, roomFor } from './incident-wave.ts'

/** The options of {@link planeWave}. */
export interface PlaneWaveOptions {
  /** The field solver. Default: the only one. */
  readonly on?: Plugin<FieldSystem>
  /** The direction in which it travels. */
  readonly direction: Direction
  /** Its electric field at `origin`, with a polarisation at right angles to `direction`. */
  readonly pulse: Part<Pulse>
  /**
   * The box that holds the total field, by ranges that are rounded to nodes. By default it ends a few cells short of each
   * absorber. It has no sides along walls that repeat the wave, and if these are all its sides, no far end either.
   */
  readonly within?: Extent
  /** The point at which the field is the pulse itself. Default: just before the first corner of the box. */
  readonly origin?: Place<Length>
}

/** A plane wave as a plugin, with what can be measured of it. */
export interface PlaneWave extends Plugin {
  /** The energy that the whole pulse carries per area and frequency: what to divide a {@link flux} by. */
  intensity(at: Frequencies): Measurable<number[]>
}

/** The error, relative to the wave, to which the currents are fitted. */
const TOLERANCE = 3e-6

type Terms = readonly Required<PulseTerm>[]

function enclose(field: FieldSystem, direction: Vector, terms: Terms, within: Ranges): Enclosure {
  const { grid, interior, walls } = field
  const repeats = ({ direction: d, cells }: Axis, side: number): boolean => {
    if (within[d] || direction[d] !== 0 || [interior.lo[d], interior.hi[d] - 1][side] !== side * cells) return false
    const wall = walls[d][side]
    return wall === 'periodic' || terms.every((term) => Math.abs(term.direction[d]) === (wall === 'electric' ? 1 : 0))
  }
  return DIRECTIONS.map((d): [number, number] => {
    const axis = grid.axis(d)
    if (!axis) return [-Infinity, Infinity]
    const given = within[d]
    if (walls[d][0] === 'periodic' && direction[d] !== 0 && !given) {
      refuse(
        `The wave travels along ${axis.name}, where the walls are periodic.`,
        'For oblique incidence on a periodic structure, use Bloch walls and a current() that spans the period.',
        'unsupported',
      )
    }
    const isGuided = !given && grid.axes.every((other) => other === axis || (repeats(other, 0) && repeats(other, 1)))
    const [lo, hi] = [0, 1].map((side) => {
      if (repeats(axis, side) || (isGuided && direction[d] * (side - 0.5) > 0)) return (side - 0.5) * Infinity
      return given ? faceAt(field, axis, given[side], 'A face of the plane wave’s box') : roomFor(field, axis, 2)[side]
    })
    if (lo >= hi)
      refuse(`The plane wave’s box has no length along ${axis.name}.`, 'Give "within" a range, or enlarge the grid.')
    return [lo, hi]
  })
}

/** A plane wave in a box. `what` names the box's surface, and `remedy` says what to do if it meets a body. */
export function planeIncidence(
  field: FieldSystem,
  {
    enclosure,
    direction,
    terms,
    origin: given,
  }: { enclosure: Enclosure; direction: Vector; terms: Terms; origin?: Vector },
  what: string,
  remedy: string,
  context: PluginContext,
): Incidence {
  const propagation = new Propagation(field, direction, mediumOn(field, enclosure, what, remedy), context.units)
  const first = cornerOf(field, enclosure, direction, 'first')
  const lead = field.stencil.length * Math.max(...field.grid.axes.map(({ spacing }) => spacing))
  const origin = given ?? added(first, direction, -lead)
  const arrival =
    Math.min(...terms.map(({ waveform }) => waveform.start)) +
    dot(added(first, origin, -1), direction) / propagation.speed
  if (arrival < -field.clock.step) {
    refuse(
      `The pulse enters the box at ${context.units.format(arrival, 'time')}, before the run begins.`,
      'Start it that much later, or move "origin" back.',
    )
  }
  const illuminations = terms.map(({ direction: polarisation, waveform }) => ({
    waveform,
    harmonic(omega: number) {
      const wave = propagation.wave(omega, polarisation)
      const start = dot(origin, direction)
      return (name: 'E' | 'H', d: number, point: Vector) =>
        complex.polar(wave[name][d], wave.waveNumber * (dot(point, direction) - start))
    },
  }))
  return {
    enclosure,
    propagation,
    origin,
    illuminations,
    uniform: DIRECTIONS.filter((d) => direction[d] === 0),
    tolerance: TOLERANCE,
  }
}

/**
 * A plane wave at any angle and of any polarisation, by the total-field/scattered-field method: inside a box the grid
 * holds the whole field, and outside it only what is scattered.
 */
export const planeWave: (options: PlaneWaveOptions) => PlaneWave = definePlugin({
  name: 'planeWave',
  requires: { on: fieldSystem },
  provides: [incidentWave],
  options: (kit) => ({
    direction: kit.direction(),
    pulse: kit.part(pulseContract),
    within: kit.extent().optional(),
    origin: kit.position().optional(),
  }),
  setup(context, { on: field, direction, pulse, within, origin: given }) {
    const terms = polarisedTerms(pulse)
    checkWave(
      field,
      direction,
      terms.map((term) => term.direction),
    )
    if (within)
      requireOnGrid(
        field,
        within.map((range, d) => range ?? [field.grid.axis(d)?.min ?? 0, field.grid.axis(d)?.min ?? 0]),
        'The plane wave’s box',
      )
    const plan = (): Incidence => {
      const enclosure = enclose(field, direction, terms, within ?? [])
      const remedy = `Leave ${field.stencil.length * 2 + 2} cells between the bodies and the absorbers, or set the box with "within".`
      const incidence = planeIncidence(
        field,
        { enclosure, direction, terms, origin: given },
        'The surface of the plane wave’s box',
        remedy,
        context,
      )
      if (!within && !isClearOutside(field, enclosure))
        refuse('A body lies outside the plane wave’s box, and would not be lit.', remedy)
      return incidence
    }
    return Object.assign(illuminate(field, 'The plane wave', plan, context), { incident: terms })
  },
  measurables: (define) => ({
    intensity: (at: Frequencies) =>
      define({
        name: 'incident intensity',
        key: at,
        dimension: 'J/(m^2 Hz)',
        bind(wave, { units }) {
          const omegas = angularFrequencies(parseOptions(frequencyOptions, at, units), units)
          const intensities = omegas.map(
            (omega) => new IncidentSpectrum(wave.field, wave.incidence(), omega, units).intensity,
          )
          return () => [...intensities]
        },
      }),
  }),
})
