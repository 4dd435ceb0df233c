/**
 * The incident-wave frame (Jestädt 2018). All that lies outside the interior is advanced with the incident wave taken
 * off, and the wave is put back wherever a difference reaches from one side to the other, at the time of each stage. In a
 * matched layer that goes for the differences that drive its memory too.
 */
import {
  DIRECTIONS,
  definePlugin,
  type FieldSystem,
  fieldSystem,
  type Plugin,
  polarisedTerms,
  pulseContract,
  refuse,
} from '@psilux/core'
import type { Enclosure, Incidence } from '../../sources/huygens-surface.ts'
import { checkWave } from '../../sources/illumination.ts'
import { illuminate, isClearOutside } from '../../sources/incident-wave.ts'
import { type PlaneWaveOptions, planeIncidence } from '../../sources/plane-wave.ts'
import { RiemannSilbersteinSolver } from './solver.ts'

/** The options of {@link incidentFrame}. */
export interface IncidentFrameOptions extends Omit<PlaneWaveOptions, 'within'> {}

function enclosureOf({ grid, walls, interior }: FieldSystem): Enclosure {
  return DIRECTIONS.map((d) =>
    grid.axis(d) && walls[d][0] !== 'periodic' ? [interior.lo[d], interior.hi[d] - 1] : [-Infinity, Infinity],
  )
}

/**
 * Lets a plane pulse into a Riemann–Silberstein solver, and out again, so that the whole interior holds the total field.
 * The absorbers act only on what is scattered. Where there is none, a frame as wide as the stencil is taken from the grid,
 * and the wall behind it reflects what is scattered. Several pulses add up.
 */
export const incidentFrame: (options: IncidentFrameOptions) => Plugin = definePlugin({
  name: 'incidentFrame',
  requires: { on: fieldSystem },
  options: (kit) => ({ direction: kit.direction(), pulse: kit.part(pulseContract), origin: kit.position().optional() }),
  setup(context, { on: field, direction, pulse, origin }) {
    if (!(field instanceof RiemannSilbersteinSolver))
      refuse('Only riemannSilberstein() has a frame.', 'Use planeWave(), which every solver takes.', 'unsupported')
    const terms = polarisedTerms(pulse)
    checkWave(
      field,
      direction,
      terms.map((term) => term.direction),
    )
    const looped = field.grid.axes.find(({ direction: d }) => direction[d] !== 0 && field.walls[d][0] === 'periodic')
    if (looped)
      refuse(
        `The wave travels along ${looped.name}, where the walls are periodic.`,
        'Turn it, or change the walls.',
        'unsupported',
      )
    const plan = (): Incidence => {
      const enclosure = enclosureOf(field)
      const tight = field.grid.axes.find(({ direction: d }) => enclosure[d][1] - enclosure[d][0] < 2)
      if (tight) refuse(`The frame leaves no room along ${tight.name}.`, 'Enlarge the grid.')
      const remedy = `Leave ${field.stencil.length} cells between the bodies and the frame or the absorbers.`
      if (!isClearOutside(field, enclosure))
        refuse('A body reaches into the frame, and would not be lit there.', remedy)
      return planeIncidence(field, { enclosure, direction, terms, origin }, 'The frame', remedy, context)
    }
    field.frames.push(illuminate(field, 'The incident wave', plan, context))
  },
})
