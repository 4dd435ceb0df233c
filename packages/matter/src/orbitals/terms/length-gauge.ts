import { refuse } from '@psilux/core'
import type { Drives } from '../../evolution/drives.ts'
import { Range, swingOf } from '../hamiltonians/bounds.ts'
import type { Motion, Stretch } from '../kinetic/kinetic.ts'
import type { Term } from './term.ts'

/** What bounds the field, and where it acts. */
export interface LengthGauge {
  readonly drives: Drives
  readonly peakField?: number
  /** The energy that a feedback law may add, unless `peakField` is given. */
  readonly allowance: number
  /** The complex coordinate, if the potential follows it. */
  readonly stretch?: Stretch
}

/** −qE(t)x along one direction. */
export function lengthGauge(
  { space, charge }: Motion,
  direction: number,
  { drives, peakField, allowance, stretch }: LengthGauge,
): Term {
  const axis = space.axis(direction)
  if (space.walls(axis) === 'periodic')
    refuse(
      `The length gauge's potential would jump where the periodic axis ${axis.name} repeats.`,
      "Use gauge: 'velocity', or walls along that axis.",
      'unsupported',
    )
  const [real, imaginary] = [new Range(), new Range()]
  const energy = space.coefficients(axis, (node) => {
    const [re, im] = stretch?.(axis, axis.coordinate(node)) ?? [axis.coordinate(node), 0]
    real.include(-charge * re)
    imaginary.include(-charge * im)
    return [-charge * re, -charge * im]
  })
  const peak = peakField ?? drives.peak('field', direction, allowance / (swingOf(real, 1).upper || 1))
  const field = space.context.engine.scalar()
  return {
    potential: energy.re.times(field),
    damping: stretch && energy.im.times(field).negate(),
    spectrum: { ...swingOf(real, peak), imaginary: stretch && swingOf(imaginary, peak) },
    lacks: { static: 'a field drives it' },
    setTime(time) {
      field.data[0] = drives.boundedField(direction, time, peak)
    },
  }
}
